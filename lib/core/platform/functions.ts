// What kind of function something is. Nothing here runs the function.
import {
  type Callable,
  construct,
  execute,
  getOwnPropertyDescriptor,
  hasOwn,
  isObject,
  ownKeys,
  sliceText,
  sourceText,
} from './intrinsics';
import { some } from './lists';
import { peek, type Properties } from './properties';

const NATIVE = /\{\s*\[native code\]\s*\}\s*$/;
const NO_METHOD = /^(?:async\b\s*)?(?:function\b|class\b|\(|[^\s({]+\s*=>)/;

function isWrittenAs(pattern: RegExp, fn: unknown): boolean {
  return typeof fn === 'function' && execute(pattern, sourceText(fn)) !== null;
}

export function isDeclaredClass(value: unknown): boolean {
  return isWrittenAs(/^class[\s{]/, value);
}

/** Also true of a wrapper that is disguised as an async function. */
export function isDeclaredAsync(fn: object): boolean {
  return (fn as Properties)[Symbol.toStringTag] === 'AsyncFunction';
}

/** A real `async` function, not a disguised wrapper: it never throws, and returns a fresh native promise. */
export function isTrulyAsync(fn: object): boolean {
  return isDeclaredAsync(fn) && sliceText(sourceText(fn), 0, 5) === 'async';
}

/** Also true of bound functions and proxies. */
export function isNative(fn: object): boolean {
  return execute(NATIVE, sliceText(sourceText(fn), -40)) !== null;
}

/**
 * Whether `fn` is written as a function, an arrow or a class, whose body may refer to it by name, as in
 * `function f() { f.cache = … }`. A method has no such name.
 */
export function canNameItself(fn: object): boolean {
  return isWrittenAs(NO_METHOD, fn) && !isNative(fn);
}

export function isConstructor(fn: Callable): boolean {
  const name = peek(fn, 'name');
  const isBound = typeof name === 'string' && sliceText(name, 0, 6) === 'bound ';
  // The test below throws for most methods, which is slow. A constructor is bound or has a prototype.
  if (!isBound && !hasOwn(fn, 'prototype')) return false;
  try {
    construct(Object, [], fn);
    return true;
  } catch {
    return false;
  }
}

export const isCapitalized = (name: unknown): boolean =>
  typeof name === 'string' && execute(/^_*\p{Lu}/u, name) !== null;

export function hasInstanceMembers(fn: object): boolean {
  const prototype = peek(fn, 'prototype');
  return isObject(prototype) && ownKeys(prototype).length > 1;
}

/** A class, or a function that is plainly written to be one. `key` is what it is held under. */
export function isClass(fn: unknown, key?: unknown): fn is Callable {
  if (typeof fn !== 'function' || !isObject(peek(fn, 'prototype'))) return false;
  const isNamedSo = isCapitalized(key) || isCapitalized(peek(fn, 'name'));
  return (
    hasInstanceMembers(fn) ||
    isDeclaredClass(fn) ||
    (isNamedSo && isWrittenAs(/\bthis\s*(?:[.[,);]|instanceof)|new\.target|\[native/, fn))
  );
}

/**
 * Whether an own property of `wrapper` holds `fn`. Sinon's and shimmer's wrappers hold their originals so.
 */
export function pointsAt(wrapper: object, fn: object): boolean {
  return some(ownKeys(wrapper), (key) => getOwnPropertyDescriptor(wrapper, key)?.value === fn);
}
