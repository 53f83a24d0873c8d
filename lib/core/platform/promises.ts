import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
  ownKeys,
  sourceText,
  uncurry,
} from './intrinsics';
import { each } from './lists';
import { mirrorProperty, type Properties } from './properties';

type Reaction<In, Out> = ((value: In) => Out | Promise<Out>) | undefined;

// The global may be a polyfill; what an async function returns never is.
const NativePromise = (async () => {})().constructor as PromiseConstructor;
const promisePrototype = NativePromise.prototype;
const promiseSource = sourceText(NativePromise);

export const then = uncurry<
  <In, Out>(
    promise: Promise<In>,
    onValue: Reaction<In, Out>,
    onError?: Reaction<unknown, Out>,
  ) => Promise<Out>
>(promisePrototype.then);

const resolveAs = uncurry<(realm: unknown, value: unknown) => Promise<unknown>>(
  NativePromise.resolve,
);

export function isDeclaredAsync(fn: object): boolean {
  return (fn as Properties)[Symbol.toStringTag] === 'AsyncFunction';
}

function isPromisePrototype(prototype: object): boolean {
  if (prototype === promisePrototype) return true;
  const owner: unknown = getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && sourceText(owner) === promiseSource;
}

/** A proxy or a bare heir has the prototype too, but `Promise.resolve` hands back only the real thing. */
function isGenuine(value: object, { constructor }: object): boolean {
  const resolved = resolveAs(constructor, value);
  if (resolved !== value) silence(resolved);
  return resolved === value;
}

/** A promise of any realm that is no subclass and has no `then` of its own, so waiting for it starts nothing. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  try {
    if (!('then' in value)) return false;
    const prototype = getPrototypeOf(value) as Promise<unknown> | null;
    if (prototype === null || !isPromisePrototype(prototype)) return false;
    return value.then === prototype.then && isGenuine(value, prototype);
  } catch {
    return false; // A revoked or hostile proxy.
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  try {
    return isObject(value) && typeof (value as PromiseLike<unknown>).then === 'function';
  } catch {
    return false;
  }
}

export function toPromise(value: unknown): Promise<unknown> {
  return isPlainPromise(value) ? value : new NativePromise((resolve) => resolve(value));
}

async function rejected(error: unknown): Promise<never> {
  throw error;
}

/** Runs `work` at once, and gives its outcome as a promise, even a throw. */
export function promising(work: () => unknown): Promise<unknown> {
  try {
    return toPromise(work());
  } catch (error) {
    return rejected(error);
  }
}

/** Resolving with a promise calls its `then`, which may be hooked. This stand-in calls the original. */
export function unhooked<T>(value: T | Promise<T>): T | Promise<T> {
  if (!isPlainPromise(value)) return value;
  const adopt = (resolve: Reaction<unknown, void>, reject: Reaction<unknown, void>): unknown =>
    then(value, resolve, reject);
  return { then: adopt } as unknown as Promise<T>;
}

/** `promise.then(onValue, onError)`. */
export function chain<In, Out>(
  promise: Promise<In>,
  onValue: Reaction<In, Out>,
  onError?: Reaction<unknown, Out>,
): Promise<Out> {
  return then(
    promise,
    onValue && ((value) => unhooked(onValue(value))),
    onError && ((error) => unhooked(onError(error))),
  );
}

/** Gives `derived` the own properties of the promise it stands in for, such as `cancel`. */
export function standingFor<T>(original: object, derived: Promise<T>): Promise<T> {
  // Keys that it has already are the runtime's bookkeeping, or its own `then`.
  each(ownKeys(original), (key) => key in derived || mirrorProperty(original, derived, key));
  return derived;
}

/** Hears of a real promise's rejection. Other thenables are left alone, since their `then` may start work. */
export function watch(thenable: PromiseLike<unknown>, onError: (error: unknown) => void): void {
  try {
    then(thenable as Promise<unknown>, undefined, onError);
  } catch {
    // Not a real promise.
  }
}

/** For a promise whose outcome is reported some other way. */
export function silence(thenable: PromiseLike<unknown>): void {
  watch(thenable, () => {});
}
