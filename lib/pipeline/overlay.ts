// Puts a watching function over one method of a stream, as an own property, until the stream ends.
import {
  type AnyFunction,
  type Callable,
  defineProperty,
  deleteProperty,
  getOwnPropertyDescriptor,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isExtensible,
  type Key,
} from '../core/platform/intrinsics';
import { some } from '../core/platform/lists';

/** Told once how a stream has ended. It does not throw. */
export type Ended = (failed: boolean, error?: unknown) => void;

/** `Symbol.for`, since the command and the program's own hooks each load a copy of this code. */
const OVERLAY = Symbol.for('after-do.overlay');

export const isOverlay = (value: unknown): boolean =>
  typeof value === 'function' && hasOwn(value, OVERLAY);

/**
 * Returns a function that gets the method beneath the overlay. Call this before `overlay`. An inherited
 * method is looked up each time, since a guard, a spy or a stub may be put on the prototype later.
 */
export function coveredMethod(object: object, key: Key): () => Callable {
  if (hasOwn(object, key)) {
    const own = getProperty(object, key) as Callable;
    return () => own;
  }
  return () => {
    const prototype = getPrototypeOf(object);
    return (prototype && getProperty(prototype, key, object)) as Callable;
  };
}

/** Returns a function that takes the overlay off, unless another function has come on top. */
export function overlay(object: object, key: Key, value: AnyFunction): () => void {
  const own = getOwnPropertyDescriptor(object, key);
  (value as { [OVERLAY]?: true })[OVERLAY] = true;
  defineProperty(object, key, { value, writable: true, configurable: true });
  return () => {
    if (getOwnPropertyDescriptor(object, key)?.value !== value) return;
    if (own) defineProperty(object, key, own);
    else deleteProperty(object, key);
  };
}

export function canOverlay(object: object, keys: readonly Key[]): boolean {
  const isLocked = (key: Key): boolean =>
    getOwnPropertyDescriptor(object, key)?.configurable === false;
  return isExtensible(object) && !some(keys, isLocked);
}
