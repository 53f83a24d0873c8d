import { types } from 'node:util';
import { isObject } from '../core/platform/intrinsics';
import { entriesOf, GETTER, shapeOf } from './contents';

/**
 * Which values to hide: those under these key names, or those for which a function returns true.
 * An argument's key is its position, and a result's is `'result'`.
 *
 * @example
 * trace(Accounts, { redact: (key) => key === 'pin' || key === '1' });
 */
export type Redact = readonly string[] | ((key: string, value: unknown) => boolean);

export type IsSecret = (key: unknown, value: unknown) => boolean;

export const REDACTED = '[redacted]';

const USUAL_SECRETS =
  /pass(word|wd|phrase)|secret|token|authorization|cookie|credential|(api|access|private)[-_]?key|card[-_]?number|credit[-_]?card|^(pass|pwd|pin|cvv|cvc|ssn)$/i;
const MOST_VALUES = 10_000;
const DEEPEST = 32;

export function secretTest(redact: Redact | undefined): IsSecret {
  const names = Array.isArray(redact) && new Set(redact.map((name) => name.toLowerCase()));
  return (key, value) => {
    if (typeof key !== 'string') return false;
    if (typeof redact !== 'function')
      return names ? names.has(key.toLowerCase()) : USUAL_SECRETS.test(key);
    try {
      return !!redact(key, value === GETTER ? undefined : value);
    } catch {
      return true; // In doubt, hide it.
    }
  };
}

/** Whether all of `root` could be searched, and holds no secret. */
function isClean(root: object, isSecret: IsSecret): boolean {
  const found = new Set([root]);
  let budget = MOST_VALUES;
  for (const object of found) {
    const shape = shapeOf(object);
    if (shape === 'proxy') return false;
    for (const [key, value] of entriesOf(object, shape)) {
      if (budget-- === 0 || isSecret(key, value)) return false;
      if (isObject(value)) found.add(value);
    }
  }
  return true;
}

/** Plain data in place of an instance, whose methods could not work on a copy. An error stays one. */
function assemble(original: object, entries: [unknown, unknown][]): unknown {
  if (Array.isArray(original)) return entries.map(([, value]) => value);
  if (types.isSet(original)) return new Set(entries.map(([, value]) => value));
  if (types.isMap(original)) return new Map(entries);
  const data = Object.fromEntries(entries);
  if (!types.isNativeError(original)) return data;
  const descriptors = {
    ...Object.getOwnPropertyDescriptors(original),
    ...Object.getOwnPropertyDescriptors(data),
  };
  return Object.create(Object.getPrototypeOf(original), {
    ...descriptors,
    stack: { value: original.stack },
  });
}

function copyWithoutSecrets(root: unknown, isSecret: IsSecret): unknown {
  const parents: object[] = [];
  let budget = MOST_VALUES;
  function copy(value: unknown): unknown {
    if (!isObject(value)) return value === GETTER ? '[getter]' : value;
    const shape = shapeOf(value);
    if (shape === 'proxy') return '[proxy]';
    if (shape === 'opaque' || types.isDate(value) || types.isRegExp(value)) return value;
    if (parents.includes(value)) return '[circular]';
    if (parents.length === DEEPEST) return '[…]';
    const entries: [unknown, unknown][] = [];
    parents.push(value);
    for (const [key, item] of entriesOf(value, shape)) {
      const isCut = budget-- <= 0;
      entries.push([key, isCut ? '[…]' : isSecret(key, item) ? REDACTED : copy(item)]);
      if (isCut) break;
    }
    parents.pop();
    return assemble(value, entries);
  }
  return copy(root);
}

/** The value itself if it holds no secret, and otherwise a copy without. */
export function redacted(key: string, value: unknown, isSecret: IsSecret): unknown {
  if (isSecret(key, value)) return REDACTED;
  return !isObject(value) || isClean(value, isSecret) ? value : copyWithoutSecrets(value, isSecret);
}
