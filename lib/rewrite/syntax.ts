// Small questions about nodes.
import type { AnyNode, Identifier } from 'acorn';
import { MODULE_EXPORTS } from './manifest';

type Maybe = AnyNode | null | undefined;

export const isFunction = (node: Maybe): boolean => node?.type.includes('Function') === true;

export const isDefinition = (node: Maybe): boolean =>
  isFunction(node) || node?.type === 'ClassExpression' || node?.type === 'ClassDeclaration';

/** The name that a key spells out. */
export function keyName(key: AnyNode, isComputed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

/**
 * `a.b[c]` as `['a', 'b', undefined]`. `module.exports` counts as one name. The path is empty unless it
 * starts with an identifier.
 */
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

/** The parts of an expression that may be its value. */
function partsOf(node: AnyNode): readonly AnyNode[] {
  switch (node.type) {
    case 'AssignmentExpression':
      return [node.right];
    case 'AwaitExpression':
      return [node.argument];
    case 'SequenceExpression':
      return node.expressions.slice(-1);
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'CallExpression':
      return PASSES_ON.includes(pathOf(node.callee).join('.')) ? node.arguments.slice(0, 1) : [];
    default:
      return [];
  }
}

/** The expressions that a value may come from. */
export function sourcesOf(node: Maybe): AnyNode[] {
  if (!node) return [];
  const parts = partsOf(node);
  return parts.length === 0 ? [node] : parts.flatMap(sourcesOf);
}

const PLAIN_DATA = /^(?:Literal|TemplateLiteral|(?:Array|Binary|Unary|Update)Expression)$/;

/** Whether a value may be a function, or an object that has some. */
export function mayHoldFunctions(node: Maybe): boolean {
  return sourcesOf(node).some(({ type }) => !PLAIN_DATA.test(type));
}

/** As in Istanbul's `cov_1a2b().s[3]++`. */
function countsCoverage(statement: AnyNode): boolean {
  if (statement.type !== 'ExpressionStatement') return false;
  if (statement.expression.type !== 'UpdateExpression') return false;
  let node: AnyNode = statement.expression.argument;
  while (node.type === 'MemberExpression') node = node.object;
  return /^cov_/.test(pathOf(node.type === 'CallExpression' ? node.callee : node)[0] ?? '');
}

const firstOf = (statements: readonly AnyNode[]): Maybe =>
  statements.find((statement) => !countsCoverage(statement));

/** What a function returns straight away. */
export function returnedValue(node: Maybe): Maybe {
  const body = isFunction(node) ? (node as { body: AnyNode }).body : undefined;
  let first = firstOf(body?.type === 'BlockStatement' ? body.body : []);
  if (first?.type === 'TryStatement') first = firstOf(first.block.body); // As Vite writes it.
  return first?.type === 'ReturnStatement' ? first.argument : body;
}

/** The variable that a getter such as `() => name` gives. */
export function returnedName(node: Maybe): string | undefined {
  const path = pathOf(returnedValue(node));
  return path.length === 1 ? path[0] : undefined;
}

/** The object of a `with` may be a proxy that claims every name, also ours. The classic `with (Math)` does not. */
export const mayClaimNames = (node: AnyNode): boolean =>
  node.type === 'WithStatement' && pathOf(node.object).join() !== 'Math';

/** The child statements that run at most once each time `node` runs. A loop therefore has none. */
export function statementsIn(node: AnyNode): AnyNode[] {
  switch (node.type) {
    case 'BlockStatement':
      return node.body;
    case 'IfStatement':
      return node.alternate ? [node.consequent, node.alternate] : [node.consequent];
    case 'TryStatement':
      return [node.block, node.handler?.body, node.finalizer].filter((block) => !!block);
    case 'LabeledStatement':
      return [node.body];
    case 'SwitchStatement':
      return node.cases;
    case 'SwitchCase':
      return node.consequent;
    default:
      return [];
  }
}

/** Whether a statement can be added after each of those inside it. */
export const holdsList = ({ type }: AnyNode): boolean =>
  type === 'BlockStatement' || type === 'SwitchCase';

/** The declarator, assignment, property or class member whose value a node is. `ancestors` ends with the node. */
export function holderOf(node: AnyNode, ancestors: readonly AnyNode[]): AnyNode | undefined {
  for (let at = ancestors.length - 2, child = node; at >= 0; child = ancestors[at--]) {
    const parent = ancestors[at];
    if (valueOf(parent) === child) return parent;
    if (!partsOf(parent).includes(child)) return undefined;
  }
  return undefined;
}

function valueOf(node: AnyNode): Maybe {
  switch (node.type) {
    case 'VariableDeclarator':
      return node.init;
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return node.right;
    case 'Property':
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return node.value;
    case 'ExportDefaultDeclaration':
      return node.declaration;
    default:
      return undefined;
  }
}

export function nameGivenBy(holder: AnyNode): string | undefined {
  if ('computed' in holder && 'key' in holder) return keyName(holder.key, holder.computed);
  const target = 'left' in holder ? holder.left : 'id' in holder ? holder.id : undefined;
  if (target?.type === 'Identifier') return target.name;
  if (target?.type !== 'MemberExpression' || pathOf(target).join() === MODULE_EXPORTS) return;
  return keyName(target.property, target.computed);
}

const isNode = (value: unknown): value is AnyNode =>
  typeof value === 'object' && value !== null && typeof (value as AnyNode).type === 'string';

/** The nodes directly inside one. Statements come in their order. */
export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

const SPACE_AND_COMMENTS = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;

/** Where the next token starts. The tree does not give the place of punctuation. */
export function skipSpace(text: string, from: number): number {
  SPACE_AND_COMMENTS.lastIndex = from;
  SPACE_AND_COMMENTS.test(text);
  return SPACE_AND_COMMENTS.lastIndex;
}
