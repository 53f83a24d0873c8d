// Array helpers for code that runs during a call, where array methods and iterators may be hooked.
import { isSame, mapGet, mapSet, NativeMap } from './intrinsics';

const NativeArray = Array;

export const NONE: readonly never[] = [];

export function push<T>(list: T[], item: T): void {
  list[list.length] = item;
}

/** A copy with room for `extra` more items, which starts at `offset`. Growing an array later costs more. */
function widened<T>(list: ArrayLike<T>, extra: number, offset: number): T[] {
  const copy = new NativeArray<T>(list.length + extra);
  for (let index = 0; index < list.length; index++) copy[index + offset] = list[index];
  return copy;
}

export function copyOf<T>(list: ArrayLike<T>): T[] {
  return widened(list, 0, 0);
}

export function appended<T>(list: ArrayLike<T>, last: T): T[] {
  const longer = widened(list, 1, 0);
  longer[list.length] = last;
  return longer;
}

export function prepended<T>(first: T, list: ArrayLike<T>): T[] {
  const longer = widened(list, 1, 1);
  longer[0] = first;
  return longer;
}

export function reversed<T>(list: readonly T[]): T[] {
  const copy: T[] = [];
  for (let index = list.length; index > 0;) push(copy, list[--index]);
  return copy;
}

export function filtered<T>(list: readonly T[], keeps: (item: T) => boolean): T[] {
  const kept: T[] = [];
  for (let index = 0; index < list.length; index++) if (keeps(list[index])) push(kept, list[index]);
  return kept;
}

export function mapped<T, U>(list: readonly T[], change: (item: T) => U): U[] {
  const changed: U[] = [];
  for (let index = 0; index < list.length; index++) push(changed, change(list[index]));
  return changed;
}

export function each<T>(list: readonly T[], visit: (item: T) => void): void {
  for (let index = 0; index < list.length; index++) visit(list[index]);
}

export function some<T>(list: readonly T[], holds: (item: T) => boolean): boolean {
  for (let index = 0; index < list.length; index++) if (holds(list[index])) return true;
  return false;
}

export function areSame(one: readonly unknown[], other: readonly unknown[]): boolean {
  for (let index = 0; index < one.length && index < other.length; index++) {
    if (!isSame(one[index], other[index])) return false;
  }
  return one.length === other.length;
}

/** `make`, called once per key. */
export function memoized<K, V extends object>(make: (key: K) => V): (key: K) => V {
  let made: Map<K, V> | undefined;
  return (key) => {
    let value = made && mapGet(made, key);
    if (!value) mapSet((made ??= new NativeMap()), key, (value = make(key)));
    return value;
  };
}
