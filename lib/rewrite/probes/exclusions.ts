// Which functions get no probe.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { isExports } from '../exported';
import { HELPER_FUNCTION, HELPER_VARIABLE } from '../helpers';
import { childrenOf, holderOf, identifiersIn, isFunction, pathOf } from '../syntax';
import { calleeName, callTaking } from './labels';

/** By the position of their callback. Calls inside such a callback nest under the function around it. */
const ROUTINE_CALLEES = [
  /^(?:Promise|then|catch|finally|every|filter|find(?:Last)?(?:Index)?|flatMap|forEach|map|reduce(?:Right)?|some|sort|toSorted)$/,
  /^(?:then|from|fromAsync|groupBy|replace|replaceAll)$/,
];

/** Compilers hand these helpers a function's body, or getters for its exports. */
const HELPER_CALLEE =
  /^(?:__(?:awaiter|generator|async|asyncGenerator|export|commonJS|esm|vite_ssr_\w+__)|_(?:async_?to_?gen\w*|wrap_?async_?gen\w*|ts_generator|export)|regenerator\w*)$/i;

const ANNOTATED_AS_CLASS = /(?:@class|[@#]__PURE__) ?\*\/\s*\(?$/;

/** What `modules()` has added to a file that it rewrote first. `notify` is the start of its names. */
function isOurs(node: AnyNode, text: string, notify: string): boolean {
  if (node.type === 'FunctionDeclaration') return node.id?.name === `${notify}_start`;
  if (node.type === 'VariableDeclarator') return pathOf(node.id)[0] === `${notify}_set`;
  if (node.type === 'AssignmentExpression') return pathOf(node.left).join() === notify;
  if (node.type === 'ReturnStatement') return text.startsWith('return{get:()=>', node.start);
  return node.type === 'CallExpression' && pathOf(node.callee).join('.') === `${notify}.local`;
}

/** Whether nothing inside the node is the user's. */
export function isGenerated(
  node: AnyNode,
  isTopLevel: boolean,
  text: string,
  notify?: string,
): boolean {
  if (notify !== undefined && isOurs(node, text, notify)) return true;
  if (node.type === 'BlockStatement') return isAsmJs(node.body[0]);
  if (!isTopLevel) return false;
  if (node.type === 'FunctionDeclaration') return HELPER_FUNCTION.test(node.id?.name ?? '');
  return (
    node.type === 'VariableDeclaration' &&
    node.kind === 'var' &&
    node.declarations.every(({ id }) => HELPER_VARIABLE.test(pathOf(id)[0] ?? ''))
  );
}

export const isAsmJs = (first: AnyNode | undefined): boolean =>
  first?.type === 'ExpressionStatement' && first.directive === 'use asm';

/** Whether a compiler has put the function, the last of the ancestors, around code that may be the user's. */
export function isScaffolding(
  ancestors: readonly AnyNode[],
  text: string,
  notify?: string,
): boolean {
  const [node, parent] = [ancestors.at(-1)!, ancestors.at(-2)];
  if (parent?.type === 'CallExpression' && parent.callee === node) {
    // An enum or a namespace, as in `(function (Size) { … })(Size || (Size = {}))`.
    const first = parent.arguments.at(0);
    const given = first?.type === 'AssignmentExpression' ? first.right : first;
    if (
      parent.arguments.length === 1 &&
      given?.type === 'LogicalExpression' &&
      /\{\s*\}\)?$/.test(text.slice(given.end - 6, given.end))
    )
      return true;
    const before = text.slice(Math.max(node.start - 24, 0), node.start);
    return node.type === 'FunctionExpression' && ANNOTATED_AS_CLASS.test(before);
  }
  const call = callTaking(parent?.type === 'Property' ? ancestors.slice(0, -2) : ancestors);
  if (!call) return false;
  const name = calleeName(call);
  if (name === 'defineProperty') return isExports(pathOf(call.arguments[0]).join());
  return HELPER_CALLEE.test(name) || pathOf(call.callee).join('.') === `${notify}.named`;
}

/** Whether only `--all` takes the function: an accessor, or a small callback that would fill a trace. */
export function isRoutine(ancestors: readonly AnyNode[]): boolean {
  const node = ancestors.at(-1) as AnyNode & FunctionNode;
  const { kind } = (holderOf(node, ancestors) ?? {}) as { kind?: string };
  if (kind === 'get' || kind === 'set') return true;
  const call = !node.id && callTaking(ancestors);
  if (!call) return false;
  return ROUTINE_CALLEES[call.arguments.indexOf(node as never)]?.test(calleeName(call)) ?? false;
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

/** Why the body can't be put inside a `try`, where its function declarations act like `let`. */
export function obstacleIn({ body }: FunctionNode): string | undefined {
  const statements = body.type === 'BlockStatement' ? body.body : [];
  const declared = statements.flatMap((one) =>
    one.type === 'FunctionDeclaration' ? [one.id.name] : [],
  );
  if (declared.length === 0) return undefined;
  const names = new Set<string>();
  for (const one of statements) if (one.type !== 'FunctionDeclaration') collectHoisted(one, names);
  if (names.has('eval')) return 'it declares functions and calls eval';
  const twice = declared.find((name) => names.size === names.add(name).size);
  return twice && `it declares '${twice}' twice`;
}
