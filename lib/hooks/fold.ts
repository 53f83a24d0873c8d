// Folds a method's callbacks into one function. A call runs through the stages in this order:
//
//   enter → guards → befores → after( arounds → the method ) → finallies
//
// The fold is made from the inside out, and leaves out each stage that has no callbacks.
import type { Phase } from '../core/errors/errors';
import { methodLabel } from '../core/errors/naming';
import { type Callable, outOfLine } from '../core/platform/intrinsics';
import { each, filtered, mapped, memoized, some } from '../core/platform/lists';
import { isPlainPromise } from '../core/platform/promises';
import type { Method } from '../patch/layer';
import { type Slot, slotName } from '../patch/slot';
import {
  after,
  type Ending,
  ending,
  keepingProperties,
  whenAdopted,
  whenSettled,
} from '../pipeline/after';
import { before, guarded } from '../pipeline/before';
import { applying, askingOnce, when } from '../pipeline/condition';
import { adopting, enter, enterAsync } from '../pipeline/enter';
import { regardless, unwinding } from '../pipeline/finally';
import { inTurn } from '../pipeline/in-turn';
import { beneathArounds, type Convention, passingAround, passingOf } from '../pipeline/passing';
import { marking, skippingBusy } from '../pipeline/reentry';
import { noteError, redirecting, reporting } from '../pipeline/report';
import { type Run, type Site, type Stage, startRun, type Step } from '../pipeline/run';
import { step, yes } from '../pipeline/step';
import type { Folding, MethodCallback } from './method-callback';

type Callbacks = readonly MethodCallback[];

const PROMISE = 1; // UNTIL.promise, which a bundle without `until` need not hold.

const ofPhase = (callbacks: Callbacks, wanted: Phase): Callbacks =>
  filtered(callbacks, ({ phase }) => phase === wanted);
const isClosing = ({ phase }: MethodCallback): boolean =>
  phase === 'after' || phase === 'error' || phase === 'finally';
const momentOf = ({ settings }: MethodCallback): number => settings.until?.moment ?? PROMISE;
const latest = (errors: readonly unknown[]): unknown => errors[errors.length - 1];
const noReport = (): null => null;

/** Makes the registration busy while its functions run, if it has said `reentrant: false`. */
function tracked({ registration, settings }: MethodCallback, convention: Convention): Convention {
  if (settings.reentrant) return convention;
  return {
    fn: marking(registration, true, convention.fn),
    method: marking(registration, true, convention.method),
  };
}

function foldingFor(
  { model }: Method,
  count: number,
  isAsync: boolean,
  hasArounds: boolean,
): Folding {
  const askOnce = askingOnce();
  const applies: Folding['applies'] = (callback, convention) => {
    const ask = applying(callback, tracked(callback, convention));
    return callback.settings.sharesVerdict
      ? askOnce(callback, ask, callback.phase === 'before')
      : ask;
  };
  return {
    model,
    passing: hasArounds ? passingAround(count) : passingOf(count),
    isAsync,
    hasArounds,
    redirect: redirecting(count, passingOf(count).copy),
    applies,
    step(callback, convention, reading) {
      const called = step(callback, tracked(callback, convention), reading);
      return when(applies(callback, convention), called, yes);
    },
  };
}

function stepsOf(callbacks: Callbacks, phase: Phase, folding: Folding): Step[] {
  return mapped(ofPhase(callbacks, phase), (one) => one.fold(one, folding, yes) as Step);
}

function finalliesOf(callbacks: Callbacks, folding: Folding): Step {
  return regardless(stepsOf(callbacks, 'finally', folding), latest, noteError);
}

function endingOf(callbacks: Callbacks, folding: Folding): Ending {
  return ending(
    inTurn(stepsOf(callbacks, 'after', folding)),
    inTurn(stepsOf(callbacks, 'error', folding)),
    finalliesOf(callbacks, folding),
    some(callbacks, ({ settings }) => settings.addedBy === 'hook'),
  );
}

function foldEnd(closing: Callbacks, method: Method, folding: Folding, inner: Stage): Stage {
  const { isAsync, hasArounds, redirect } = folding;
  const waiting = filtered(closing, ({ settings }) => settings.until !== undefined);
  if (waiting.length > 0) {
    let moments = 0;
    each(closing, (callback) => (moments |= momentOf(callback)));
    const dueAt = (bits: number): Callbacks =>
      filtered(closing, (callback) => (momentOf(callback) & bits) !== 0);
    const at = memoized((bits: number) => endingOf(dueAt(bits), folding));
    return waiting[0].settings.until!.stage(inner, { moments, at, isAsync, hasArounds, redirect });
  }
  const end = endingOf(closing, folding);
  let follow = whenSettled(end);
  if (!method.isTrulyAsync || hasArounds) {
    follow = isAsync ? whenAdopted(keepingProperties(follow)) : keepingProperties(follow);
  }
  return after(inner, end.onResult, end.onError, isAsync ? yes : isPlainPromise, outOfLine(follow));
}

function foldStages(callbacks: Callbacks, method: Method, count: number, isAsync: boolean): Stage {
  const arounds = ofPhase(callbacks, 'around');
  const folding = foldingFor(method, count, isAsync, arounds.length > 0);

  const way = method.lookUp ? 'lookedUp' : 'plain';
  let stage =
    arounds.length > 0
      ? beneathArounds(count, way, method.lookUp ?? method.fn)
      : folding.passing[way];
  for (let index = arounds.length - 1; index >= 0; index--) {
    stage = arounds[index].fold(arounds[index], folding, stage);
  }
  const closing = filtered(callbacks, isClosing);
  if (closing.length > 0) stage = foldEnd(closing, method, folding, stage);
  const befores = inTurn(stepsOf(callbacks, 'before', folding));
  if (befores !== yes) stage = before(unwinding(befores, finalliesOf(closing, folding)), stage);
  const guards = inTurn(stepsOf(callbacks, 'guard', folding));
  return guards === yes ? stage : guarded(guards, stage);
}

function siteOf(slot: Slot): Site {
  const method = slotName(slot);
  return { method, label: ({ target }) => methodLabel(slot.holder, method, target) };
}

/** What runs in place of the method, for calls with `count` arguments. */
export function fold(slot: Slot, callbacks: Callbacks, method: Method, count: number): Callable {
  const isAsync = method.isDeclaredAsync || some(callbacks, ({ settings }) => settings.async);
  const skippable = filtered(callbacks, ({ settings }) => !settings.reentrant);
  let stage = foldStages(callbacks, method, count, isAsync);
  if (skippable.length > 0) {
    const isFree = ({ registration, settings }: MethodCallback): boolean =>
      settings.reentrant || !registration.busy;
    stage = skippingBusy(
      mapped(skippable, ({ registration }) => registration),
      stage,
      () => foldStages(filtered(callbacks, isFree), method, count, isAsync),
    );
  }
  const fn = method.lookUp ?? method.fn;
  const site = siteOf(slot);
  const needsReport = some(callbacks, ({ settings }) => settings.needsReport);
  const describe = needsReport ? reporting(site.method, passingOf(count).copy) : noReport;
  if (!isAsync) return enter(stage, fn, site, describe);
  const start = (target: unknown, args: readonly unknown[]): Run =>
    startRun(site, target, args, describe(target, args));
  const mayReplaceResult = ({ phase }: MethodCallback): boolean =>
    phase === 'guard' || phase === 'around';
  const isPromised = method.isTrulyAsync && !some(callbacks, mayReplaceResult);
  return enterAsync(stage, fn, start, adopting(method.isDeclaredAsync, isPromised));
}
