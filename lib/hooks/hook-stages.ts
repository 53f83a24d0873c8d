// Turns a method's callbacks into their steps, and an around into its stage.
import type { Phase } from '../core/errors/errors';
import { filtered, mapped } from '../core/platform/lists';
import { isPlainPromise } from '../core/platform/promises';
import type { IsPending } from '../pipeline/after';
import { around, type AroundRules, aroundInvoker } from '../pipeline/around';
import { askedOnce } from '../pipeline/ask-once';
import type { Convention } from '../pipeline/callee';
import { conditionStep, when } from '../pipeline/condition';
import { argumentSetter } from '../pipeline/hook-call';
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
import type { Run, Stage, Step } from '../pipeline/run';
import { type AnswerRules, step, yes } from '../pipeline/step';
import type { Folding, FoldOne, MethodCallback } from './types';

type Callbacks = readonly MethodCallback[];

export function ofPhase(callbacks: Callbacks, wanted: Phase): Callbacks {
  return filtered(callbacks, ({ phase }) => phase === wanted);
}

export function stepsOf(phase: Phase, folding: Folding, callbacks = folding.callbacks): Step[] {
  return mapped(ofPhase(callbacks, phase), (one) => one.fold(one, folding, yes) as Step);
}

export const pendingFor = ({ isAsync }: Folding): IsPending => (isAsync ? yes : isPlainPromise);

export const redirectFor = ({ count }: Folding): AroundRules<Run>['redirect'] =>
  argumentSetter(count, forCount(COPY, count));

/** How `hook` invokes a callback: a function gets `call`, and a named method the arguments in `table`. */
export function hookConvention({ count, hasArounds }: Folding, table: ByCount = PLAIN): Convention {
  return {
    fn: withSubject,
    method: (hasArounds ? forChangingCount : forCount<Stage>)(table, count),
  };
}

/** Under `reentrant: false`, wraps a convention to set the busy flag while a callback or condition runs. */
function tracked(
  { settings: { busyFlag } }: MethodCallback,
  { fn, method }: Convention,
): Convention {
  return { fn: withBusyFlag(busyFlag, true, fn), method: withBusyFlag(busyFlag, true, method) };
}

/** Whether the callback's registration applies to a run. */
export function hookApplies(
  callback: MethodCallback,
  convention: Convention,
  folding: Folding,
): Step {
  const { settings, phase } = callback;
  const ask = conditionStep(callback, tracked(callback, convention));
  return settings.sharesVerdict ? askedOnce(ask, settings, folding, phase === 'before') : ask;
}

/** Calls the callback where its registration applies. */
export function conditionalStep(
  callback: MethodCallback,
  convention: Convention,
  folding: Folding,
  answerRules?: AnswerRules,
): Step {
  const told = step(callback, tracked(callback, convention), answerRules);
  return when(hookApplies(callback, convention, folding), told, yes);
}

export const foldHook: FoldOne = (callback, folding, inner) => {
  const { phase, settings } = callback;
  const table = phase === 'after' || phase === 'error' ? WITH_OUTCOME : PLAIN;
  const convention = hookConvention(folding, table);
  if (phase !== 'around') return conditionalStep(callback, convention, folding);
  // `proceed` clears the busy flag, so that the method's own recursive calls stay hooked.
  const method = withBusyFlag(settings.busyFlag, false, inner);
  const rules = { redirect: redirectFor(folding), isPending: pendingFor(folding) };
  const stage = around(callback, aroundInvoker(callback), method, rules);
  return when(hookApplies(callback, convention, folding), stage, inner);
};
