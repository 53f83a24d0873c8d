import { isObject } from '../core/platform/intrinsics';
import { typeName } from '../core/errors/naming';
import { unwrapped } from '../patch/layer';

// Registered, so that a second copy of this package accepts our views.
export const HOLDER = Symbol.for('after-do.holder');

export function assertObject(target: unknown, caller: string): asserts target is object {
  if (isObject(target)) return;
  throw new TypeError(`${caller} needs a class or an object, but got ${typeName(target)}.`);
}

/** The object whose methods a target stands for. */
export function holderOf(target: unknown, caller: string): object {
  assertObject(target, caller);
  if (typeof target === 'function' && isObject(target.prototype)) return target.prototype;
  // A wrapper only shows its original's properties.
  return Object.getOwnPropertyDescriptor(target, HOLDER)?.value ?? unwrapped(target);
}
