// The members that this library adds to other people's objects.
import { NotHookableError } from '../errors/errors';
import {
  type AnyFunction,
  defineProperty,
  deleteProperty,
  hasOwn,
  isExtensible,
  type Key,
} from '../platform/intrinsics';
import { nameOf, quote } from '../errors/naming';
import { findDescriptor, peek, storesText } from '../platform/properties';

/**
 * The prefix of the name under which a hooked method's original can be called without callbacks.
 *
 * @example
 * dog[`${ALIAS_PREFIX}bark`](); // dog.__after_do_orig_bark()
 */
export const ALIAS_PREFIX = '__after_do_orig_';

// `Symbol.for`, so that a second copy of this package recognises the members that this copy added.
const FEATURE = Symbol.for('after-do.feature');

export type Members = Readonly<Record<string, AnyFunction>>;

/** Marks functions as members of one feature. */
export function membersOf<M extends Members>(feature: string, members: M): M {
  for (const member of Object.values(members)) defineProperty(member, FEATURE, { value: feature });
  return members;
}

function featureOf(value: unknown): unknown {
  return typeof value === 'function' ? findDescriptor(value, FEATURE)?.value : undefined;
}

export function isAddedByLibrary(key: Key, value: unknown): boolean {
  return (
    (typeof key === 'string' && key.startsWith(ALIAS_PREFIX)) || featureOf(value) !== undefined
  );
}

/** Throws unless `addMembers` would shadow nothing and succeed. */
export function assertRoomFor(object: object, members: Members, wayOut: string): void {
  for (const [name, member] of Object.entries(members)) {
    const existing = findDescriptor(object, name);
    if (existing && featureOf(existing.value) !== featureOf(member)) {
      throw new TypeError(
        `${nameOf(object)} already has a member ${quote(name)}, which would be overwritten. ${wayOut}`,
      );
    }
    if (!hasOwn(object, name) && (!isExtensible(object) || storesText(object))) {
      throw new NotHookableError(
        `${nameOf(object)} takes no new properties (it is frozen, sealed, a web storage or an ES module namespace), so ${quote(name)} can't be added. ${wayOut}`,
      );
    }
  }
}

export function addMembers(object: object, members: Members): void {
  for (const [name, value] of Object.entries(members)) {
    if (hasOwn(object, name)) continue;
    defineProperty(object, name, { value, writable: true, configurable: true });
    if (peek(object, name) === value) continue;
    deleteProperty(object, name); // A web storage may have kept it as text.
    throw new NotHookableError(
      `${nameOf(object)} refuses or ignores new properties, as a proxy or a web storage may. Extend its class, or the object behind it.`,
    );
  }
}
