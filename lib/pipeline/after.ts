// Runs the callbacks that end a call: at once, or when the call's promise settles.
import { outOfLine } from '../core/platform/intrinsics';
import { chain, standingFor, derive, toPromise, unhooked } from '../core/platform/promises';
import type { Run, Stage, Verdict } from './run';
import { yes } from './step';

/** The callbacks that run when a call finishes. */
export interface Ending {
  readonly onResult: (run: Run, result: unknown) => Verdict;
  /**
   * Runs the error and finally callbacks, then throws or rejects with the error, or with a later error from a
   * callback. `undefined` if there are no such callbacks.
   */
  readonly onError: ((run: Run, error: unknown) => unknown) | undefined;
}

/** Takes a pending result, such as a promise, and ends the call later. Returns what the caller gets. */
export type Follow = (run: Run, result: unknown) => unknown;

/** Returns `value`, or a promise of it if the callbacks have to be awaited first. */
export function thenReturn(verdict: Verdict, value: unknown): unknown {
  return typeof verdict === 'boolean' ? value : returnLater(verdict, value);
}

function returnLater(verdict: Promise<boolean>, value: unknown): unknown {
  return chain(verdict, () => value);
}

/** Ends the call when a plain promise settles, with one `then` as a hand-written wrapper has. */
export function whenSettled(
  run: Run,
  promise: unknown,
  { onResult, onError }: Ending,
): Promise<unknown> {
  run.awaits = true;
  return derive(
    promise as Promise<unknown>,
    (value) => {
      const verdict = onResult(run, value);
      return verdict === true ? value : unhooked(thenReturn(verdict, value));
    },
    onError && ((error) => unhooked(onError(run, error))),
  );
}

/** `whenSettled`, for a promise whose own properties, such as `cancel`, must be kept. */
export function whenPromised(run: Run, promise: unknown, ending: Ending): Promise<unknown> {
  return standingFor(promise as object, whenSettled(run, promise, ending));
}

/** `whenPromised`, for a result that may not be a promise yet. */
export function whenAdopted(run: Run, result: unknown, ending: Ending): Promise<unknown> {
  return whenPromised(run, toPromise(result), ending);
}

export function followerFor(when: typeof whenSettled, ending: Ending): Follow {
  return outOfLine((run, result) => when(run, result, ending));
}

export type IsPending = (result: unknown) => boolean;

/** Ends the call at once, unless its result `isPending` and has to be followed. */
export function after(
  inner: Stage,
  onResult: Ending['onResult'],
  isPending: IsPending,
  follow: Follow,
): Stage {
  // Async methods get a separate closure, or V8's type feedback would expect promises from all methods.
  if (isPending === yes) return (run, fn) => follow(run, inner(run, fn));
  return (run, fn) => {
    const result = inner(run, fn);
    if (isPending(result)) return follow(run, result);
    const verdict = onResult(run, result);
    return verdict === true ? result : thenReturn(verdict, result);
  };
}
