// Looks at a module's values without running any of its code.
import { types } from 'node:util';
import { nameOf } from '../core/errors/naming';
import {
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
  type Key,
} from '../core/platform/intrinsics';
import type { Reference } from '../rewrite/manifest';

/** A literal of any realm, or an object without a prototype. */
export function isPlainObject(object: object): boolean {
  const prototype = getPrototypeOf(object);
  if (prototype === null) return true;
  return !types.isProxy(prototype) && !getPrototypeOf(prototype) && nameOf(prototype) === 'Object';
}

/** Skips a proxy prototype: in a `require` cycle Node gives `exports` one, which warns on every lookup. */
export function classOf(object: object): unknown {
  const prototype = getPrototypeOf(object);
  if (prototype === null || types.isProxy(prototype)) return undefined;
  return getOwnPropertyDescriptor(prototype, 'constructor')?.value;
}

export function propertyReference(holder: object, key: Key): Reference {
  return {
    get: () => getOwnPropertyDescriptor(holder, key)?.value,
    set: (value) => void defineProperty(holder, key, { value }),
  };
}

/** A variable can't be read before its declaration has run. */
export function readSafely(get: () => unknown): unknown {
  try {
    return get();
  } catch {
    return undefined;
  }
}

/** A longer list is taken for data. */
const LONGEST_LIST = 1000;

/**
 * Whether the value's properties can be read quickly and without running code (proxy traps, `error.stack`).
 */
export function isSearchable(value: unknown): value is object {
  if (!isObject(value) || types.isProxy(value) || ArrayBuffer.isView(value)) return false;
  if (Array.isArray(value)) return value.length <= LONGEST_LIST;
  return !types.isModuleNamespaceObject(value) && !types.isNativeError(value);
}
