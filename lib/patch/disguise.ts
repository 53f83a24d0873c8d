// Makes a wrapper look like the function it replaces.
import {
  type Callable,
  construct,
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  type Key,
  ownKeys,
  setPrototypeOf,
  sliceText,
} from '../core/platform/intrinsics';
import { each } from '../core/platform/lists';
import { mirrorProperty, peek } from '../core/platform/properties';

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** reflect-metadata, if it is loaded, files what it knows under the function's identity. */
function copyMetadata(from: object, to: object): void {
  const api = Reflect as unknown as MetadataApi;
  each(api.getOwnMetadataKeys?.(from) ?? [], (key) =>
    api.defineMetadata(key, api.getOwnMetadata(key, from), to),
  );
}

export function isConstructor(fn: Callable): boolean {
  const name = peek(fn, 'name');
  const isBound = typeof name === 'string' && sliceText(name, 0, 6) === 'bound ';
  // The probe throws for most methods, which is slow; only these two kinds can pass it.
  if (!isBound && !hasOwn(fn, 'prototype')) return false;
  try {
    construct(Object, [], fn);
    return true;
  } catch {
    return false;
  }
}

/** A class, as opposed to a plain function: only its `prototype` is read-only. */
function isClass(fn: Callable): boolean {
  return getOwnPropertyDescriptor(fn, 'prototype')?.writable === false;
}

function copyProperty(from: object, to: object, key: Key): void {
  defineProperty(to, key, getOwnPropertyDescriptor(from, key)!);
}

export function disguise(wrapper: Callable, original: Callable): void {
  // The prototype gives async and generator functions their kind. A class also shows statics added later.
  const prototype = isClass(original) ? original : getPrototypeOf(original);
  if (getPrototypeOf(wrapper) !== prototype) setPrototypeOf(wrapper, prototype);
  if (hasOwn(wrapper, 'prototype') && !hasOwn(original, 'prototype')) {
    const value = (instance: unknown): boolean => instance instanceof original;
    defineProperty(wrapper, Symbol.hasInstance, { value });
  }
  each(ownKeys(original), (key) => {
    if (key === 'name' || key === 'length' || key === 'prototype') {
      copyProperty(original, wrapper, key);
    } else if (key !== 'arguments' && key !== 'caller') {
      mirrorProperty(original, wrapper, key);
    }
  });
  copyMetadata(original, wrapper);
}

/** What others put on the wrapper was meant for the method, and must outlive the wrapper. */
export function handBack(wrapper: Callable, original: Callable): void {
  each(ownKeys(wrapper), (key) => {
    const isDisguise = key === 'prototype' || key === Symbol.hasInstance || hasOwn(original, key);
    // An accessor that the original no longer has is one of our forwarders.
    if (!isDisguise && 'value' in getOwnPropertyDescriptor(wrapper, key)!) {
      copyProperty(wrapper, original, key);
    }
  });
  copyMetadata(wrapper, original);
}
