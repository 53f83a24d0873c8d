// Learns how a promise ends without changing what the program sees: the same promise, the same ticks,
// the same unhandled rejections and the same stack traces.
//
// A `then` of ours would mark the promise as handled. It would also cost an error its `at async` frames,
// since V8 follows a chain of `await`s only through promises that have exactly one reaction. So V8's
// promise hook tells when a promise settles, and its state is read just ahead of the program's reactions.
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
import { type Outcome, outcomeOf } from './promise-state';

/** It must not throw. */
export type Settled = (failed: boolean, value: unknown) => void;

type AnyPromise = Promise<unknown>;

interface Watched {
  outcome: Outcome | undefined;
  /** The promise was pending when it was last read, and the hook has not fired for it since. */
  isPending: boolean;
  /** One function for each waiting listener, which makes that listener read the promise again. */
  wakers: (() => void)[];
}

const settledPromise = (async () => {})();
const NativePromise = settledPromise.constructor as PromiseConstructor;
const nativePrototype = NativePromise.prototype;
const then = uncurry<(promise: AnyPromise, onValue: (value: unknown) => void) => void>(
  nativePrototype.then,
);

const watched = privateSlot<Watched>();
let users = 0;
/** How many listeners have yet to be told. */
let waiting = 0;
let stopHooks: (() => void) | undefined;

function read(promise: AnyPromise, record: Watched): Outcome | undefined {
  if (record.outcome || record.isPending) return record.outcome;
  const wasBusy = ownWork.busy;
  ownWork.busy = true;
  record.outcome = outcomeOf(promise);
  ownWork.busy = wasBusy;
  record.isPending = !record.outcome;
  return record.outcome;
}

/**
 * Each listener has a reaction of its own, on a promise of ours. So it runs in the async context of its
 * call, where a logger looks for the request's id.
 */
function tellOrWait(promise: AnyPromise, record: Watched, listener: Settled): void {
  const outcome = read(promise, record);
  if (!outcome) {
    const woken = new NativePromise<void>((wake) => push(record.wakers, wake));
    return then(woken, () => tellOrWait(promise, record, listener));
  }
  // On a fulfilled promise, a `then` hides no rejection and cuts no stack trace.
  if (outcome.failed || outcome.isExact) listener(outcome.failed, outcome.value);
  else then(promise, (value) => listener(false, value));
  waiting--;
  stopIfIdle();
}

/** V8 calls this just before a promise has its state, and also when it only adopts another promise. */
function onSettling(promise: AnyPromise): void {
  const record = waiting > 0 ? watched.get(promise) : undefined;
  if (!record) return;
  const { wakers } = record;
  record.isPending = false;
  record.wakers = [];
  each(wakers, (wake) => wake());
}

function startHooks(): void {
  stopHooks ??= process
    .getBuiltinModule('node:v8')
    .promiseHooks.onSettled(onSettling) as () => void;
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

/** Tells `listener` how a promise ends, ahead of a caller that waits for it. Returns whether it can. */
export function watchPromise(promise: unknown, listener: Settled): boolean {
  if (!isNativePromise(promise)) return false;
  startHooks();
  if (!watched.get(promise))
    watched.set(promise, { outcome: undefined, isPending: false, wakers: [] });
  // It may have settled already.
  then(settledPromise, () => tellOrWait(promise, watched.get(promise)!, listener));
  waiting++;
  return true;
}
