// Makes a wrapper look like the function that it replaces, and keeps the two in step.
import {
  canNameItself,
  hasInstanceMembers,
  isCapitalized,
  isConstructor,
} from '../core/platform/functions';
import {
  type Callable,
  createObject,
  defineProperty,
  getOwnPropertyDescriptor,
  getProperty,
  getPrototypeOf,
  hasOwn,
  type Key,
  NativeProxy,
  ownKeys,
  setProperty,
  setPrototypeOf,
} from '../core/platform/intrinsics';
import { each } from '../core/platform/lists';
import { privateSlot } from '../core/platform/private-slot';
import { isClassPrototype, mirrorProperty, peek } from '../core/platform/properties';
import { isStub } from './foreign';
import type { Slot } from './slot';

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Copies the entries of reflect-metadata, if it is loaded, since they are keyed by function identity. */
export function copyMetadata(from: object, to: object): void {
  const api = Reflect as unknown as MetadataApi;
  each(api.getOwnMetadataKeys?.(from) ?? [], (key) =>
    api.defineMetadata(key, api.getOwnMetadata(key, from), to),
  );
}

const functionPrototype = Function.prototype;

/** A class, or a function that is written to be called with `new`. */
function isMeantForNew(fn: Callable, { holder, key }: Slot): boolean {
  const descriptor = getOwnPropertyDescriptor(fn, 'prototype');
  if (!descriptor || !isConstructor(fn)) return false;
  if (!descriptor.writable) return true;
  if (isClassPrototype(holder)) return false;
  return hasInstanceMembers(fn) || isCapitalized(key) || isCapitalized(peek(fn, 'name'));
}

/**
 * Whether the wrapper must be a proxy of `fn`. A constructor needs one to share a reassigned `prototype`. An
 * async or generator function needs one to share properties that are added later: `bridgeTo` would change its
 * `Object.getPrototypeOf`, by which programs recognise these functions.
 */
export function needsProxy(fn: Callable, slot: Slot): boolean {
  return isMeantForNew(fn, slot) || (getPrototypeOf(fn) !== functionPrototype && canNameItself(fn));
}

/**
 * `call` and `apply`, to be placed ahead of the proxy in a wrapper's prototype chain. Looking them up through
 * the proxy would add 25 ns to each `fn.call(…)`.
 */
const CALLING: PropertyDescriptorMap = {};
each(['call', 'apply'] as const, (key) => {
  CALLING[key] = {
    get: () => functionPrototype[key],
    set(this: object, value: unknown) {
      defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
    },
  };
});

/** A `toString` for the wrapper, since programs send a function's text to workers and browsers. */
export const textOf = (original: Callable) => (): string => original.toString();

/** A prototype for the wrapper, through which it reads and writes what the original gains later. */
function bridgeTo(original: Callable, wrapper: Callable): object {
  const proxy = new NativeProxy(original, {
    set(_, key, value, receiver): boolean {
      if (receiver !== wrapper) return setProperty(original, key, value, receiver);
      if (!setProperty(original, key, value)) return false;
      if (hasOwn(original, key)) mirrorProperty(original, wrapper, key);
      return true;
    },
  });
  const toString = { value: textOf(original), writable: true, configurable: true };
  return createObject(proxy, { ...CALLING, toString });
}

/** Gives the function that a holder inherits at that moment. */
type Inherited = () => Callable;

/**
 * A prototype through which the wrapper reads the inherited function's properties. Writes stay on the
 * wrapper.
 */
function viewOf(inherited: Inherited): object {
  const proxy = new NativeProxy(
    {},
    {
      get: (_, key, receiver) => getProperty(inherited(), key, receiver),
      has: (_, key) => key in inherited(),
      getPrototypeOf: inherited,
    },
  );
  return createObject(proxy, CALLING);
}

function prototypeFor(wrapper: Callable, original: Callable, inherited?: Inherited): object | null {
  const kind = getPrototypeOf(original);
  const isClass = getOwnPropertyDescriptor(original, 'prototype')?.writable === false;
  if (!isClass && (kind !== functionPrototype || !canNameItself(original))) return kind;
  // What is put on a subclass's wrapper must not reach the parent's method.
  return inherited ? viewOf(inherited) : bridgeTo(original, wrapper);
}

/** Forwards `wrapper[key]` to the inherited function, looked up on each access since it may be replaced. */
function mirrorInherited(inherited: Inherited, wrapper: Callable, key: Key): void {
  defineProperty(wrapper, key, {
    get: () => getProperty(inherited(), key),
    set(this: object, value: unknown) {
      if (this === wrapper && hasOwn(inherited(), key)) setProperty(inherited(), key, value);
      else
        defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
    },
    enumerable: getOwnPropertyDescriptor(inherited(), key)!.enumerable,
    configurable: true,
  });
}

function copyProperty(from: object, to: object, key: Key): void {
  defineProperty(to, key, getOwnPropertyDescriptor(from, key)!);
}

/** The `prototype` that a wrapper and its original last agreed on. */
const agreed = privateSlot<{ prototype: unknown }>();

/**
 * Copies a newly assigned `prototype` from either function to the other. The assignment can't be
 * intercepted, so this runs at `new` and on removal.
 */
export function sharePrototype(wrapper: Callable, original: Callable): void {
  const last = agreed.get(wrapper);
  if (!last) return;
  last.prototype = (wrapper.prototype === last.prototype ? original : wrapper).prototype;
  setProperty(wrapper, 'prototype', last.prototype);
  setProperty(original, 'prototype', last.prototype);
}

export function disguise(wrapper: Callable, original: Callable, inherited?: Inherited): void {
  if (hasOwn(wrapper, 'prototype') && !hasOwn(original, 'prototype')) {
    const value = (instance: unknown): boolean => instance instanceof original;
    defineProperty(wrapper, Symbol.hasInstance, { value });
  }
  // An inherited stub's properties, such as `restore`, are exposed only through the wrapper's prototype. As
  // own keys, they would remain after the stub is removed.
  const isOnStub = inherited !== undefined && isStub(original);
  each(ownKeys(original), (key) => {
    if (key === 'name' || key === 'length' || key === 'prototype') {
      copyProperty(original, wrapper, key);
      if (key === 'prototype') agreed.set(wrapper, { prototype: original.prototype });
    } else if (key !== 'arguments' && key !== 'caller') {
      if (!inherited) mirrorProperty(original, wrapper, key);
      else if (!isOnStub) mirrorInherited(inherited, wrapper, key);
    }
  });
  const prototype = isOnStub ? viewOf(inherited) : prototypeFor(wrapper, original, inherited);
  if (prototype !== functionPrototype) setPrototypeOf(wrapper, prototype);
}

/** Moves the properties that others have put on the wrapper to the original, before the wrapper goes. */
export function handBack(wrapper: Callable, original: Callable): void {
  each(ownKeys(wrapper), (key) => {
    const isDisguise = key === 'prototype' || key === Symbol.hasInstance || hasOwn(original, key);
    // Skip accessors: they are our forwarders to properties that the original has since lost.
    if (!isDisguise && 'value' in getOwnPropertyDescriptor(wrapper, key)!) {
      copyProperty(wrapper, original, key);
    }
  });
  sharePrototype(wrapper, original);
  copyMetadata(wrapper, original);
}
