// JSON for values that have been searched for secrets. They may still hold cycles, Maps, errors and BigInts.
import { types } from 'node:util';
import { nameOf } from '../core/errors/naming';
import { hasOwn, isObject } from '../core/platform/intrinsics';
import { push } from '../core/platform/lists';
import { rounded } from '../trace/values/format';

/** An object that is held twice is written twice, and so could double the text at each level. */
const MOST_OBJECTS = 20_000;
const DEEPEST = 64;

const { stringify } = JSON;

/** What stands for a value that JSON has no form for. */
function standIn(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value === 'symbol' || types.isRegExp(value)) return String(value);
  if (typeof value === 'function') return `[function ${nameOf(value)}]`;
  if (!isObject(value) || Array.isArray(value)) return value;
  if (types.isDate(value))
    return Date.prototype.toJSON.call(new Date(Date.prototype.getTime.call(value)));
  if (ArrayBuffer.isView(value)) return `[${nameOf(value)}]`;
  if (types.isMap(value)) return [...Map.prototype.entries.call(value)];
  if (types.isSet(value)) return [...Set.prototype.values.call(value)];
  if (!types.isNativeError(value)) return value;
  const { name, message, stack, cause } = value;
  return { name, message, stack, cause, ...(value as object) };
}

export function toJson(root: unknown): string {
  const parents: unknown[] = [];
  let objects = 0;
  function write(given: unknown): string {
    const value = standIn(given);
    if (!isObject(value)) return stringify(value) ?? 'null';
    if (parents.includes(given)) return '"[circular]"';
    if (++objects > MOST_OBJECTS || parents.length > DEEPEST) return '"[…]"';
    push(parents, given);
    const text = Array.isArray(value) ? `[${items(value)}]` : `{${fields(value)}}`;
    parents.pop();
    return text;
  }
  /** A hole is not read, as that would reach `Array.prototype`. */
  function items(list: unknown[]): string[] {
    return Array.from(list.keys(), (at) => (hasOwn(list, at) ? write(list[at]) : 'null'));
  }
  function fields(object: object): string[] {
    const entries = Object.entries(object).filter(([, value]) => value !== undefined);
    return entries.map(([key, value]) => `${stringify(key)}:${write(value)}`);
  }
  return write(root);
}

/** Ids are counted per thread, and have to differ within a process. */
export function recordLine(
  record: { id: number; parentId: number | undefined; durationMs: number; unfinished?: true },
  { pid, threadId }: { pid: number; threadId: number },
  startMs: number,
): string {
  const offset = threadId * 1e10;
  return toJson({
    ...record,
    durationMs: rounded(record.durationMs),
    id: record.id + offset,
    parentId: record.parentId && record.parentId + offset,
    pid,
    threadId: threadId || undefined,
    startMs: rounded(startMs),
  });
}
