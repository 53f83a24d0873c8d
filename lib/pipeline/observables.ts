// Notices the end of an Observable's first subscription, without subscribing.
import { apply, type Callable, isObject } from '../core/platform/intrinsics';
import { each, mapped } from '../core/platform/lists';
import type { Properties } from '../core/platform/properties';
import { overlay } from './watchers';

/** Told once how a stream has ended. It does not throw. */
export type Ended = (failed: boolean, error?: unknown) => void;

const ENDINGS = ['error', 'complete', 'unsubscribe'] as const;

function callMethod(object: unknown, name: string, args: ArrayLike<unknown>): unknown {
  const method = (object as Properties | undefined)?.[name];
  return typeof method === 'function' ? apply(method as Callable, object, args) : undefined;
}

/** Tells `ended` before any of these methods runs, and then takes itself off the object. */
function endBefore(object: Properties, names: readonly string[], ended: Ended): () => void {
  const restorers = mapped(names, (name) =>
    overlay(object, name, (...args: unknown[]) => {
      restore();
      ended(name === 'error', args[0]);
      return callMethod(object, name, args);
    }),
  );
  const restore = (): void => each(restorers, (one) => one());
  return restore;
}

/** RxJS's operators pass a Subscriber. A source stops when that one is closed, so it must get the same. */
function isSubscriber(value: unknown): value is Properties {
  const { add, unsubscribe, error } = Object(value) as Properties;
  return (
    typeof add === 'function' && typeof unsubscribe === 'function' && typeof error === 'function'
  );
}

function watchingObserver(args: readonly unknown[], ended: Ended): object {
  const isGiven = isObject(args[0]) && typeof args[0] !== 'function';
  const observer = (
    isGiven ? args[0] : { next: args[0], error: args[1], complete: args[2] }
  ) as Properties;
  return {
    start: (...given: unknown[]) => callMethod(observer, 'start', given),
    next: (...given: unknown[]) => callMethod(observer, 'next', given),
    error(error: unknown): unknown {
      ended(true, error);
      // An Observable reports what its observer throws as it does an error without a handler.
      if (typeof observer.error !== 'function') throw error;
      return callMethod(observer, 'error', [error]);
    },
    complete(...given: unknown[]): unknown {
      ended(false);
      return callMethod(observer, 'complete', given);
    },
  };
}

export function watchObservable(observable: Properties, ended: Ended): void {
  const restore = overlay(observable, 'subscribe', function (this: unknown, ...args: unknown[]) {
    restore();
    let isOver = false;
    let leave = (): void => {};
    const end: Ended = (failed, error) => {
      isOver = true;
      leave();
      ended(failed, error);
    };
    const first = args[0];
    if (isSubscriber(first) && first.closed) end(false);
    else if (isSubscriber(first)) leave = endBefore(first, ENDINGS, end);
    try {
      const subscription = callMethod(
        this,
        'subscribe',
        isSubscriber(first) ? args : [watchingObserver(args, end)],
      );
      if (!isOver && subscription !== first && isObject(subscription)) {
        const leaveFirst = leave;
        const leaveSecond = endBefore(subscription as Properties, ['unsubscribe'], end);
        leave = () => (leaveFirst(), leaveSecond());
      }
      return subscription;
    } catch (error) {
      end(true, error);
      throw error;
    }
  });
}
