// Notices the end of calls that finish through a Node-style callback or an iterator.
import { apply, type Callable, isObject, NativeProxy } from '../core/platform/intrinsics';
import { copyOf, each, push } from '../core/platform/lists';
import { chain, isPlainPromise, toPromise } from '../core/platform/promises';
import type { Properties } from '../core/platform/properties';
import { canOverlay, overlay } from './overlay';
import { waitingRoom } from './waiting';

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

export function isWatchableIterator(value: unknown): value is Properties {
  if (!isObject(value) || typeof (value as Properties).next !== 'function') return false;
  return canOverlay(value, STEPS);
}

export function isAsyncIterator(iterator: object): boolean {
  return Symbol.asyncIterator in iterator;
}

/** Runs the ends from the index `from` on. Each waits for the one before, and hears of its failure. */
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

/** Returns false if too many calls wait for the iterator already. */
export function watchIterator(iterator: Properties, end: End): boolean {
  return wait(iterator, end, ({ take }) =>
    overlaySteps(iterator, (failed, value) => endInTurn(take(), 0, failed, value)),
  );
}

/** Puts watching steps on the iterator itself until it ends, so the caller keeps the very same object. */
function overlaySteps(iterator: Properties, end: End): void {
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
    const original = iterator[name] ?? (name === 'return' ? close : undefined);
    if (typeof original !== 'function') return;
    const onStep = name === 'return' ? onReturn : onNext;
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
