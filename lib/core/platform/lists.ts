// Array helpers for code that runs during a call, where array methods and iterators may be hooked, and
// Array.prototype may have indexes of its own.
import { defineProperty, isSame, mapGet, mapSet, NativeMap, uncurry } from './intrinsics';

export const NONE: readonly never[] = [];

const spliced = uncurry<<T>(list: readonly T[], at: number, removing: 0, ...items: T[]) => T[]>(
  Array.prototype.toSpliced,
);

export const reversed = uncurry<<T>(list: readonly T[]) => T[]>(Array.prototype.toReversed);

export function push<T>(list: T[], value: T): void {
  const { length } = list;
  if (!(length in list)) list[length] = value;
  else
    defineProperty(list, length, { value, writable: true, enumerable: true, configurable: true });
}

export function copyOf<T>(list: readonly T[]): T[] {
  return spliced(list, 0, 0);
}

export function appended<T>(list: readonly T[], last: T): T[] {
  return spliced(list, list.length, 0, last);
}

export function prepended<T>(first: T, list: readonly T[]): T[] {
  return spliced(list, 0, 0, first);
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

export function flatMapped<T, U>(list: readonly T[], change: (item: T) => readonly U[]): U[] {
  const all: U[] = [];
  each(list, (item) => each(change(item), (part) => push(all, part)));
  return all;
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
