// The label of a function, from where it stands in its file.
import type { AnyNode } from 'acorn';
import { callTaking, type Invocation, namesInCallee } from '../calls';
import { isExports } from '../exported';
import { holderOf, keyName, nameGivenBy, pathOf } from '../syntax';

export interface Label {
  /** `text` is appended to the label of the enclosing class or function, or else to the file's name. */
  readonly isRelative: boolean;
  readonly text: string;
  readonly method: string;
}

export const ANONYMOUS = '<anonymous>';

// Only routes, test titles and event names go into a label. Any other string argument may be a secret.
const ROUTER = /^(?:get|post|put|patch|delete|del|head|options|all|use|route|ws)$/;
const ROUTE = /^[/*][^\s=]*$/;
const TEST = /^[fx]?(?:it|test|describe)$|^(?:suite|context|specify|bench)$/;
const TEST_MODIFIER =
  /^(?:only|skip|todo|each|for|concurrent|sequential|serial|failing|fails|skipIf|runIf)$/;
const LISTENER = /^(?:on|once|(?:add|prepend)(?:Once|Event)?Listener|addHook)$/;

function textOf(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  const isPlain = node?.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? (node.quasis[0].value.cooked ?? undefined) : undefined;
}

const calleeName = ({ callee }: Invocation): string => namesInCallee(callee)[0] ?? ANONYMOUS;

/** The path of `router.route('/users').get(…).post(…)`. */
function chainedRoute(call: AnyNode): string | undefined {
  if (call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined;
  return calleeName(call) === 'route'
    ? textOf(call.arguments[0])
    : chainedRoute(call.callee.object);
}

/** The text in brackets in a callback's label, such as `get /users` or `on close`. */
function callText(call: Invocation): string {
  const name = calleeName(call);
  const first = textOf(call.arguments[0]);
  const route = ROUTER.test(name) && (first ?? chainedRoute(call));
  if (route && ROUTE.test(route)) return `${name} ${route}`;
  if (first === undefined) return name;
  const unmodified = namesInCallee(call.callee).find((one) => !TEST_MODIFIER.test(one)) ?? '';
  if (TEST.test(unmodified)) return `${unmodified} ${first}`;
  return LISTENER.test(name) ? `${name} ${first}` : name;
}

function keyText(member: AnyNode & { key: AnyNode; computed: boolean }): string {
  const name = keyName(member.key, member.computed) ?? `[${pathOf(member.key).join('.') || '…'}]`;
  return 'kind' in member && (member.kind === 'get' || member.kind === 'set')
    ? `${member.kind} ${name}`
    : name;
}

/** `Cart#` for the members of `Cart.prototype`. At the top level, also `api.` for those of `api`. */
function prefixOf(owner: readonly (string | undefined)[], isTopLevel: boolean): string | undefined {
  const [before, last] = [owner.at(-2), owner.at(-1)];
  if (last === 'prototype') return before && !isExports(before) ? `${before}#` : undefined;
  return isTopLevel && last && !isExports(last) ? `${last}.` : undefined;
}

/** The path of the target that the object literal at `ancestors.at(-1)` is assigned or copied to. */
function pathOfLiteral(ancestors: readonly AnyNode[]): (string | undefined)[] {
  const holder = holderOf(ancestors.at(-1)!, ancestors);
  if (holder?.type === 'AssignmentExpression') return pathOf(holder.left);
  if (holder) return [nameGivenBy(holder)];
  const call = callTaking(ancestors);
  return call && /^(?:assign|extend)$/.test(calleeName(call)) ? pathOf(call.arguments[0]) : [];
}

const named = (method: string, prefix?: string): Label => ({
  isRelative: prefix === undefined,
  text: (prefix ?? '.') + method,
  method,
});

/** The name that the function or class at `ancestors.at(-1)` is assigned to, or else its own. */
export function nameOf(ancestors: readonly AnyNode[]): string | undefined {
  const node = ancestors.at(-1)!;
  const holder = holderOf(node, ancestors);
  const own = (node as { id?: { name: string } | null }).id?.name;
  const isDefault =
    holder?.type === 'ExportDefaultDeclaration' ||
    (holder?.type === 'AssignmentExpression' && isExports(pathOf(holder.left).join()));
  const given = holder && nameGivenBy(holder);
  // Babel puts each method under `value`, and Vite names a default export after itself.
  if (isDefault || given === '__vite_ssr_export_default__' || own === '$default$') {
    return own === undefined || own === '$default$' ? 'default' : own;
  }
  return given === 'value'
    ? (own ?? given)
    : given === '$default$'
      ? (own ?? 'default')
      : (given ?? own);
}

/** The label of the function at `ancestors.at(-1)`. */
export function labelOf(ancestors: readonly AnyNode[], isTopLevel: boolean): Label {
  const holder = holderOf(ancestors.at(-1)!, ancestors);
  if (holder?.type === 'MethodDefinition' || holder?.type === 'PropertyDefinition') {
    const method = keyText(holder);
    return { isRelative: true, text: (holder.static ? '.' : '#') + method, method };
  }
  const name = nameOf(ancestors);
  if (holder?.type === 'Property') {
    const literal = ancestors.slice(0, ancestors.lastIndexOf(holder));
    const method = holder.kind === 'init' ? (name ?? keyText(holder)) : keyText(holder);
    return named(method, prefixOf(pathOfLiteral(literal), isTopLevel));
  }
  if (holder?.type === 'AssignmentExpression' && name !== undefined) {
    return named(name, prefixOf(pathOf(holder.left).slice(0, -1), isTopLevel));
  }
  const call = name === undefined && callTaking(ancestors);
  if (!call) return named(name ?? ANONYMOUS);
  const method = callText(call);
  return { isRelative: true, text: `[${method}]`, method };
}
