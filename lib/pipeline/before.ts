// The stages for guards and befores. They are the same code twice, since V8 does not inline a function
// into itself.
import { type Callable, outOfLine } from '../core/platform/intrinsics';
import { chain, toGlobal } from '../core/platform/promises';
import type { Run, Stage, Step, Verdict } from './run';

/** The slow path: waits for a promised verdict, or returns `run.outcome` for a call that was denied. */
const interrupt = /* @__PURE__ */ outOfLine(
  (run: Run, fn: Callable, verdict: Verdict, inner: Stage) => {
    if (typeof verdict === 'boolean') return run.outcome;
    return chain(toGlobal(verdict), (goesOn) => (goesOn ? inner(run, fn) : run.outcome));
  },
);

export function guarded(guards: Step, inner: Stage): Stage {
  return (run, fn) => {
    const verdict = guards(run);
    return verdict === true ? inner(run, fn) : interrupt(run, fn, verdict, inner);
  };
}

export function before(befores: Step, inner: Stage): Stage {
  return (run, fn) => {
    const verdict = befores(run);
    return verdict === true ? inner(run, fn) : interrupt(run, fn, verdict, inner);
  };
}
