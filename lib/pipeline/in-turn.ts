// A list of steps as one step: synchronous until one has to be waited for, and with no stack per step.
import { newPromise, derive } from '../core/platform/promises';
import type { Step, Verdict } from './run';
import { yes } from './step';

/** With `then` rather than `await`, which would leave the zone of a program that uses zone.js. */
function resume<R>(
  pending: Promise<boolean>,
  run: R,
  steps: readonly Step<R>[],
  from: number,
): Promise<boolean> {
  return newPromise((resolve, reject) => {
    let index = from;
    function advance(settled: boolean): void {
      try {
        let verdict: Verdict = settled;
        while (verdict === true && index < steps.length) verdict = steps[index++](run);
        if (typeof verdict === 'boolean') resolve(verdict);
        else derive(verdict, advance, reject);
      } catch (error) {
        reject(error);
      }
    }
    derive(pending, advance, reject);
  });
}

/** A loop hides from V8 which steps there are, so the shortest lists are written out. */
function pair<R>(first: Step<R>, second: Step<R>): Step<R> {
  function interrupt(run: R, verdict: Verdict): Verdict {
    return verdict && resume(verdict as Promise<boolean>, run, [second], 0);
  }
  return (run) => {
    const verdict = first(run);
    return verdict === true ? second(run) : interrupt(run, verdict);
  };
}

function loop<R>(steps: readonly Step<R>[]): Step<R> {
  return (run) => {
    for (let index = 0; index < steps.length; index++) {
      const verdict = steps[index](run);
      if (verdict !== true) return verdict && resume(verdict, run, steps, index + 1);
    }
    return true;
  };
}

/** Runs the steps in order, until one throws or says no. */
export function inTurn<R>(steps: readonly Step<R>[]): Step<R> {
  if (steps.length < 2) return steps.length === 0 ? yes : steps[0];
  return steps.length === 2 ? pair(steps[0], steps[1]) : loop(steps);
}
