// Steps that run whatever else has failed.
import { appended, mapped, NONE } from '../core/platform/lists';
import { chain } from '../core/platform/promises';
import { inTurn } from './in-turn';
import { noteError } from './hook-call';
import type { Run, Step, Verdict } from './run';
import { yes } from './step';

/** Throws `error`, or rejects with it if the callbacks have to be awaited first. */
export function thenThrow(verdict: Verdict, error: unknown): Promise<never> {
  if (typeof verdict === 'boolean') throw error;
  return chain(verdict, () => thenThrow(true, error));
}

/** Runs `cleanUp` if `work` fails. As with a `finally` block, the later error wins. */
export function withCleanUpOnError(work: Step, cleanUp: Step): Step {
  if (work === yes || cleanUp === yes) return work;
  function fail(run: Run, error: unknown): Verdict {
    noteError(run, error);
    return thenThrow(cleanUp(run), error);
  }
  function later(run: Run, verdict: Verdict): Verdict {
    return chain(verdict as Promise<boolean>, undefined, (error) => fail(run, error));
  }
  return (run) => {
    try {
      const verdict = work(run);
      return verdict === true || later(run, verdict);
    } catch (error) {
      return fail(run, error);
    }
  };
}

/** Runs `cleanUp` after `work`, whether that fails or not. */
export function withCleanUp(work: Step, cleanUp: Step): Step {
  if (work === yes || cleanUp === yes) return work === yes ? cleanUp : work;
  return inTurn([withCleanUpOnError(work, cleanUp), cleanUp]);
}

/** Runs all of the steps, whichever of them fail, and then throws the error that `choose` picks. */
export function allDespiteErrors<R>(
  steps: readonly Step<R>[],
  choose: (errors: readonly unknown[]) => unknown,
  onError: (run: R, error: unknown) => void,
): Step<R> {
  if (steps.length < 2) return inTurn(steps);
  type Tally = { readonly run: R; errors: readonly unknown[] };
  function note(tally: Tally, error: unknown): true {
    onError(tally.run, error);
    tally.errors = [choose(appended(tally.errors, error))];
    return true;
  }
  const later = (tally: Tally, verdict: Promise<boolean>): Verdict =>
    chain(verdict, undefined, (error) => note(tally, error));
  const attempts = mapped(steps, (each) => (tally: Tally): Verdict => {
    try {
      const verdict = each(tally.run);
      return typeof verdict === 'boolean' || later(tally, verdict);
    } catch (error) {
      return note(tally, error);
    }
  });
  const conclude = ({ errors }: Tally): Verdict =>
    errors.length === 0 || thenThrow(true, errors[0]);
  const all = inTurn(appended(attempts, conclude));
  return (run) => all({ run, errors: NONE });
}
