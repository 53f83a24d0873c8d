// The vocabulary of a running call, shared by hooks, chains and events.
import type { Requirement } from '../../pipeline/conditions';
import { CallbackError, isCallbackError, type Phase } from '../errors/errors';
import type { Callable, Key } from '../platform/intrinsics';
import { missingMethod } from '../members/method-names';
import type { Properties } from '../platform/properties';
import { silence } from '../platform/promises';
import type { Reentry } from './reentry';
import type { Registration } from './registration';

/** An answer that may have to be waited for. The promises are always this library's own. */
export type Verdict = boolean | Promise<boolean>;

export type Proceed = (...args: unknown[]) => unknown;

/** One call of a method, run of a chain or trigger of an event. */
export interface Run {
  readonly target: unknown;
  readonly args: readonly unknown[];
  readonly method: Key;
  /** `Dog#bark`, for messages. */
  label(): string;
  /** Whether the run is known to be asynchronous, and so may wait for a callback's promise. */
  awaits: boolean;
  /** What the conditions of each registration have said in this run. */
  verdicts?: Map<Registration, Verdict>;
}

/** Calls `fn` with the arguments that a feature promises to its callbacks. */
export type Caller<R> = (fn: Callable, run: R) => unknown;

export interface Convention<R> {
  readonly callFunction: Caller<R>;
  /** For a method of the target that was given by name. */
  readonly callMethod: Caller<R>;
}

export interface Callback<R extends Run = never> {
  readonly phase: Phase;
  /** A function, or the name of a method of the target. */
  readonly source: Callable | Key;
  readonly convention: Convention<R>;
  readonly registration: Registration;
  /** Conditions on this callback alone, checked before its registration's. */
  readonly conditions?: readonly Requirement[];
  readonly reentry?: Reentry;
}

/** The member that a callback or condition names. It is looked up per call, so overrides and fields count. */
export function memberOf(target: unknown, name: Key): unknown {
  const member = (target as Properties | undefined)?.[name];
  if (member === undefined && !(name in Object(target))) throw missingMethod(Object(target), name);
  return member;
}

export function methodOf(target: unknown, name: Key): Callable {
  const method = (target as Properties | undefined)?.[name];
  if (typeof method !== 'function') throw missingMethod(Object(target), name);
  return method as Callable;
}

/** As much of a callback as an error needs. */
interface Culprit {
  readonly phase: Phase;
  readonly registration: Pick<Registration, 'location'>;
}

export function callbackError(run: Run, callback: Culprit, cause: unknown): CallbackError {
  if (isCallbackError(cause)) return cause;
  return new CallbackError({
    cause,
    label: run.label(),
    method: run.method,
    phase: callback.phase,
    location: callback.registration.location,
    target: run.target,
    args: run.args,
  });
}

/** Applies the `errors` option. Returns only if the run should go on as if the callback were absent. */
export function reportFailure(run: Run, callback: Callback, thrown: unknown): void {
  const { errors } = callback.registration;
  if (errors === 'rethrow') throw thrown;
  const error = callbackError(run, callback, thrown);
  if (typeof errors !== 'function') throw error;
  errors(error);
}

/** The error for a promise where an answer is needed now. */
export function cannotWait(
  run: Run,
  callback: Culprit,
  promise: PromiseLike<unknown>,
): CallbackError {
  silence(promise);
  const cause = new TypeError(
    'A promise came where a synchronous call needs an answer. Return the answer itself, declare the method async, or say async: true.',
  );
  return callbackError(run, callback, cause);
}
