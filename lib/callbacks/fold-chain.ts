// Folds a chain's callbacks into one stage. An around encloses all that comes after it in the list,
// so a chain is levels within levels: befores, then an around or the body, then afters.
import { methodLabel } from '../core/errors/naming';
import { call, type Callable, getPrototypeOf, isObject } from '../core/platform/intrinsics';
import { each, mapped, NONE, push, reversed } from '../core/platform/lists';
import {
  chain,
  isPlainPromise,
  isThenable,
  standingFor,
  toGlobal,
  toPromise,
} from '../core/platform/promises';
import type { Requirement } from '../core/registration/conditions';
import type { Callback } from '../core/registration/registration';
import { around, type AroundRules, enclosing } from '../pipeline/around';
import { allHold, applying, when } from '../pipeline/condition';
import { refusePromise } from '../pipeline/failure';
import { regardless, thenThrow } from '../pipeline/finally';
import { inTurn } from '../pipeline/in-turn';
import { askedOnce, type Memory } from '../pipeline/ask-once';
import type { Convention } from '../pipeline/callee';
import { PLAIN, withSubject } from '../pipeline/passing';
import type { Run, Site, Stage, Step, Verdict } from '../pipeline/run';
import { IGNORED, NO_ANSWER, type Reading, step, yes } from '../pipeline/step';
import { HALT } from './halt';
import type { ChainSettings, Kind } from './settings';

/** A callback as one class's chain has it. */
export interface Entry {
  readonly callback: Callback & { readonly phase: Kind; readonly sharesVerdict: boolean };
  /** What `skipCallback` has asked for there. */
  readonly skips: readonly Requirement[];
}

/** One run of a chain. Its `outcome` is the body's value. */
export interface ChainRun extends Run {
  /** What the run is for, where a condition wants to know: a model's 'create' or 'update'. */
  readonly purpose: string | null;
  /** A model's body also sets this, when a chain inside it has halted. */
  halted: boolean;
  /** The innermost level that has been entered. */
  deepest: number;
}

export interface FoldedChain {
  readonly site: Site;
  readonly stage: Stage<ChainRun>;
  readonly isAsync: boolean;
}

export interface RunContext {
  /** Whether the run is known to be asynchronous from the start. */
  readonly awaits: boolean;
  /** Those of the method that the chain surrounds. */
  readonly args: readonly unknown[];
  readonly purpose: string | null;
}

export function startChain(site: Site, target: unknown): ChainRun {
  return {
    site,
    target,
    args: NONE,
    current: NONE,
    subject: target,
    outcome: undefined,
    failure: null,
    note: null,
    awaits: false,
    verdict: null,
    verdicts: null,
    purpose: null,
    halted: false,
    deepest: 0,
  };
}

/** A run that is part of a method's call. */
export function startWithin(site: Site, target: unknown, context: RunContext): ChainRun {
  const run: { -readonly [Field in keyof ChainRun]: ChainRun[Field] } = startChain(site, target);
  run.args = context.args;
  run.awaits = context.awaits;
  run.purpose = context.purpose;
  return run;
}

const CONVENTION: Convention = { fn: withSubject, method: PLAIN[0] };

/** Goes on unless the answer is `stop`. */
function stoppingAt(stop: unknown): Reading {
  return {
    usual: undefined,
    verdict: (answer) => answer !== stop,
    unawaited: yes,
  };
}

function terminatedBy(terminator: NonNullable<ChainSettings['terminator']>): Reading {
  return {
    usual: NO_ANSWER,
    unawaited: refusePromise,
    verdict(answer, run, callback) {
      if (answer === HALT) return false;
      const halts = terminator(answer, run.target);
      if (!isThenable(halts)) return !halts;
      if (!run.awaits) refusePromise(halts, run, callback);
      return chain(toPromise(halts), (settled) => !settled);
    },
  };
}

const AROUND_RULES: AroundRules<ChainRun> = {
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
  // If nothing waits for it, the caller gets the very same promise.
  if (!isWaitedFor) return void (run.outcome = value);
  return standingFor(
    value,
    chain(value, (settled) => void (run.outcome = settled)),
  );
}

function runningBody(isWaitedFor: boolean): Stage<ChainRun> {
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

/** `middle` and `whenHalted` return a plain promise if they have to be waited for. */
function level(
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
const allOf = (steps: readonly Step<ChainRun>[]): Step<ChainRun> => regardless(steps, first, yes);

/** `rescuable`: if the work of a level fails, runs the afters that would be skipped, and then throws. */
function rescued<Work extends Stage<ChainRun>>(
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

const isNotHalted: Step<ChainRun> = (run) => !run.halted;

interface Level {
  readonly before: Entry[];
  readonly after: Entry[];
  /** At most one, which encloses all later levels. */
  readonly around: Entry[];
}

function levelsOf(entries: readonly Entry[]): Level[] {
  const levels: Level[] = [{ before: [], after: [], around: [] }];
  each(entries, (entry) => {
    const { phase } = entry.callback;
    push(levels[levels.length - 1][phase], entry);
    if (phase === 'around') push(levels, { before: [], after: [], around: [] });
  });
  return levels;
}

export function foldChain(
  name: string,
  { terminator, lifecycle, rescuable, skipAfterIfHalted, async }: ChainSettings,
  entries: readonly Entry[],
): FoldedChain {
  const memory: Memory = { first: undefined };
  function applies({ callback, skips }: Entry): Step {
    const ask = applying(callback, CONVENTION);
    const registered = callback.sharesVerdict ? askedOnce(ask, callback.registration, memory) : ask;
    return skips.length === 0
      ? registered
      : inTurn([allHold(callback, skips, CONVENTION), registered]);
  }
  const stepsOf = (some: readonly Entry[], reading: Reading): Step<ChainRun>[] =>
    mapped(some, (entry) => {
      const { callback } = entry;
      return when(applies(entry), step(callback, CONVENTION, reading), yes);
    });

  const levels = levelsOf(entries);
  const aftersByLevel = mapped(levels, ({ after }) => {
    const steps = reversed(stepsOf(after, lifecycle ? stoppingAt(false) : IGNORED));
    const all = rescuable ? allOf(steps) : inTurn(steps);
    return skipAfterIfHalted && all !== yes ? when(isNotHalted, all, yes) : all;
  });
  const beforeReading = terminator ? terminatedBy(terminator) : stoppingAt(HALT);

  let stage = runningBody(levels.length > 1 || levels[0].after.length > 0);
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    const { before, around: arounds } = levels[depth];
    const inner = stage;
    const middle = arounds.length === 0 ? inner : enclosed(arounds[0], applies(arounds[0]), inner);
    const ruled = <Work extends Stage<ChainRun>>(work: Work): Work =>
      rescuable ? rescued(work, depth, aftersByLevel) : work;
    stage = level(
      ruled(inTurn(stepsOf(before, beforeReading))),
      ruled(middle),
      // The afters of the later levels run after a halt too.
      arounds.length === 0 ? yes : ruled(inner),
      aftersByLevel[depth],
    );
  }
  const label = ({ target }: Run): string =>
    methodLabel(getPrototypeOf(target as object)!, name, target);
  return { site: { method: name, label }, stage, isAsync: async === true };
}

function enclosed({ callback }: Entry, applies: Step, inner: Stage<ChainRun>): Stage<ChainRun> {
  const stage = around<ChainRun>(callback, enclosing(callback.source), inner, AROUND_RULES);
  return when(applies, stage, inner);
}
