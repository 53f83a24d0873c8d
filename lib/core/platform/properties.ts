// Reads and copies properties by their descriptors, so that no getter runs.
import {
  defineProperty,
  deleteProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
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

/** Reads a property as the program would, and gives `undefined` if that throws. */
export function read(object: object, key: Key): unknown {
  try {
    return (object as Properties)[key];
  } catch {
    return undefined;
  }
}

const PROBE = '__after_do_probe';

/**
 * Returns `look()`, called while `object` has a temporary property, or `false` if that can't be added. The
 * property is an accessor, since a web storage refuses accessors but would store a value.
 */
function withProbe(object: object, look: () => boolean): boolean {
  try {
    if (!defineProperty(object, PROBE, { get: look, configurable: true })) return false;
    const seen = look();
    deleteProperty(object, PROBE);
    return seen;
  } catch {
    return false;
  }
}

/** Whether `object` stores new properties as strings, as `localStorage` and an element's `dataset` do. */
export function storesText(object: object): boolean {
  const isPlatformObject = typeof peek(object, Symbol.toStringTag) === 'string';
  return isPlatformObject && !withProbe(object, () => true);
}

/** Whether the two are one object, or one is a proxy of the other. */
export function isSameObject(one: object, other: object): boolean {
  return one === other || withProbe(one, () => hasOwn(other, PROBE));
}

/** Whether `object` is the `prototype` of a class. */
export function isClassPrototype(object: object): boolean {
  const owner: unknown = getOwnPropertyDescriptor(object, 'constructor')?.value;
  return typeof owner === 'function' && peek(owner, 'prototype') === object;
}

/**
 * Copies a property from `source` to `standIn`. A writable property or an accessor is forwarded to `source`
 * instead, so that both objects stay in step.
 */
export function mirrorProperty(source: object, standIn: object, key: Key): void {
  const descriptor = getOwnPropertyDescriptor(source, key)!;
  const assignable = descriptor.writable || descriptor.set !== undefined;
  if (!assignable && descriptor.get === undefined) {
    defineProperty(standIn, key, descriptor);
    return;
  }
  function set(this: object, value: unknown): void {
    // Assigning through a subclass of `standIn` gives the subclass its own property, as with `source`.
    setProperty(source, key, value, this === standIn ? source : this);
  }
  defineProperty(standIn, key, {
    get: () => (source as Properties)[key],
    set: assignable ? set : undefined,
    enumerable: descriptor.enumerable,
    configurable: true,
  });
}
