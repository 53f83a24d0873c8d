// What runs on the way out: `after` or `error`, and then `finally`.
import { chain, standingFor, then, toPromise, unhooked } from '../core/platform/promises';
import { ensuring, thenThrow } from './finally';
import { noteError, type Report } from './report';
import type { Run, Stage, Step, Verdict } from './run';
import { yes } from './step';

/** The callbacks that run when a call finishes. */
export interface Ending {
  readonly onResult: (run: Run, result: unknown) => Verdict;
  /** Throws the error, or a later one, at once or as a promise. Absent if no callback is to hear of it. */
  readonly onError: ((run: Run, error: unknown) => unknown) | undefined;
}

/** Ends a call that has not finished when the method returns, and gives what the caller gets. */
export type Follow = (run: Run, result: unknown) => unknown;

function noting(callbacks: Step): Ending['onResult'] {
  return (run, result) => {
    const report = run.subject as Report | null;
    run.outcome = result;
    if (report) report.result = result;
    return callbacks(run);
  };
}

export function ending(afters: Step, errors: Step, finallies: Step, seesResult: boolean): Ending {
  const succeed = ensuring(afters, finallies);
  const fail = ensuring(errors, finallies);
  function onError(run: Run, error: unknown): unknown {
    noteError(run, error);
    return thenThrow(fail(run), error);
  }
  return {
    onResult: seesResult && succeed !== yes ? noting(succeed) : succeed,
    onError: fail === yes ? undefined : onError,
  };
}

/** Gives `value` once the verdict is in. */
export function thenReturn(verdict: Verdict, value: unknown): unknown {
  return typeof verdict === 'boolean' ? value : returnLater(verdict, value);
}

function returnLater(verdict: Promise<boolean>, value: unknown): unknown {
  return chain(verdict, () => value);
}

/** Ends the call when a plain promise settles, with one `then` as a hand-written wrapper has. */
export function whenSettled({ onResult, onError }: Ending): Follow {
  return (run, promise) => {
    return then(
      promise as Promise<unknown>,
      (value) => {
        run.awaits = true;
        const verdict = onResult(run, value);
        return verdict === true ? value : unhooked(thenReturn(verdict, value));
      },
      onError && ((error) => ((run.awaits = true), unhooked(onError(run, error)))),
    );
  };
}

/** The same for a promise that may have properties of its own, such as `cancel`. */
export function keepingProperties(follow: Follow): Follow {
  return (run, promise) => standingFor(promise as object, follow(run, promise) as Promise<unknown>);
}

/** The same for any result. */
export function whenAdopted(follow: Follow): Follow {
  return (run, result) => follow(run, toPromise(result));
}

/** Ends the call at once, unless its result `isPending` and has to be followed. */
export function after(
  inner: Stage,
  onResult: Ending['onResult'],
  onError: Ending['onError'],
  isPending: (result: unknown) => boolean,
  follow: Follow,
): Stage {
  // Catching an error moves the place where a debugger stops, so it is done only for a listener.
  if (!onError) {
    return (run, fn) => {
      const result = inner(run, fn);
      if (isPending(result)) return follow(run, result);
      const verdict = onResult(run, result);
      return verdict === true ? result : thenReturn(verdict, result);
    };
  }
  return (run, fn) => {
    let result: unknown;
    try {
      result = inner(run, fn);
    } catch (error) {
      return onError(run, error);
    }
    if (isPending(result)) return follow(run, result);
    const verdict = onResult(run, result);
    return verdict === true ? result : thenReturn(verdict, result);
  };
}
