// Finds the object that holds a target's methods, such as a class's prototype.
import { nameOf, typeName } from '../core/errors/naming';
import { methodNames } from '../core/members/method-names';
import { isClass, isDeclaredClass } from '../core/platform/functions';
import { getOwnPropertyDescriptor, isObject, ownKeys } from '../core/platform/intrinsics';
import { peek } from '../core/platform/properties';
import { unwrapped } from '../patch/layer';
import type { MemberInfo } from './types';

// `Symbol.for`, so that a second copy of this package accepts our views.
export const HOLDER = Symbol.for('after-do.holder');

/**
 * A view's key for the target that `AfterDo.of` was given. The holder is looked up at each use, since a
 * function may gain instance methods later, and then stands for its prototype.
 */
export const VIEWED = Symbol('viewed');

export function assertObject(target: unknown, caller: string): asserts target is object {
  if (isObject(target)) return;
  throw new TypeError(`${caller} needs a class or an object, but got ${typeName(target)}.`);
}

export function hasAccessors(object: object): boolean {
  return ownKeys(object).some((key) => !('value' in getOwnPropertyDescriptor(object, key)!));
}

/** Prototypes that are known to have instance members, so that each is searched only once. */
const forInstances = new WeakSet<object>();

/** Whether `fn` is like axios or an Express app: a plain function with methods, but none for instances. */
function isCallableModule(fn: object, prototype: object): boolean {
  if (forInstances.has(prototype)) return false;
  if (isDeclaredClass(fn) || hasAccessors(prototype) || methodNames(prototype).length > 0) {
    forInstances.add(prototype);
    return false;
  }
  return methodNames(fn).length > 0;
}

/** Whether a holder's functions count as statics, methods or plain functions. */
export function kindIn(holder: object): MemberInfo['kind'] {
  if (typeof holder === 'function') return isClass(holder) ? 'static' : 'function';
  const Class = peek(holder, 'constructor');
  const hasClass = typeof Class === 'function' && nameOf(Class) !== 'Object';
  return hasClass ? 'method' : 'function';
}

/** The object whose methods a target stands for, or its group. */
export function holderOf(target: unknown, caller: string): object {
  assertObject(target, caller);
  // Our wrapper only mirrors the original function's properties, so hooks go on the original.
  const original = unwrapped(target);
  if (typeof original === 'function' && isObject(original.prototype)) {
    return isCallableModule(original, original.prototype) ? original : original.prototype;
  }
  const viewed: unknown = getOwnPropertyDescriptor(target, VIEWED)?.value;
  if (viewed) return holderOf(viewed, caller);
  return getOwnPropertyDescriptor(target, HOLDER)?.value ?? original;
}
