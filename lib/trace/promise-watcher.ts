// Learns how a promise ends without changing what the program sees: the same promise, the same ticks
// and the same unhandled rejections.
//
// A `then` of ours would mark the promise as handled, which is harmless once the program has attached
// to it too. V8's promise hooks tell of that moment, just before the program's own reaction is queued.
// That is trusted only within the microtask in which the promise was returned: later, the hook also
// fires for an `await` in the promise's own async function. Any other promise is read when it has settled.
import { types } from 'node:util';
import { isNative } from '../core/platform/functions';
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  uncurry,
} from '../core/platform/intrinsics';
import { each, push } from '../core/platform/lists';
import { privateSlot } from '../core/platform/private-slot';
import { ownWork } from './own-work';
import { outcomeOf } from './promise-state';

/** It must not throw. */
export type Settled = (failed: boolean, value: unknown) => void;

type AnyPromise = Promise<unknown>;

interface Known {
  /** Who waits for it, while we have not attached. */
  listeners: Settled[] | undefined;
  /** The microtask in which it was last asked for. */
  job: number;
}

const settledPromise = (async () => {})();
const nativePrototype = getPrototypeOf(settledPromise) as AnyPromise;
const then = uncurry<(promise: AnyPromise, ...reactions: ((value: unknown) => void)[]) => void>(
  nativePrototype.then,
);

const known = privateSlot<Known>();
let users = 0;
/** How many promises have listeners that wait for a hook. */
let waiting = 0;
let stopHooks: (() => void) | undefined;
let job = 0;
let isOurs = false;
let unattached: AnyPromise[] = [];

function knownOf(promise: AnyPromise): Known {
  let record = known.get(promise);
  if (!record) known.set(promise, (record = { listeners: undefined, job: 0 }));
  return record;
}

/** Our own `then` is not the program's. */
function ourThen(promise: AnyPromise, ...reactions: ((value: unknown) => void)[]): void {
  isOurs = true;
  try {
    then(promise, reactions[0], reactions[1]);
  } finally {
    isOurs = false;
  }
}

/** Gives a function that tells all the listeners, who from then on need no hook. */
function takeListeners(record: Known): Settled {
  const listeners = record.listeners!;
  record.listeners = undefined;
  waiting--;
  return (failed, value) => {
    each(listeners, (listener) => listener(failed, value));
    stopIfIdle();
  };
}

function attach(promise: AnyPromise, record: Known): void {
  const tell = takeListeners(record);
  ourThen(
    promise,
    (value) => tell(false, value),
    (error) => tell(true, error),
  );
}

function lookAt(promise: AnyPromise): void {
  const record = knownOf(promise);
  if (!record.listeners) return;
  const wasBusy = ownWork.busy;
  ownWork.busy = true;
  const outcome = outcomeOf(promise);
  ownWork.busy = wasBusy;
  if (!outcome) return;
  // A `then` on a fulfilled promise can hide no rejection.
  if (!outcome.failed && !outcome.isExact) attach(promise, record);
  else takeListeners(record)(outcome.failed, outcome.value);
}

function lookAtUnattached(): void {
  const promises = unattached;
  unattached = [];
  each(promises, lookAt);
}

/** By then the caller has had its chance to attach, and a promise that is settling has its state. */
function lookLater(promise: AnyPromise): void {
  if (unattached.length === 0) ourThen(settledPromise, lookAtUnattached);
  push(unattached, promise);
}

const HOOKS = {
  init(_: AnyPromise, parent: AnyPromise | undefined): void {
    if (waiting === 0 || parent === undefined || isOurs) return;
    const record = known.get(parent);
    if (record?.listeners && record.job === job) attach(parent, record);
  },

  settled(promise: AnyPromise): void {
    if (waiting > 0 && known.get(promise)?.listeners) lookLater(promise);
  },

  before(): void {
    job++;
  },
};

function startHooks(): void {
  stopHooks ??= process.getBuiltinModule('node:v8').promiseHooks.createHook(HOOKS) as () => void;
}

function stopIfIdle(): void {
  if (users > 0 || waiting > 0) return;
  stopHooks?.();
  stopHooks = undefined;
}

/** Bun and Deno have no promise hooks. */
export const canWatchPromises = (): boolean =>
  !process.versions.bun && !process.versions.deno && 'getBuiltinModule' in process;

/** Keeps the hooks on, as turning them on for each promise would be slow. Returns a function to stop. */
export function joinWatching(): () => void {
  users++;
  return () => {
    users--;
    stopIfIdle();
  };
}

const otherRealms = new WeakMap<object, boolean>();

/** A promise of any realm on which `then` runs none of the program's code, as a subclass's would. */
export function isNativePromise(value: unknown): value is AnyPromise {
  if (!types.isPromise(value) || hasOwn(value, 'then') || hasOwn(value, 'constructor'))
    return false;
  const prototype = getPrototypeOf(value);
  if (prototype === nativePrototype || prototype === null) return prototype !== null;
  if (!otherRealms.has(prototype)) {
    const Class: unknown =
      !types.isProxy(prototype) && getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    otherRealms.set(prototype, typeof Class === 'function' && isNative(Class));
  }
  return otherRealms.get(prototype)!;
}

/**
 * Tells `listener` how a promise ends, ahead of a caller that waits for it. Returns whether it can.
 * `isAwaited` says that the program is sure to attach to it.
 */
export function watchPromise(promise: unknown, listener: Settled, isAwaited = false): boolean {
  if (!isNativePromise(promise)) return false;
  startHooks();
  const record = knownOf(promise);
  if (record.listeners) {
    push(record.listeners, listener);
  } else {
    record.listeners = [listener];
    waiting++;
  }
  record.job = job;
  if (isAwaited) attach(promise, record);
  else lookLater(promise);
  return true;
}
