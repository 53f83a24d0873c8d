// The stage that ends a call for a method with `error` or `finally` callbacks.
import { after, type Ending, type Follow, type IsPending, thenReturn } from './after';
import { withCleanUp, thenThrow } from './finally';
import { noteError, type HookCall } from './hook-call';
import type { Run, Stage, Step } from './run';
import { yes } from './step';

function resultRecorder(callbacks: Step): Ending['onResult'] {
  return (run, result) => {
    const call = run.subject as HookCall | undefined;
    run.outcome = result;
    if (call !== undefined) call.result = result;
    return callbacks(run);
  };
}

/** Builds the `Ending`. The result is stored in `run.outcome` and `call.result` only with `seesResult`. */
export function ending(afters: Step, errors: Step, finallies: Step, seesResult: boolean): Ending {
  const succeed = withCleanUp(afters, finallies);
  const fail = withCleanUp(errors, finallies);
  function onError(run: Run, error: unknown): unknown {
    noteError(run, error);
    return thenThrow(fail(run), error);
  }
  return {
    onResult: seesResult ? resultRecorder(succeed) : succeed,
    onError: fail === yes ? undefined : onError,
  };
}

function catchStage(
  inner: Stage,
  onResult: Ending['onResult'],
  onError: NonNullable<Ending['onError']>,
  isPending: IsPending,
  follow: Follow,
): Stage {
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

/**
 * Catching an error moves the place where a debugger stops, so it is done only if a callback needs the
 * error.
 */
export function afterOrError(
  inner: Stage,
  { onResult, onError }: Ending,
  isPending: IsPending,
  follow: Follow,
): Stage {
  if (!onError) return after(inner, onResult, isPending, follow);
  return catchStage(inner, onResult, onError, isPending, follow);
}
