// Notices the end of calls that finish through a Node-style callback or an iterator.
import {
  type AnyFunction,
  apply,
  type Callable,
  defineProperty,
  deleteProperty,
  getOwnPropertyDescriptor,
  isExtensible,
  isObject,
  type Key,
  NativeProxy,
} from '../core/platform/intrinsics';
import { copyOf, each, push, some } from '../core/platform/lists';
import { chain, isPlainPromise, toPromise } from '../core/platform/promises';
import type { Properties } from '../core/platform/properties';

/** Runs the closing callbacks, then returns or throws `value`: at once, or as a promise. */
export type End = (failed: boolean, value: unknown) => unknown;

/** The arguments, with the trailing callback replaced by one that ends the call first. */
export function watchCallback(args: readonly unknown[], end: End): unknown[] {
  const callback = args[args.length - 1] as Callable;
  function onCall(_: unknown, self: unknown, outcome: unknown[]): unknown {
    const argument = (index: number): unknown =>
      index < outcome.length ? outcome[index] : undefined;
    const failed = !!argument(0);
    const value = argument(failed ? 0 : 1);
    const deliver = (): unknown => apply(callback, self, outcome);
    // Nobody could catch a throw here, so a hook's failure goes where the caller looks for errors.
    const deliverError = (error: unknown): unknown =>
      failed && error === value ? deliver() : apply(callback, self, [error]);
    let ended: unknown;
    try {
      ended = end(failed, value);
    } catch (error) {
      return deliverError(error);
    }
    return ended !== value && isPlainPromise(ended)
      ? void chain(ended, deliver, deliverError)
      : deliver();
  }
  const watched = copyOf(args);
  watched[watched.length - 1] = new NativeProxy(callback, { apply: onCall });
  return watched;
}

const STEPS = ['next', 'return', 'throw'] as const;

/** Puts a function in place of an object's method, as an own property. Returns a function to take it off. */
export function overlay(object: object, key: Key, value: AnyFunction): () => void {
  const own = getOwnPropertyDescriptor(object, key);
  defineProperty(object, key, { value, writable: true, configurable: true });
  return () => {
    if ((object as Properties)[key] !== value) return;
    if (own) defineProperty(object, key, own);
    else deleteProperty(object, key);
  };
}

export function canOverlay(object: object, keys: readonly Key[]): boolean {
  const isLocked = (key: Key): boolean =>
    getOwnPropertyDescriptor(object, key)?.configurable === false;
  return isExtensible(object) && !some(keys, isLocked);
}

export function isWatchableIterator(value: unknown): value is Properties {
  if (!isObject(value) || typeof (value as Properties).next !== 'function') return false;
  return canOverlay(value, STEPS);
}

export function isAsyncIterator(iterator: object): boolean {
  return Symbol.asyncIterator in iterator;
}

/** Puts watching steps on the iterator itself until it ends, so the caller keeps the very same object. */
export function watchIterator(iterator: Properties, end: End): void {
  const restorers: (() => void)[] = [];
  const finish: End = (failed, value) => {
    each(restorers, (restore) => restore());
    return end(failed, value);
  };
  const onError = (error: unknown): unknown => finish(true, error);
  const onStep = (step: unknown): unknown => {
    if (!isObject(step) || !(step as IteratorResult<unknown>).done) return step;
    const { value } = step as IteratorResult<unknown>;
    const ended = finish(false, value);
    return ended !== value && isPlainPromise(ended) ? chain(ended, () => step) : step;
  };
  // Without a `return`, a loop that breaks would go unnoticed.
  const close = (value: unknown): unknown =>
    isAsyncIterator(iterator) ? toPromise({ done: true, value }) : { done: true, value };

  each(STEPS, (name) => {
    const original = iterator[name] ?? (name === 'return' ? close : undefined);
    if (typeof original !== 'function') return;
    function value(this: unknown, ...args: unknown[]): unknown {
      let step: unknown;
      try {
        step = apply(original as Callable, this, args);
      } catch (error) {
        return onError(error);
      }
      return isPlainPromise(step) ? chain(step, onStep, onError) : onStep(step);
    }
    push(restorers, overlay(iterator, name, value));
  });
}
