// Which functions get no probe.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { callTaking, isInvocation, namesInCallee } from '../calls';
import { isHelper } from '../helpers';
import { isScaffolding } from '../scaffolding';
import { childrenOf, holderOf, identifiersIn, isFunction, mayClaimNames, pathOf } from '../syntax';

/**
 * Callees that take a routine callback, indexed by the callback's position among the arguments. Calls inside
 * the callback nest under the enclosing function.
 */
const ROUTINE_CALLEES = [
  /^(?:Promise|then|catch|finally|every|filter|find(?:Last)?(?:Index)?|flatMap|forEach|map|reduce(?:Right)?|some|sort|toSorted)$/,
  /^(?:then|from|fromAsync|groupBy|replace|replaceAll)$/,
];

/** What `modules()` has added to a file that it rewrote first. `notify` is the start of its names. */
function isOurs(node: AnyNode, text: string, notify: string): boolean {
  if (node.type === 'FunctionDeclaration') return node.id?.name === `${notify}_start`;
  if (node.type === 'VariableDeclarator') return pathOf(node.id)[0] === `${notify}_set`;
  if (node.type === 'AssignmentExpression') return pathOf(node.left).join() === notify;
  if (node.type === 'ReturnStatement') return text.startsWith('return{get:()=>', node.start);
  return node.type === 'CallExpression' && pathOf(node.callee).join('.') === `${notify}.local`;
}

/** Whether nothing inside the node is the user's. */
export function isGenerated(node: AnyNode, text: string, notify?: string): boolean {
  if (notify !== undefined && isOurs(node, text, notify)) return true;
  return node.type === 'BlockStatement' ? isAsmJs(node.body[0]) : isHelper(node, text);
}

export const isAsmJs = (first: AnyNode | undefined): boolean =>
  first?.type === 'ExpressionStatement' && first.directive === 'use asm';

/**
 * Whether the function at `ancestors.at(-1)` is a compiler's or `modules()`'s wrapper around the user's code.
 */
export function isWrapping(ancestors: readonly AnyNode[], text: string, notify?: string): boolean {
  const callee = pathOf(callTaking(ancestors)?.callee).join('.');
  return callee === `${notify}.named` || isScaffolding(ancestors, text);
}

/** A failing `assert(x)` quotes its own source, and Node would cut the quote at a probe's first semicolon. */
function isAssertWithoutMessage(node: AnyNode): boolean {
  if (!isInvocation(node) || node.arguments.length !== 1) return false;
  return /(?:^|\.)assert(?:\.strict)?(?:\.ok)?$|^ok$/.test(pathOf(node.callee).join('.'));
}

/** Whether only `--all` takes the function: an accessor, or a small callback that would fill a trace. */
export function isRoutine(ancestors: readonly AnyNode[]): boolean {
  const node = ancestors.at(-1) as AnyNode & FunctionNode;
  const { kind } = (holderOf(node, ancestors) ?? {}) as { kind?: string };
  if (kind === 'get' || kind === 'set') return true;
  const call = !node.id && callTaking(ancestors);
  if (!call) return false;
  if (ancestors.some(isAssertWithoutMessage)) return true;
  const [name = ''] = namesInCallee(call.callee);
  return ROUTINE_CALLEES[call.arguments.indexOf(node as never)]?.test(name) ?? false;
}

/** The names that `var`, or a function in an inner block, declares for the whole function. */
function collectHoisted(node: AnyNode, names: Set<string>): void {
  if (node.type === 'FunctionDeclaration') names.add(node.id!.name);
  if (isFunction(node)) return;
  if (node.type === 'CallExpression' && pathOf(node.callee).join() === 'eval') names.add('eval');
  if (node.type === 'VariableDeclaration' && node.kind === 'var') {
    for (const { name } of node.declarations.flatMap(({ id }) => identifiersIn(id)))
      names.add(name);
  }
  for (const child of childrenOf(node)) collectHoisted(child, names);
}

const withoutLabels = (node: AnyNode): AnyNode =>
  node.type === 'LabeledStatement' ? withoutLabels(node.body) : node;

/** Why a body can't be put inside a `try`, where its function declarations act like `let`. */
function clashIn({ body }: FunctionNode): string | undefined {
  const statements = body.type === 'BlockStatement' ? body.body.map(withoutLabels) : [];
  const declared = statements.flatMap((one) =>
    one.type === 'FunctionDeclaration' ? [one.id!.name] : [],
  );
  if (declared.length === 0) return undefined;
  const names = new Set<string>();
  for (const one of statements) if (one.type !== 'FunctionDeclaration') collectHoisted(one, names);
  if (names.has('eval')) return 'it declares functions and calls eval';
  const twice = declared.find((name) => names.size === names.add(name).size);
  return twice && `it declares '${twice}' twice`;
}

/** A `with` is a statement, so only statements are entered, and no inner function. */
function hasWith(node: AnyNode): boolean {
  if (node.type === 'WithStatement') return true;
  return (
    /Statement$|^(?:SwitchCase|CatchClause)$/.test(node.type) && childrenOf(node).some(hasWith)
  );
}

/** Why probes would break the function at `ancestors.at(-1)`. */
export function obstacleIn(ancestors: readonly AnyNode[]): string | undefined {
  const node = ancestors.at(-1) as FunctionNode;
  if (ancestors.some(mayClaimNames)) return "it stands inside a 'with' statement";
  return hasWith(node.body) ? "it has a 'with' statement" : clashIn(node);
}
