import {
  type Callable,
  getOwnPropertyDescriptor,
  type Key,
  toText,
} from '../core/platform/intrinsics';

export type Part = 'value' | 'get' | 'set';

/** A place where a function lives: a method, or one half of an accessor. */
export interface Slot {
  readonly holder: object;
  readonly key: Key;
  readonly part: Part;
}

/** The name by which users select the slot: `bark`, `set age`. */
export function slotName({ key, part }: Pick<Slot, 'key' | 'part'>): Key {
  return part === 'value' ? key : `${part} ${toText(key)}`;
}

export function ownFunction({ holder, key, part }: Slot): Callable | undefined {
  const value: unknown = getOwnPropertyDescriptor(holder, key)?.[part];
  return typeof value === 'function' ? (value as Callable) : undefined;
}
