// Reads and writes the place where a function lives.
import { methodLabel } from '../core/errors/naming';
import {
  type Callable,
  defineProperty,
  getOwnPropertyDescriptor,
  type Key,
  toText,
} from '../core/platform/intrinsics';
import { read } from '../core/platform/properties';
import { syncBuiltinExports } from './builtin-exports';
import { plainPropertyAt } from './plain-property';

export type Part = 'value' | 'get' | 'set';

/** A place where a function lives: a method, or one half of an accessor. */
export interface Slot {
  readonly holder: object;
  readonly key: Key;
  readonly part: Part;
  /** The label given by a group such as `AfterDo.all(…)`, for a holder that has no useful name. */
  readonly label?: string;
}

/** The name by which users select the slot: `bark`, `set age`. */
export function slotName({ key, part }: Pick<Slot, 'key' | 'part'>): Key {
  return part === 'value' ? key : `${part} ${toText(key)}`;
}

export function slotLabel(slot: Slot): string {
  return slot.label ?? methodLabel(slot.holder, slotName(slot));
}

/**
 * While reads or writes of a method's property are hooked too, the property is an accessor, and the method is
 * stored in the `PlainProperty` that this returns.
 */
function movedValue({ holder, key, part }: Slot): { value: unknown } | undefined {
  return part === 'value' ? plainPropertyAt(holder, key) : undefined;
}

export function ownFunction(slot: Slot): Callable | undefined {
  const value: unknown =
    getOwnPropertyDescriptor(slot.holder, slot.key)?.[slot.part] ?? movedValue(slot)?.value;
  return typeof value === 'function' ? (value as Callable) : undefined;
}

/** Changes the function alone, so the descriptor's flags stay. Returns whether that worked. */
export function put(slot: Slot, fn: Callable): boolean {
  const moved = movedValue(slot);
  try {
    if (moved) moved.value = fn;
    else defineProperty(slot.holder, slot.key, { [slot.part]: fn });
  } catch {
    return false; // A proxy's trap threw.
  }
  syncBuiltinExports(slot.holder);
  return ownFunction(slot) === fn;
}

/** Like `put`, but also `false` if the holder is a proxy that goes on returning the old function. */
export function putVisibly(slot: Slot, fn: Callable): boolean {
  if (slot.part !== 'value' || movedValue(slot)) return put(slot, fn);
  const before = read(slot.holder, slot.key);
  return put(slot, fn) && (before === undefined || read(slot.holder, slot.key) !== before);
}
