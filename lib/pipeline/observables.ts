// Notices the end of an Observable's first subscription, without subscribing.
import {
  apply,
  type Callable,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isObject,
} from '../core/platform/intrinsics';
import { each, mapped, some } from '../core/platform/lists';
import type { Properties } from '../core/platform/properties';
import { coveredMethod, type Ended, isOverlay, overlay } from './overlay';
import { toAll, waitingRoom } from './waiting';

/** The methods by which the Observable classes of RxJS and zen-observable are recognised. */
const KNOWN_CLASSES = [
  ['_trySubscribe', 'pipe', 'forEach'],
  ['flatMap', 'concat', 'reduce', 'forEach', 'filter', 'map'],
];

const ENDINGS = ['error', 'complete', 'unsubscribe'] as const;

/** Whether its `subscribe` is known to take an observer. A store's, a bus's or a subclass's may not. */
export function isObservable(value: object): boolean {
  for (let owner: object | null = value; owner; owner = getPrototypeOf(owner)) {
    const subscribe = getOwnPropertyDescriptor(owner, 'subscribe');
    if (!subscribe || isOverlay(subscribe.value)) continue;
    const lacks = (name: string): boolean => !hasOwn(owner, name);
    return !lacks('constructor') && some(KNOWN_CLASSES, (names) => !some(names, lacks));
  }
  return false;
}

function callMethod(object: unknown, name: string, args: ArrayLike<unknown>): unknown {
  const method = (object as Properties | undefined)?.[name];
  return typeof method === 'function' ? apply(method as Callable, object, args) : undefined;
}

/** Tells `ended` before any of these methods runs, and then takes itself off the object. */
function endBefore(object: Properties, names: readonly string[], ended: Ended): () => void {
  const restorers = mapped(names, (name) => {
    const method = coveredMethod(object, name);
    return overlay(object, name, function (this: unknown, error: unknown) {
      restore();
      ended(name === 'error', error);
      return apply(method(), this, arguments);
    });
  });
  const restore = (): void => each(restorers, (one) => one());
  return restore;
}

const wait = /* @__PURE__ */ waitingRoom<Ended>();

/** Many Observables may be given the same Subscriber, so they share its overlay. */
function watchSubscriber(subscriber: Properties, ended: Ended): void {
  const isWaiting =
    !subscriber.closed &&
    wait(subscriber, ended, (party) => endBefore(subscriber, ENDINGS, toAll(party)));
  if (!isWaiting) ended(false);
}

/** RxJS operators pass a Subscriber. It must not be wrapped, as the source stops when that object closes. */
function isSubscriber(value: unknown): value is Properties {
  const { add, unsubscribe, error } = Object(value) as Properties;
  return (
    typeof add === 'function' && typeof unsubscribe === 'function' && typeof error === 'function'
  );
}

const isOpen = (subscription: unknown): subscription is Properties =>
  isObject(subscription) && !(subscription as Properties).closed;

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
      // With no error handler, rethrow: the Observable then reports the error as unhandled, as it would have.
      if (typeof observer.error !== 'function') throw error;
      return callMethod(observer, 'error', [error]);
    },
    complete(...given: unknown[]): unknown {
      ended(false);
      return callMethod(observer, 'complete', given);
    },
  };
}

export function watchObservable(observable: Properties, ended: Ended, onStart: () => void): void {
  const covered = coveredMethod(observable, 'subscribe');
  const known = covered();
  const restore = overlay(observable, 'subscribe', function (this: unknown, ...args: unknown[]) {
    restore();
    onStart();
    let leave = (): void => {};
    const end: Ended = (failed, error) => (leave(), ended(failed, error));
    try {
      const subscribe = covered();
      if (isSubscriber(args[0])) {
        watchSubscriber(args[0], ended);
        return apply(subscribe, this, args);
      }
      // If a spy, a stub or a guard has replaced `subscribe` since, pass it the program's own arguments, and
      // don't assume that it returns a subscription.
      const isKnown = subscribe === known;
      const subscription = apply(subscribe, this, isKnown ? [watchingObserver(args, end)] : args);
      if (!isKnown && isSubscriber(subscription)) watchSubscriber(subscription, ended);
      else if (isKnown && isOpen(subscription))
        leave = endBefore(subscription, ['unsubscribe'], ended);
      else ended(false);
      return subscription;
    } catch (error) {
      ended(true, error);
      throw error;
    }
  });
}
