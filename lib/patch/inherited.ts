// An inherited member is patched by first giving the holder forwarders to it, which can then be
// wrapped like any own function.
import {
  apply,
  type Callable,
  defineProperty,
  deleteProperty,
  getOwnPropertyDescriptor,
  getProperty,
  getPrototypeOf,
  setProperty,
} from '../core/platform/intrinsics';
import { privateSlot } from '../core/platform/private-slot';
import {
  findDescriptor,
  isClassPrototype,
  type Properties,
  storesText,
} from '../core/platform/properties';
import type { Part, Slot } from './slot';

const forwarders = privateSlot<true>();

export function isForwarder(fn: unknown): boolean {
  return typeof fn === 'function' && forwarders.get(fn) === true;
}

export function inheritedFunction({ holder, key, part }: Slot): Callable {
  return findDescriptor(getPrototypeOf(holder), key)?.[part] as Callable;
}

/** Calls what the holder inherits at that moment, so that later patches of the parent count. */
function forwarder({ holder, key }: Slot, part: Part): Callable {
  const forward = {
    value(this: unknown): unknown {
      return apply((getPrototypeOf(holder) as Properties)[key] as Callable, this, arguments);
    },
    get(this: unknown): unknown {
      return getProperty(getPrototypeOf(holder)!, key, this);
    },
    set(this: unknown, value: unknown): void {
      setProperty(getPrototypeOf(holder)!, key, value, this);
    },
  }[part];
  forwarders.set(forward, true);
  return forward;
}

export function addForwarders(slot: Slot): void {
  const { holder, key, part } = slot;
  const inherited = findDescriptor(holder, key)!;
  // An instance must not gain a key in Object.keys or JSON.
  const flags = {
    configurable: true,
    enumerable: inherited.enumerable && isClassPrototype(holder),
  };
  const descriptor: PropertyDescriptor = flags;
  if (part === 'value') {
    descriptor.value = forwarder(slot, 'value');
    descriptor.writable = inherited.writable;
  } else {
    descriptor.get = inherited.get && forwarder(slot, 'get');
    descriptor.set = inherited.set && forwarder(slot, 'set');
  }
  try {
    if (!storesText(holder)) defineProperty(holder, key, descriptor);
  } catch {
    // A proxy's trap threw. The slot stays empty, so `Patch#install` throws a `NotHookableError`.
  }
}

/** Lets the member be inherited again, unless the other half of an accessor is still patched. */
export function dropIdleForwarders({ holder, key }: Slot): void {
  const own = getOwnPropertyDescriptor(holder, key);
  const isIdle = (fn: unknown): boolean => fn === undefined || isForwarder(fn);
  if (
    own &&
    (isForwarder(own.value) || (!('value' in own) && isIdle(own.get) && isIdle(own.set)))
  ) {
    deleteProperty(holder, key);
  }
}
