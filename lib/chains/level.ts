// The stages that only chains have: the body, a level of callbacks around it, and rescuing.
import { call, type Callable, isObject } from '../core/platform/intrinsics';
import { push } from '../core/platform/lists';
import {
  chain,
  isPlainPromise,
  isThenable,
  standingFor,
  toGlobal,
  toPromise,
} from '../core/platform/promises';
import type { AroundRules } from '../pipeline/around';
import { allDespiteErrors, thenThrow } from '../pipeline/finally';
import type { Stage, Step, Verdict } from '../pipeline/run';
import { yes } from '../pipeline/step';
import type { ChainRun } from './run';

export const AROUND_RULES: AroundRules<ChainRun> = {
  redirect() {},
  isPending: isPlainPromise,
  // An around's own value is ignored. The run waits for what is inside it, even if the around did not.
  leave(returned, attempt) {
    const unfinished = (): unknown => attempt.pending ?? undefined;
    if (!attempt.run.awaits || !isThenable(returned)) return unfinished();
    return standingFor(returned, chain(toPromise(returned), unfinished));
  },
};

function waitForBody(run: ChainRun, returned: unknown, isWaitedFor: boolean): unknown {
  const value = run.awaits && isThenable(returned) ? toPromise(returned) : returned;
  if (!isPlainPromise(value)) return void (run.outcome = value);
  run.awaits = true;
  // With no after or around to wait for the body's promise, the caller gets that promise unchanged.
  if (!isWaitedFor) return void (run.outcome = value);
  return standingFor(
    value,
    chain(value, (settled) => void (run.outcome = settled)),
  );
}

export function runningBody(isWaitedFor: boolean): Stage<ChainRun> {
  function waitFor(run: ChainRun, returned: unknown): unknown {
    return waitForBody(run, returned, isWaitedFor);
  }
  return (run, body) => {
    const returned = call(body, run.target);
    if (isObject(returned)) return waitFor(run, returned);
    run.outcome = returned;
  };
}

const resultOf = (run: ChainRun): unknown => (run.halted ? false : run.outcome);

/**
 * One level of a chain: `befores`, then `middle` (an around or the body), then `afters`. After a halt,
 * `whenHalted` runs in place of `middle`. Both return a plain promise if they have to be waited for.
 */
export function level(
  befores: Step<ChainRun>,
  middle: Stage<ChainRun>,
  whenHalted: Stage<ChainRun>,
  afters: Step<ChainRun>,
): Stage<ChainRun> {
  function interrupt(run: ChainRun, body: Callable, ready: Verdict): unknown {
    if (typeof ready !== 'boolean') return resume(run, body, ready);
    run.halted ||= !ready;
    return run.halted ? whenHalted(run, body) : middle(run, body);
  }
  function resume(run: ChainRun, body: Callable, ready: Promise<boolean>): unknown {
    return chain(toGlobal(ready), (settled) => interrupt(run, body, settled));
  }
  function finishLater(run: ChainRun, done: Verdict): unknown {
    return done ? chain(done as Promise<boolean>, () => resultOf(run)) : resultOf(run);
  }
  function finish(run: ChainRun): unknown {
    const done = afters(run);
    return done === true ? resultOf(run) : finishLater(run, done);
  }
  function waitFor(run: ChainRun, inside: unknown): unknown {
    if (!isPlainPromise(inside)) return finish(run);
    return standingFor(
      inside,
      chain(inside, () => finish(run)),
    );
  }
  return (run, body) => {
    const ready = !run.halted && befores(run);
    const inside = ready === true ? middle(run, body) : interrupt(run, body, ready);
    return inside === undefined ? finish(run) : waitFor(run, inside);
  };
}

const first = (errors: readonly unknown[]): unknown => errors[0];
export const allOf = (steps: readonly Step<ChainRun>[]): Step<ChainRun> =>
  allDespiteErrors(steps, first, yes);

/** `rescuable`: if the work of a level fails, runs the afters that would be skipped, and then throws. */
export function rescued<Work extends Stage<ChainRun>>(
  work: Work,
  depth: number,
  aftersByLevel: readonly Step<ChainRun>[],
): Work {
  function rescue(run: ChainRun, error: unknown): Verdict {
    // The levels that the run never entered come first, as they lie further in.
    const steps: Step<ChainRun>[] = [() => thenThrow(true, error)];
    for (let at = aftersByLevel.length - 1; at > run.deepest; at--) push(steps, aftersByLevel[at]);
    push(steps, aftersByLevel[depth]);
    run.deepest = aftersByLevel.length;
    return allOf(steps)(run);
  }
  function later(run: ChainRun, pending: Promise<unknown>): unknown {
    return standingFor(
      pending,
      chain(pending, undefined, (error) => rescue(run, error)),
    );
  }
  return ((run, body) => {
    run.deepest = depth;
    try {
      const result = work(run, body);
      return isPlainPromise(result) ? later(run, result) : result;
    } catch (error) {
      return rescue(run, error);
    }
  }) as Work;
}
