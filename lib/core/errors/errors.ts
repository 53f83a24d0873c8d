// The error classes that users catch.
import { defineProperty, isObject, type Key, toText } from '../platform/intrinsics';
import { nameOf } from './naming';
import { peek } from '../platform/properties';
import type { SourceLocation } from '../stack-frame';

/**
 * The part that a callback plays in a call.
 *
 * @example
 * listCallbacks(Account).filter(({ phase }) => phase === 'guard');
 */
export type Phase = 'guard' | 'before' | 'around' | 'after' | 'error' | 'finally' | 'event';

// `Symbol.for`, so that a second copy of this package does not wrap our errors again.
const CALLBACK_ERROR = Symbol.for('after-do.CallbackError');

interface Failure {
  cause: unknown;
  label: string;
  method: Key;
  phase: Phase;
  location: SourceLocation | undefined;
  target: unknown;
  args: readonly unknown[];
}

function defineHidden(object: object, key: Key, value: unknown): void {
  defineProperty(object, key, { value, writable: true, configurable: true });
}

function describeThrown(thrown: unknown): string {
  if (!isObject(thrown)) return toText(thrown);
  try {
    const { message } = thrown as { message?: unknown };
    return typeof message === 'string' ? `${nameOf(thrown)}: ${message}` : nameOf(thrown);
  } catch {
    return 'a value that cannot be read';
  }
}

/**
 * A callback or one of its conditions threw or rejected. A hooked method's own errors are never wrapped.
 *
 * @example
 * try {
 *   dog.bark();
 * } catch (error) {
 *   if (error instanceof CallbackError) console.error(error.location, error.cause);
 * }
 */
export class CallbackError extends Error {
  /** What the callback threw. */
  declare readonly cause: unknown;
  /** The method, chain or event. */
  readonly method: string | symbol;
  /** The callback's part in the call. */
  readonly phase: Phase;
  /** Where the callback was registered, if the runtime tells. */
  readonly location: SourceLocation | undefined;
  /** The call's receiver. Not enumerable, so loggers leave it out. */
  declare readonly target: unknown;
  /** The call's arguments. Not enumerable, as they may be secrets. */
  declare readonly args: readonly unknown[];

  constructor({ cause, label, method, phase, location, target, args }: Failure) {
    const place = location ? `, registered at ${location.file}:${location.line},` : '';
    super(`The ${phase} callback of ${label}${place} failed with ${describeThrown(cause)}`, {
      cause,
    });
    this.method = method;
    this.phase = phase;
    this.location = location;
    defineHidden(this, 'target', target);
    defineHidden(this, 'args', args);
  }
}

/**
 * The target has no such method, or a pattern matches none.
 *
 * @example
 * AfterDo.of(Dog).after('brak', log); // Dog has no method 'brak'. Did you mean 'bark'? …
 */
export class NonExistingMethodError extends Error {}

/**
 * The member exists but can't be replaced. The message names the cause and the way round it.
 *
 * @example
 * AfterDo.of(Object.freeze({ run() {} })).after('run', log); // throws: the object is frozen
 */
export class NotHookableError extends Error {}

export function refusal(label: string, reason: string): NotHookableError {
  return new NotHookableError(`${label} can't be hooked: ${reason}.`);
}

// Written out, because minifiers rename classes.
defineHidden(CallbackError.prototype, 'name', 'CallbackError');
defineHidden(NonExistingMethodError.prototype, 'name', 'NonExistingMethodError');
defineHidden(NotHookableError.prototype, 'name', 'NotHookableError');
defineHidden(CallbackError.prototype, CALLBACK_ERROR, true);

export function isCallbackError(value: unknown): value is CallbackError {
  try {
    return isObject(value) && peek(value, CALLBACK_ERROR) === true;
  } catch {
    return false; // A revoked proxy.
  }
}
