import { NonExistingMethodError } from '../errors/errors';
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  type Key,
  ownKeys,
} from '../platform/intrinsics';
import { isAddedByLibrary } from './members';
import { nameOf, quote, quoteAll } from '../errors/naming';
import { isClassPrototype, peek } from '../platform/properties';

/** `Object.prototype` or `Function.prototype`, of any realm. */
function isLanguageRoot(object: object): boolean {
  if (!isClassPrototype(object)) return false;
  return (
    typeof object === 'function' || (getPrototypeOf(object) === null && nameOf(object) === 'Object')
  );
}

/** The names of an object's methods, own and inherited, without the language's or this library's. */
export function methodNames(object: object): string[] {
  const seen = new Set<Key>(['constructor']);
  const names: string[] = [];
  for (let owner: object | null = object; owner; owner = getPrototypeOf(owner)) {
    if (owner !== object && isLanguageRoot(owner)) break;
    for (const key of ownKeys(owner)) {
      if (typeof key !== 'string' || seen.has(key)) continue;
      seen.add(key);
      const value: unknown = getOwnPropertyDescriptor(owner, key)?.value;
      if (typeof value === 'function' && !isAddedByLibrary(key, value)) names.push(key);
    }
  }
  return names;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (from[i] === to[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[to.length];
}

/** ` Did you mean 'bark'?`, or nothing when no name is close. */
export function suggestion(wanted: unknown, names: readonly Key[]): string {
  if (typeof wanted !== 'string') return '';
  let nearest: string | undefined;
  let bound = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const name of names) {
    if (typeof name !== 'string' || Math.abs(name.length - wanted.length) >= bound) continue;
    const distance = editDistance(wanted.toLowerCase(), name.toLowerCase());
    if (distance < bound) [nearest, bound] = [name, distance];
  }
  return nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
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
