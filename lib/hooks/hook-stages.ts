// What `hook` adds to a fold: arounds, `error`, `finally`, `until` and the `call` object.
import type { Phase } from '../core/errors/errors';
import { each, filtered, memoized, some } from '../core/platform/lists';
import type { Ending } from '../pipeline/after';
import { around, type AroundRules, aroundInvoker } from '../pipeline/around';
import { askedOnce } from '../pipeline/ask-once';
import type { Convention } from '../pipeline/callee';
import { conditionStep, when } from '../pipeline/condition';
import { afterOrError, ending } from '../pipeline/error';
import { allDespiteErrors, withCleanUpOnError } from '../pipeline/finally';
import { inTurn } from '../pipeline/in-turn';
import {
  type ByCount,
  COPY,
  forChangingCount,
  forCount,
  PLAIN,
  WITH_OUTCOME,
  withSubject,
} from '../pipeline/passing';
import { withBusyFlag } from '../pipeline/reentry';
import { noteError, argumentSetter, starterWithReport } from '../pipeline/report';
import type { Run, Stage, Step } from '../pipeline/run';
import { step, yes } from '../pipeline/step';
import {
  withStreamsDeferred,
  UNTIL,
  until,
  watchOrFollow,
  type WatchPromise,
} from '../pipeline/until';
import { followFor, ofPhase, pendingFor, stepsOf, tracked, withOpening } from './fold';
import type { Folding, FoldOne, HookParts, MethodCallback } from './types';

type Callbacks = readonly MethodCallback[];

/** A function gets the `call`, and a method given by name what the table passes. */
export function hookConvention({ count, hasArounds }: Folding, table: ByCount = PLAIN): Convention {
  return {
    fn: withSubject,
    method: (hasArounds ? forChangingCount : forCount<Stage>)(table, count),
  };
}

/** Whether the callback's registration applies to a run. */
export function hookApplies(
  callback: MethodCallback,
  convention: Convention,
  folding: Folding,
): Step {
  const { registration, settings, phase } = callback;
  const ask = conditionStep(callback, convention);
  return settings.hook!.sharesVerdict
    ? askedOnce(ask, registration, folding, phase === 'before')
    : ask;
}

const isClosing = (phase: Phase): boolean =>
  phase === 'after' || phase === 'error' || phase === 'finally';
const redirectFor = ({ count }: Folding): AroundRules<Run>['redirect'] =>
  argumentSetter(count, forCount(COPY, count));

function aroundStage(callback: MethodCallback, folding: Folding, inner: Stage): Stage {
  const { source, registration, settings } = callback;
  const rules = {
    redirect: redirectFor(folding),
    isPending: pendingFor(folding),
  };
  if (settings.reentrant) return around(callback, aroundInvoker(source), inner, rules);
  // What an around proceeds to is the method, whose own recursion stays hooked.
  const invoke = aroundInvoker(source, registration);
  return around(callback, invoke, withBusyFlag(registration, false, inner), rules);
}

export const foldHook: FoldOne = (callback, folding, inner) => {
  const { phase } = callback;
  const table = phase === 'after' || phase === 'error' ? WITH_OUTCOME : PLAIN;
  const convention = tracked(callback, hookConvention(folding, table));
  const applies = hookApplies(callback, convention, folding);
  if (phase === 'around') return when(applies, aroundStage(callback, folding, inner), inner);
  return when(applies, step(callback, convention), yes);
};

const latest = (errors: readonly unknown[]): unknown => errors[errors.length - 1];

function finalliesOf(callbacks: Callbacks, folding: Folding): Step {
  return allDespiteErrors(stepsOf('finally', folding, callbacks), latest, noteError);
}

function endingOf(callbacks: Callbacks, folding: Folding): Ending {
  const afters = stepsOf('after', folding, callbacks);
  const errors = stepsOf('error', folding, callbacks);
  return ending(inTurn(afters), inTurn(errors), finalliesOf(callbacks, folding));
}

function withinArounds(folding: Folding): Stage {
  const { method, passing, count, callbacks } = folding;
  if (!method) return forCount(passing, count);
  const arounds = ofPhase(callbacks, 'around');
  let stage = forChangingCount(passing, count, method.lookUp ?? method.fn);
  for (let index = arounds.length - 1; index >= 0; index--) {
    stage = arounds[index].fold(arounds[index], folding, stage);
  }
  return stage;
}

const momentOf = ({ settings }: MethodCallback): number => settings.hook?.until ?? UNTIL.promise;

/** A promise is derived unless every callback that waits for it only watches. */
function watcherOf(callbacks: Callbacks): WatchPromise | undefined {
  const canDelay = some(callbacks, ({ settings }) => !settings.hook?.watchPromise);
  return canDelay || callbacks.length === 0 ? undefined : callbacks[0].settings.hook!.watchPromise;
}

/** The arounds, the method beneath them, and the afters, errors and finallies. */
function inside(folding: Folding): Stage {
  const inner = withinArounds(folding);
  const closing = filtered(folding.callbacks, ({ phase }) => isClosing(phase));
  let moments = 0;
  each(closing, (callback) => (moments |= momentOf(callback)));
  if (moments === 0) return inner;
  if (moments === UNTIL.promise) {
    const end = endingOf(closing, folding);
    const follow = watchOrFollow(watcherOf(closing), end, followFor(end, folding));
    return afterOrError(inner, end, pendingFor(folding), follow);
  }
  const dueAt = (bits: number): Callbacks =>
    filtered(closing, (one) => (momentOf(one) & bits) !== 0);
  const at = withStreamsDeferred(memoized((bits: number) => endingOf(dueAt(bits), folding)));
  const watcherAt = (bits: number): WatchPromise | undefined => watcherOf(dueAt(bits));
  const { isAsync, hasArounds } = folding;
  return until(inner, {
    moments,
    at,
    watcherAt,
    isAsync,
    hasArounds,
    redirect: redirectFor(folding),
  });
}

export const HOOK_PARTS: HookParts = {
  stages(folding) {
    const rest = inside(folding);
    const befores = inTurn(stepsOf('before', folding));
    const finallies = befores === yes ? yes : finalliesOf(folding.callbacks, folding);
    return withOpening(folding, withCleanUpOnError(befores, finallies), rest);
  },

  starter: (callbacks, count) =>
    some(callbacks, ({ settings }) => settings.hook?.needsReport === true)
      ? starterWithReport(forCount(COPY, count))
      : undefined,
};
