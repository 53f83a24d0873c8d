// Whether a value is the file's own.
import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import type { Origin } from '../loader/manifest';
import { isDefinition, keyName, pathOf, sourcesOf } from './syntax';

export type Call = CallExpression | NewExpression;

/** `require`, and what compilers put around it. */
const LOADS = /^_*(?:require|createRequire|toESM$|import(?:Default|Star)$|interop_?require)/i;

const STRONGEST_FIRST: readonly Origin[] = ['written', 'made', 'borrowed'];

export function strongest(...origins: readonly (Origin | undefined)[]): Origin {
  return STRONGEST_FIRST.find((origin) => origins.includes(origin)) ?? 'borrowed';
}

/** The calls that may make a value. */
export function callsBehind(node: AnyNode | null | undefined): Call[] {
  return sourcesOf(node).filter(
    (source): source is Call =>
      (source.type === 'CallExpression' || source.type === 'NewExpression') &&
      !LOADS.test(pathOf(source.callee).at(-1) ?? ''),
  );
}

export function originOf(node: AnyNode | null | undefined): Origin {
  const isWritten = (source: AnyNode): boolean =>
    isDefinition(source) || source.type === 'ObjectExpression';
  if (sourcesOf(node).some(isWritten)) return 'written';
  return callsBehind(node).length > 0 ? 'made' : 'borrowed';
}

/** The origins of the properties that the top level writes, without the borrowed ones. */
export function originsOfKeys(effects: readonly AnyNode[]): Map<string, Origin> {
  const origins = new Map<string, Origin>();
  function note(key: string | undefined, value: AnyNode): void {
    const origin = originOf(value);
    if (key === undefined || origin === 'borrowed') return;
    origins.set(key, strongest(origin, origins.get(key)));
  }
  for (const node of effects) {
    if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
      note(keyName(node.left.property, node.left.computed), node.right);
    } else if (node.type === 'ObjectExpression') {
      for (const property of node.properties) {
        if (property.type === 'Property')
          note(keyName(property.key, property.computed), property.value);
      }
    }
  }
  return origins;
}
