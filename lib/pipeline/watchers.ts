// Notices the end of calls that finish through a Node-style callback or an iterator.
import {
  apply,
  type Callable,
  isObject,
  isSame,
  NativeProxy,
  NativeWeakMap,
  weakMapGet,
  weakMapSet,
} from '../core/platform/intrinsics';
import { copyOf, each, push } from '../core/platform/lists';
import { chain, isPlainPromise, rejected, derive, toPromise } from '../core/platform/promises';
import type { Properties } from '../core/platform/properties';
import { canOverlay, coveredMethod, overlay } from './overlay';
import { waitingRoom } from './waiting';

/** Runs the closing callbacks, then returns or throws `value`: at once, or as a promise. */
export type End = (failed: boolean, value: unknown) => unknown;

/** Tells how a promise ends without deriving another from it. Returns whether it can. */
export type WatchPromise = (
  promise: unknown,
  settled: (failed: boolean, value: unknown) => void,
) => boolean;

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

export function isWatchableIterator(value: unknown): value is Properties {
  if (!isObject(value) || typeof (value as Properties).next !== 'function') return false;
  return canOverlay(value, STEPS);
}

export function isAsyncIterator(iterator: object): boolean {
  return Symbol.asyncIterator in iterator;
}

/** Runs `ends` in order, starting at `from`. Each waits for the previous one, and gets any error from it. */
function endInTurn(ends: readonly End[], from: number, failed: boolean, value: unknown): unknown {
  for (let at = from; at < ends.length; at++) {
    try {
      const ended = ends[at](failed, value);
      if (ended === value || !isPlainPromise(ended)) continue;
      if (at === ends.length - 1) return ended;
      return chain(
        ended,
        () => endInTurn(ends, at + 1, failed, value),
        (error) => endInTurn(ends, at + 1, true, error),
      );
    } catch (error) {
      failed = true;
      value = error;
    }
  }
  if (failed) throw value;
  return value;
}

const wait = /* @__PURE__ */ waitingRoom<End>();

/** Iterators that a hook waits for. A hook may delay or fail a step, so steps return derived promises. */
const hooked = /* @__PURE__ */ new NativeWeakMap<object, true>();

/**
 * Calls `end` when the iterator ends. Returns false if too many calls wait for the iterator already. Pass
 * `watch` if `end` never delays or fails a step: each step then returns its original promise.
 */
export function watchIterator(iterator: Properties, end: End, watch?: WatchPromise): boolean {
  const isWaiting = wait(iterator, end, ({ take }) =>
    overlaySteps(iterator, (failed, value) => endInTurn(take(), 0, failed, value), watch),
  );
  if (isWaiting && !watch) weakMapSet(hooked, iterator, true);
  return isWaiting;
}

/**
 * Runs `handle` after a step whose original promise the caller holds. A new error from `handle` can't reach
 * the caller, so it becomes an unhandled rejection.
 */
function handleAlone(handle: (value: unknown) => unknown, failed: boolean, value: unknown): void {
  function report(error: unknown): void {
    if (!failed || !isSame(error, value)) void rejected(error);
  }
  try {
    const handled = handle(value);
    if (isPlainPromise(handled)) void derive(handled, () => {}, report);
  } catch (error) {
    report(error);
  }
}

/** Overlays `next`, `return` and `throw` until the iterator ends, so the caller keeps the same object. */
function overlaySteps(iterator: Properties, end: End, watch?: WatchPromise): void {
  const restorers: (() => void)[] = [];
  const finish: End = (failed, value) => {
    each(restorers, (restore) => restore());
    return end(failed, value);
  };
  const onError = (error: unknown): unknown => finish(true, error);
  const endWith = (step: unknown): unknown => {
    const value = (step as Partial<IteratorResult<unknown>> | undefined)?.value;
    const ended = finish(false, value);
    return ended !== value && isPlainPromise(ended) ? chain(ended, () => step) : step;
  };
  const onNext = (step: unknown): unknown =>
    isObject(step) && (step as Properties).done ? endWith(step) : step;
  // A handwritten `return` often gives no `done`, as no loop looks at it.
  const onReturn = (step: unknown): unknown =>
    isObject(step) && (step as Properties).done === false ? step : endWith(step);
  // Without a `return`, a loop that breaks would go unnoticed.
  const close = (value: unknown): unknown =>
    isAsyncIterator(iterator) ? toPromise({ done: true, value }) : { done: true, value };

  each(STEPS, (name) => {
    const covered = coveredMethod(iterator, name);
    const method = name === 'return' ? () => covered() ?? close : covered;
    if (typeof method() !== 'function') return;
    const onStep = name === 'return' ? onReturn : onNext;
    const settled = (failed: boolean, outcome: unknown): void =>
      handleAlone(failed ? onError : onStep, failed, outcome);
    function value(this: unknown, ...args: unknown[]): unknown {
      let step: unknown;
      try {
        step = apply(method(), this, args);
      } catch (error) {
        return onError(error);
      }
      if (!isPlainPromise(step)) return onStep(step);
      const isWatched = watch && !weakMapGet(hooked, iterator) && watch(step, settled);
      return isWatched ? step : chain(step, onStep, onError);
    }
    push(restorers, overlay(iterator, name, value));
  });
}
