// What runs when a call has succeeded: at once, or when its promise has.
import { outOfLine } from '../core/platform/intrinsics';
import { chain, standingFor, then, toPromise, unhooked } from '../core/platform/promises';
import type { Run, Stage, Verdict } from './run';
import { yes } from './step';

/** The callbacks that run when a call finishes. */
export interface Ending {
  readonly onResult: (run: Run, result: unknown) => Verdict;
  /** Throws the error, or a later one, at once or as a promise. Absent if no callback is to hear of it. */
  readonly onError: ((run: Run, error: unknown) => unknown) | undefined;
}

/** Ends a call that has not finished when the method returns, and gives what the caller gets. */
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
  return then(
    promise as Promise<unknown>,
    (value) => {
      const verdict = onResult(run, value);
      return verdict === true ? value : unhooked(thenReturn(verdict, value));
    },
    onError && ((error) => unhooked(onError(run, error))),
  );
}

/** The same for a promise that may have properties of its own, such as `cancel`. */
export function whenPromised(run: Run, promise: unknown, ending: Ending): Promise<unknown> {
  return standingFor(promise as object, whenSettled(run, promise, ending));
}

/** The same for any result. */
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
  // A stage apart for async methods, or V8 would expect a promise from every other method too.
  if (isPending === yes) return (run, fn) => follow(run, inner(run, fn));
  return (run, fn) => {
    const result = inner(run, fn);
    if (isPending(result)) return follow(run, result);
    const verdict = onResult(run, result);
    return verdict === true ? result : thenReturn(verdict, result);
  };
}
