import {
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  type Key,
  setProperty,
} from './intrinsics';

export type Properties = Record<Key, unknown>;

/** The descriptor that `object` has or inherits. */
export function findDescriptor(object: object | null, key: Key): PropertyDescriptor | undefined {
  for (let owner = object; owner !== null; owner = getPrototypeOf(owner)) {
    const descriptor = getOwnPropertyDescriptor(owner, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** Reads a data property, own or inherited, and never runs a getter. */
export function peek(object: object, key: Key): unknown {
  return findDescriptor(object, key)?.value;
}

/** Whether `object` is the `prototype` of a class. */
export function isClassPrototype(object: object): boolean {
  const owner: unknown = getOwnPropertyDescriptor(object, 'constructor')?.value;
  return typeof owner === 'function' && peek(owner, 'prototype') === object;
}

/** Shows a property of `source` on `standIn`. One that can change is forwarded, so both stay in step. */
export function mirrorProperty(source: object, standIn: object, key: Key): void {
  const descriptor = getOwnPropertyDescriptor(source, key)!;
  const assignable = descriptor.writable || descriptor.set !== undefined;
  if (!assignable && descriptor.get === undefined) {
    defineProperty(standIn, key, descriptor);
    return;
  }
  function set(this: object, value: unknown): void {
    // A subclass of the stand-in gets a property of its own, as it would from the source.
    setProperty(source, key, value, this === standIn ? source : this);
  }
  defineProperty(standIn, key, {
    get: () => (source as Properties)[key],
    set: assignable ? set : undefined,
    enumerable: descriptor.enumerable,
    configurable: true,
  });
}
