// What runs on the way in. The two stages are alike, but V8 inlines no function into itself.
import { type Callable, outOfLine } from '../core/platform/intrinsics';
import { chain, toGlobal } from '../core/platform/promises';
import type { Run, Stage, Step, Verdict } from './run';

type Interrupt = (run: Run, fn: Callable, verdict: Verdict) => unknown;

/** Goes on after a wait, or ends the call with what a guard left as its outcome. */
function interrupting(inner: Stage): Interrupt {
  const resume: Interrupt = (run, fn, verdict) =>
    chain(toGlobal(verdict as Promise<boolean>), (goesOn) =>
      goesOn ? inner(run, fn) : run.outcome,
    );
  return outOfLine((run, fn, verdict) => (verdict ? resume(run, fn, verdict) : run.outcome));
}

export function guarded(guards: Step, inner: Stage): Stage {
  const interrupt = interrupting(inner);
  return (run, fn) => {
    const verdict = guards(run);
    return verdict === true ? inner(run, fn) : interrupt(run, fn, verdict);
  };
}

export function before(befores: Step, inner: Stage): Stage {
  const interrupt = interrupting(inner);
  return (run, fn) => {
    const verdict = befores(run);
    return verdict === true ? inner(run, fn) : interrupt(run, fn, verdict);
  };
}
