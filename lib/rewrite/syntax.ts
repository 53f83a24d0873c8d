// Small questions about nodes.
import type { AnyNode, Identifier } from 'acorn';
import { MODULE_EXPORTS } from '../loader/manifest';

type Maybe = AnyNode | null | undefined;

export const isFunction = (node: Maybe): boolean => node?.type.includes('Function') === true;

export const isDefinition = (node: Maybe): boolean =>
  isFunction(node) || node?.type === 'ClassExpression' || node?.type === 'ClassDeclaration';

/** The name that a key spells out. */
export function keyName(key: AnyNode, isComputed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

/** `a.b[c]` as `['a', 'b', undefined]`, where `module.exports` is one name. It is empty for any other start. */
export function pathOf(node: Maybe): (string | undefined)[] {
  if (node?.type === 'Identifier') return [node.name];
  if (node?.type === 'SequenceExpression') return pathOf(node.expressions.at(-1));
  if (node?.type !== 'MemberExpression') return [];
  const path = pathOf(node.object);
  if (path.length > 0) path.push(keyName(node.property, node.computed));
  return path.join('.') === MODULE_EXPORTS ? [MODULE_EXPORTS] : path;
}

/** The variables that a pattern declares or assigns. */
export function identifiersIn(pattern: Maybe): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap(identifiersIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(identifiersIn);
    case 'Property':
      return identifiersIn(pattern.value);
    case 'AssignmentPattern':
      return identifiersIn(pattern.left);
    case 'RestElement':
      return identifiersIn(pattern.argument);
    default:
      return [];
  }
}

const PASSES_ON = ['__name', 'Object.assign', 'Object.freeze', 'Object.seal'];

/** The expressions that a value may come from. */
export function sourcesOf(node: Maybe): AnyNode[] {
  switch (node?.type) {
    case undefined:
      return [];
    case 'AssignmentExpression':
      return sourcesOf(node.right);
    case 'AwaitExpression':
      return sourcesOf(node.argument);
    case 'SequenceExpression':
      return sourcesOf(node.expressions.at(-1));
    case 'LogicalExpression':
      return [node.left, node.right].flatMap(sourcesOf);
    case 'ConditionalExpression':
      return [node.consequent, node.alternate].flatMap(sourcesOf);
    case 'CallExpression':
      return PASSES_ON.includes(pathOf(node.callee).join('.'))
        ? sourcesOf(node.arguments[0])
        : [node];
    default:
      return [node!];
  }
}

const PLAIN_DATA = /^(?:Literal|TemplateLiteral|(?:Array|Binary|Unary|Update)Expression)$/;

/** Whether a value may be a function, or an object that has some. */
export function mayHoldFunctions(node: Maybe): boolean {
  return sourcesOf(node).some(({ type }) => !PLAIN_DATA.test(type));
}

/** The variable that a getter such as `() => name` gives. */
export function returnedName(node: Maybe): string | undefined {
  const body = isFunction(node) ? (node as { body: AnyNode }).body : undefined;
  const [first] = body?.type === 'BlockStatement' ? body.body : [];
  const result = first?.type === 'ReturnStatement' ? first.argument : body;
  return result?.type === 'Identifier' ? result.name : undefined;
}
