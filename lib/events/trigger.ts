import type { Caller, Convention, Run } from '../core/registration/callback';
import { apply, getPrototypeOf, type Key } from '../core/platform/intrinsics';
import { listOf } from '../core/platform/lists';
import { methodLabel } from '../core/errors/naming';
import { isPlainPromise, isThenable, then } from '../core/platform/promises';
import { replayingFrom, returning, throwing } from '../pipeline/replay';
import { type Judge, runOne } from '../pipeline/run-callbacks';
import { heardBy, type Listener, refuseDetached } from './listeners';

/** One listener's part in a trigger, which is synchronous and so never waits for it. */
export class Trigger implements Run {
  readonly awaits = false;
  /** Stays true for a listener that is passed over. */
  truthy = true;

  constructor(
    private readonly source: object,
    readonly target: unknown,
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
    run.truthy = noteAnswer(value, listener);
    return true;
  },
  // A promise is no yes, though what it resolves to may still detach its listener.
  onUnawaited(promise, run, listener) {
    run.truthy = false;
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
  let allTruthy = true;
  for (let index = 0; index < listeners.length; index++) {
    const run = new Trigger(source, listeners[index].instance ?? context, event, args);
    runOne(run, listeners[index], JUDGE);
    allTruthy &&= run.truthy;
  }
  return allTruthy;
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
