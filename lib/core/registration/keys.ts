// Which registration holds each `key` on each target.
import { defineProperty, type Key, mapDelete } from '../platform/intrinsics';
import { peek } from '../platform/properties';
import type { Handle } from './handle';

type Holders = WeakMap<object, Map<Key, Handle>>;

// `Symbol.for`, so that keys survive a hot reload that also loads this package anew.
const SHARED = Symbol.for('after-do.keys');

let holders: Holders | undefined;

function sharedHolders(): Holders {
  const value = (peek(globalThis, SHARED) as Holders | undefined) ?? new WeakMap();
  defineProperty(globalThis, SHARED, { value, configurable: true });
  return value;
}

/** Gives `key` to `handle`, removing its earlier registration. Returns a function that releases the key. */
export function takeKey(target: object, key: Key, handle: Handle): () => void {
  holders ??= sharedHolders();
  const byKey = holders.get(target) ?? new Map<Key, Handle>();
  byKey.get(key)?.remove();
  holders.set(target, byKey.set(key, handle));
  return () => void mapDelete(byKey, key);
}
