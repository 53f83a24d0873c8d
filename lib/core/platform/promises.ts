// Telling promises apart and deriving from them, whoever owns `Promise` and `then` at the time.
import {
  execute,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
  type Key,
  outOfLine,
  ownKeys,
  sourceText,
  uncurry,
} from './intrinsics';
import { mirrorProperty } from './properties';

type Reaction<In, Out> = ((value: In) => Out | Promise<Out>) | undefined;
type Then = <In, Out>(
  promise: Promise<In>,
  onValue: Reaction<In, Out>,
  onError?: Reaction<unknown, Out>,
) => Promise<Out>;

// The global may be zone.js's or Bluebird's; what an async function returns never is.
const NativePromise = (async () => {})().constructor as PromiseConstructor;
const nativePrototype = NativePromise.prototype;
const promiseSource = sourceText(NativePromise);

const firstThen = nativePrototype.then;
const thenAtLoad = uncurry<Then>(firstThen);
const resolveAs = uncurry<(realm: unknown, value: unknown) => Promise<unknown>>(
  NativePromise.resolve,
);

/** zone.js patches the native `then` to return a promise of its own class. */
const wasPatchedAtLoad = !(
  thenAtLoad(new NativePromise(() => {}), undefined) instanceof NativePromise
);

function isReplaced(): boolean {
  return Promise.prototype !== nativePrototype;
}

/** Makes a promise of the global class, without running a hook that a user has put on `Promise`. */
export function newPromise<T>(
  start: (resolve: (value: T) => void, reject: (error: unknown) => void) => void,
): Promise<T> {
  return new (isReplaced() ? Promise : NativePromise)<T>(start);
}

/** Whether `prototype` is the native `Promise.prototype` of any realm. */
function isNativePrototype(prototype: object): boolean {
  if (prototype === nativePrototype) return true;
  if (prototype === Promise.prototype) return false; // zone.js's class fakes the native source text.
  const owner: unknown = getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && sourceText(owner) === promiseSource;
}

/**
 * Whether `value` is a real promise, rather than a proxy or `Object.create(Promise.prototype)`, which have
 * the same prototype. `Promise.resolve` returns only a real promise unchanged.
 */
function isGenuine(value: object, { constructor }: object): boolean {
  const resolved = resolveAs(constructor, value);
  if (resolved !== value) silence(resolved);
  return resolved === value;
}

const passesAsPlain = /* @__PURE__ */ outOfLine((value: { then?: unknown }): boolean => {
  const prototype = getPrototypeOf(value) as Promise<unknown> | null;
  if (prototype === null || (prototype !== nativePrototype && !('then' in value))) return false;
  if (isNativePrototype(prototype)) {
    return value.then === prototype.then && isGenuine(value, prototype);
  }
  return prototype === Promise.prototype && value.then === prototype.then;
});

function isPlainObjectPromise(value: object): boolean {
  try {
    // Prototype checks rule out nearly all objects, and cost far less than looking for a `then`.
    const mayBe =
      value instanceof Promise ||
      !(value instanceof Object) ||
      (Promise !== NativePromise && value instanceof NativePromise);
    return mayBe && passesAsPlain(value);
  } catch {
    return false; // A revoked or hostile proxy.
  }
}

/**
 * Whether `value` is a native promise of any realm, or a direct instance of the global `Promise`. Subclasses
 * and promises with their own `then` don't count, since calling their `then` may start work.
 */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && value !== null && isPlainObjectPromise(value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  try {
    return isObject(value) && typeof (value as PromiseLike<unknown>).then === 'function';
  } catch {
    return false;
  }
}

/**
 * Calls the current `promise.then`, which zone.js may have patched to propagate its zone, and converts the
 * result to the class of `promise`.
 */
const thenInOwnClass: Then = (promise, onValue, onError) => {
  const derived = promise.then(onValue, onError);
  if (getPrototypeOf(derived) === getPrototypeOf(promise)) return derived;
  const Class = promise.constructor as PromiseConstructor;
  return new Class((resolve, reject) => void derived.then(resolve, reject));
};

/** `promise.then(onValue, onError)`, with a result of the same class. */
// Not named `then`: a module that exports one is a thenable, and `await import()` would call it.
export const derive: Then = (promise, onValue, onError) =>
  wasPatchedAtLoad || isReplaced() || !(promise instanceof NativePromise)
    ? thenInOwnClass(promise, onValue, onError)
    : thenAtLoad(promise, onValue, onError);

/**
 * Makes `value` safe to resolve a promise with. Resolving with a promise calls its `then`, so if `then` has
 * been hooked, this returns a thenable that calls the original `then`.
 */
export function unhooked<T>(value: T | Promise<T>): T | Promise<T> {
  if (!isPlainPromise(value) || value.then === firstThen) return value;
  const adopt = (resolve: Reaction<unknown, void>, reject: Reaction<unknown, void>): unknown =>
    derive(value, resolve, reject);
  return { then: adopt } as unknown as Promise<T>;
}

/** `then`, for reactions that may return promises. */
export const chain: Then = (promise, onValue, onError) =>
  derive(
    promise,
    onValue && ((value) => unhooked(onValue(value))),
    onError && ((error) => unhooked(onError(error))),
  );

export function toPromise(value: unknown): Promise<unknown> {
  return isPlainPromise(value) ? value : newPromise((resolve) => resolve(value));
}

export function rejected(error: unknown): Promise<never> {
  return newPromise((_, reject) => reject(error));
}

function inClass<T>(Class: PromiseConstructor, promise: Promise<T>): Promise<T> {
  if (getPrototypeOf(promise) === Class.prototype) return promise;
  return standingFor(
    promise,
    new Class((resolve, reject) => void derive(promise, resolve, reject)),
  );
}

/** Converts a promise to the global class, which may be zone.js's or Bluebird's. */
export function toGlobal<T>(promise: Promise<T>): Promise<T> {
  return isReplaced() ? inClass(Promise, promise) : promise;
}

/** Converts a promise to the native class, which is what an async function returns. */
export function toNative<T>(promise: Promise<T>): Promise<T> {
  return isReplaced() ? inClass(NativePromise, promise) : promise;
}

/**
 * Whether `key` looks like a promise library's internal state, such as `_bitField` or `0`. Libraries add some
 * of these properties lazily, so a new promise may not have them yet.
 */
function isLibraryState(promise: object, key: Key): boolean {
  return (
    typeof key === 'string' &&
    execute(/^[_\d]/, key) !== null &&
    !isNativePrototype(getPrototypeOf(promise) ?? nativePrototype)
  );
}

/** Gives `derived` the own properties of the promise it stands in for, such as `cancel`. */
export function standingFor<T>(original: object, derived: Promise<T>): Promise<T> {
  const keys = ownKeys(original);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    // A key that `derived` already has is the runtime's bookkeeping, or `then`.
    if (key in derived || (isReplaced() && isLibraryState(original, key))) continue;
    mirrorProperty(original, derived, key);
  }
  return derived;
}

/** Calls `onError` if a real promise rejects. Other thenables are ignored: their `then` may start work. */
export function watch(thenable: PromiseLike<unknown>, onError: (error: unknown) => void): void {
  try {
    if (isPlainPromise(thenable)) derive(thenable, undefined, onError);
    else if (!wasPatchedAtLoad || thenable instanceof NativePromise) {
      thenAtLoad(thenable as Promise<unknown>, undefined, onError);
    }
  } catch {
    // Not a real promise.
  }
}

/** Marks a promise as handled, where its outcome is reported some other way. */
export function silence(thenable: PromiseLike<unknown>): void {
  watch(thenable, () => {});
}
