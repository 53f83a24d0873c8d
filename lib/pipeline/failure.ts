// What becomes of an error that a callback throws.
import { CallbackError, isCallbackError, type Phase } from '../core/errors/errors';
import { silence } from '../core/platform/promises';
import type { Callback, CallbackSettings } from '../core/registration/registration';
import { withBusyFlag } from './reentry';
import type { Run } from './run';

/** As much of a callback as an error needs. */
interface Culprit {
  readonly phase: Phase;
  readonly settings: Pick<CallbackSettings, 'location'>;
}

export function callbackError(run: Run, callback: Culprit, cause: unknown): CallbackError {
  if (isCallbackError(cause)) return cause;
  return new CallbackError({
    cause,
    label: run.site.label(run),
    method: run.site.method,
    phase: callback.phase,
    location: callback.settings.location,
    target: run.target,
    args: run.args,
  });
}

/** Applies the `errors` option. Returns only if the run should go on as if the callback were absent. */
export function reportFailure(run: Run, callback: Callback, thrown: unknown): true {
  const { errors, busyFlag } = callback.settings;
  if (errors === 'rethrow') throw thrown;
  const error = callbackError(run, callback, thrown);
  if (typeof errors !== 'function') throw error;
  // A handler that logs must not set off a `reentrant: false` hook on the logger.
  withBusyFlag(busyFlag, true, () => errors(error))(run);
  return true;
}

/**
 * Throws for a guard or condition that returned a promise in a synchronous call, where it would pass
 * for `true`.
 */
export function refusePromise(promise: PromiseLike<unknown>, run: Run, callback: Culprit): never {
  silence(promise);
  const cause = new TypeError(
    'A promise came where a synchronous call needs an answer. Return the answer itself, declare the method async, or say async: true.',
  );
  throw callbackError(run, callback, cause);
}
