// Lists an object's methods, and makes the error for one that is missing.
import { NonExistingMethodError } from '../errors/errors';
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  type Key,
  ownKeys,
} from '../platform/intrinsics';
import { isAddedByLibrary } from './members';
import { nameOf, quote, quoteAll } from '../errors/naming';
import { suggestion } from '../errors/suggestion';
import { isClassPrototype, peek } from '../platform/properties';

/** `Object.prototype` or `Function.prototype`, of any realm. */
function isLanguageRoot(object: object): boolean {
  if (!isClassPrototype(object)) return false;
  return (
    typeof object === 'function' || (getPrototypeOf(object) === null && nameOf(object) === 'Object')
  );
}

/**
 * An object's own properties, without `constructor` or this library's. An accessor's value is
 * `undefined`.
 */
export function ownValues(object: object, keys = ownKeys(object)): [Key, unknown][] {
  return keys
    .map((key): [Key, unknown] => [key, getOwnPropertyDescriptor(object, key)?.value])
    .filter(([key, value]) => key !== 'constructor' && !isAddedByLibrary(key, value));
}

/** The names of an object's methods, own and inherited, without the language's or this library's. */
export function methodNames(object: object): string[] {
  const seen = new Set<Key>();
  const names: string[] = [];
  for (let owner: object | null = object; owner; owner = getPrototypeOf(owner)) {
    if (owner !== object && isLanguageRoot(owner)) break;
    for (const [key, value] of ownValues(owner)) {
      if (typeof key !== 'string' || seen.has(key)) continue;
      seen.add(key);
      if (typeof value === 'function') names.push(key);
    }
  }
  return names;
}

export function missingMethod(object: object, name: Key, hint = ''): NonExistingMethodError {
  const names = methodNames(object);
  return new NonExistingMethodError(
    `${nameOf(object)} has no method ${quote(name)}.${suggestion(name, names)}${hint} Its methods: ${quoteAll(names)}.`,
  );
}

export function hasMethod(object: unknown, name: Key): boolean {
  return typeof peek(Object(object), name) === 'function';
}
