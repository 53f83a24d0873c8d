// The name under which a hooked method can be called without its callbacks.
import { ALIAS_PREFIX } from '../core/members/members';
import {
  defineProperty,
  deleteProperty,
  hasOwn,
  isObject,
  toText,
} from '../core/platform/intrinsics';
import { type Slot, slotName } from './slot';

const nameFor = (slot: Slot): string => ALIAS_PREFIX + toText(slotName(slot));

/**
 * An accessor, so that code which scans a prototype for methods passes over it. It takes assignments
 * as a data property would. Returns whether it was added.
 */
export function addAlias(slot: Slot, source: { readonly method: unknown }): boolean {
  const { holder } = slot;
  const name = nameFor(slot);
  // An existing alias belongs to a second copy of this package, which hooked first, and so leads to the
  // real method.
  if (hasOwn(holder, name)) return false;
  let current = source;
  try {
    return defineProperty(holder, name, {
      get: () => current.method,
      set(this: unknown, value: unknown) {
        if (!isObject(this)) return;
        if (hasOwn(this, name)) current = { method: value };
        else
          defineProperty(this, name, {
            value,
            writable: true,
            enumerable: true,
            configurable: true,
          });
      },
      configurable: true,
    });
  } catch {
    return false; // A proxy that takes no new properties.
  }
}

export function removeAlias(slot: Slot): void {
  deleteProperty(slot.holder, nameFor(slot));
}
