// Folds a chain's callbacks into one stage. An around encloses all that comes after it in the list,
// so a chain is levels within levels: befores, then an around or the body, then afters.
import { methodLabel } from '../core/errors/naming';
import { getPrototypeOf } from '../core/platform/intrinsics';
import { each, mapped, push, reversed } from '../core/platform/lists';
import { chain, isThenable, toPromise } from '../core/platform/promises';
import type { Callback } from '../core/registration/registration';
import type { Requirement } from '../core/registration/requirements';
import { around, aroundInvoker } from '../pipeline/around';
import { askedOnce, type Memory } from '../pipeline/ask-once';
import type { Convention } from '../pipeline/callee';
import { allHold, conditionStep, when } from '../pipeline/condition';
import { refusePromise } from '../pipeline/failure';
import { inTurn } from '../pipeline/in-turn';
import { PLAIN, withSubject } from '../pipeline/passing';
import type { Run, RunSite, Stage, Step } from '../pipeline/run';
import { IGNORED, NO_ANSWER, type AnswerRules, step, yes } from '../pipeline/step';
import { HALT } from './halt';
import { allOf, AROUND_RULES, level, rescued, runningBody } from './level';
import type { ChainRun } from './run';
import type { ChainSettings, Kind } from './settings';

/** A callback as one class's chain has it. */
export interface Entry {
  readonly callback: Callback & { readonly phase: Kind; readonly sharesVerdict: boolean };
  /** The extra conditions that `skipCallback` with `if` or `unless` has put on the callback in this class. */
  readonly skips: readonly Requirement[];
}

export interface FoldedChain {
  readonly site: RunSite;
  readonly stage: Stage<ChainRun>;
  readonly isAsync: boolean;
}

const CONVENTION: Convention = { fn: withSubject, method: PLAIN[0] };

/** Rules under which a callback that returns `stop` keeps the later callbacks from running. */
function stoppingAt(stop: unknown): AnswerRules {
  return {
    usual: undefined,
    verdict: (answer) => answer !== stop,
    unawaited: yes,
  };
}

function terminatedBy(terminator: NonNullable<ChainSettings['terminator']>): AnswerRules {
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
    const ask = conditionStep(callback, CONVENTION);
    const registered = callback.sharesVerdict ? askedOnce(ask, callback.settings, memory) : ask;
    return skips.length === 0
      ? registered
      : inTurn([allHold(callback, skips, CONVENTION), registered]);
  }
  const stepsOf = (some: readonly Entry[], answerRules: AnswerRules): Step<ChainRun>[] =>
    mapped(some, (entry) => {
      const { callback } = entry;
      return when(applies(entry), step(callback, CONVENTION, answerRules), yes);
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
    const middle =
      arounds.length === 0 ? inner : attemptStage(arounds[0], applies(arounds[0]), inner);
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

function attemptStage({ callback }: Entry, applies: Step, inner: Stage<ChainRun>): Stage<ChainRun> {
  const stage = around<ChainRun>(callback, aroundInvoker(callback), inner, AROUND_RULES);
  return when(applies, stage, inner);
}
