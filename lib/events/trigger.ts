import type { Caller, Convention, Run } from '../core/callback';
import { apply, getPrototypeOf, type Key } from '../core/intrinsics';
import { listOf } from '../core/lists';
import { methodLabel } from '../core/naming';
import { isPlainPromise, isThenable, then } from '../core/promises';
import { replayingFrom, returning, throwing } from '../core/replay';
import { type Judge, runOne } from '../core/run-callbacks';
import { heardBy, type Listener, refuseDetached } from './listeners';

/** One trigger of an event. It is synchronous, so it never waits for a listener. */
export class Trigger implements Run {
  readonly awaits = false;
  /** The `this` of the listener that is running. */
  target: unknown = undefined;
  allTruthy = true;

  constructor(
    private readonly source: object,
    readonly method: Key,
    readonly args: readonly unknown[],
  ) {}

  label(): string {
    const { source, method } = this;
    return methodLabel(typeof source === 'function' ? source : getPrototypeOf(source)!, method);
  }
}

const withArguments: Caller<Trigger> = (fn, { target, args }) => apply(fn, target, args);

export const CONVENTION: Convention<Trigger> = {
  callFunction: withArguments,
  callMethod: withArguments,
};

function noteAnswer(value: unknown, { untilTrue, registration }: Listener): boolean {
  if (value && untilTrue) registration.remove();
  return !!value;
}

const JUDGE: Judge<Trigger, Listener> = {
  goesOn(value, run, listener) {
    if (!noteAnswer(value, listener)) run.allTruthy = false;
    return true;
  },
  // A promise is no yes, though what it resolves to may still detach its listener.
  onUnawaited(promise, run, listener) {
    run.allTruthy = false;
    if (!listener.untilTrue || !isPlainPromise(promise)) return;
    then(
      promise,
      (value) => noteAnswer(value, listener),
      () => false,
    );
  },
};

/** `context` is the `this` of the class's listeners. An instance's own always get the instance. */
export function trigger(
  listeners: readonly Listener[],
  source: object,
  context: unknown,
  event: Key,
  args: readonly unknown[],
): boolean {
  const run = new Trigger(source, event, args);
  for (let index = 0; index < listeners.length; index++) {
    run.target = listeners[index].instance ?? context;
    runOne(run, listeners[index], JUDGE);
  }
  return run.allTruthy;
}

function resume(rest: readonly Listener[], instance: object, event: Key, args: unknown): boolean {
  return trigger(rest, instance, instance, event, args as unknown[]);
}

/**
 * An instance's `trigger`, and the fast path: it calls listeners with no run object until one needs
 * more than that. `args` is only ever forwarded, so V8 does not allocate it.
 */
export function triggerOnInstance(
  this: object | undefined,
  event: Key,
  ...args: unknown[]
): boolean {
  const listeners = ((this && heardBy(this)) ?? refuseDetached('trigger')).all(event);
  let allTruthy = true;
  for (let index = 0; index < listeners.length; index++) {
    const { source, isPlain } = listeners[index];
    let next = source;
    try {
      if (isPlain) {
        const value = apply(source, this, args);
        if (!value) allTruthy = false;
        if (!value || !isThenable(value)) continue;
        next = returning(value);
      }
    } catch (error) {
      next = throwing(error);
    }
    const rest = replayingFrom(listeners, index, next);
    return resume(rest, this!, event, apply(listOf, undefined, args)) && allTruthy;
  }
  return allTruthy;
}
