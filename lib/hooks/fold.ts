// Folds a method's callbacks into one function. A call runs through the stages in this order:
//
//   enter → guarded → before → after( around → around → the method )
//
// The fold is made from the inside out, and leaves out each stage that has no callbacks.
import type { Phase } from '../core/errors/errors';
import { methodLabel } from '../core/errors/naming';
import type { Callable } from '../core/platform/intrinsics';
import { filtered, mapped, some } from '../core/platform/lists';
import { isPlainPromise } from '../core/platform/promises';
import type { Method } from '../patch/layer';
import { type Slot, slotName } from '../patch/slot';
import {
  after,
  type Ending,
  type Follow,
  followerFor,
  type IsPending,
  whenPromised,
  whenAdopted,
  whenSettled,
} from '../pipeline/after';
import { before, guarded } from '../pipeline/before';
import type { Convention } from '../pipeline/callee';
import { conditionStep, when } from '../pipeline/condition';
import { promiseAdapter, type Describe, enter, enterAsync } from '../pipeline/enter';
import { inTurn } from '../pipeline/in-turn';
import { type ByCount, forCount, LOOKED_UP, PLAIN } from '../pipeline/passing';
import { withBusyFlag, skippingBusy } from '../pipeline/reentry';
import { type Run, type Site, type Stage, startRun, type Step } from '../pipeline/run';
import { type AnswerRules, step, yes } from '../pipeline/step';
import type { Folding, GroupMember, HookParts, MethodCallback } from './types';

type Callbacks = readonly MethodCallback[];

/** Makes the registration busy while its functions run, if it has said `reentrant: false`. */
export function tracked(
  { registration, settings }: MethodCallback,
  convention: Convention,
): Convention {
  if (settings.reentrant) return convention;
  return {
    fn: withBusyFlag(registration, true, convention.fn),
    method: withBusyFlag(registration, true, convention.method),
  };
}

/** Calls the callback where its conditions hold. */
export function conditionalStep(
  callback: MethodCallback,
  given: Convention,
  answerRules?: AnswerRules,
): Step {
  const convention = tracked(callback, given);
  return when(conditionStep(callback, convention), step(callback, convention, answerRules), yes);
}

export function ofPhase(callbacks: Callbacks, wanted: Phase): Callbacks {
  return filtered(callbacks, ({ phase }) => phase === wanted);
}

export function stepsOf(phase: Phase, folding: Folding, callbacks = folding.callbacks): Step[] {
  return mapped(ofPhase(callbacks, phase), (one) => one.fold(one, folding, yes) as Step);
}

export const passingTo = (method: Method): ByCount => (method.lookUp ? LOOKED_UP : PLAIN);
export const pendingFor = ({ isAsync }: Folding): IsPending => (isAsync ? yes : isPlainPromise);

export function followFor(ending: Ending, { method, isAsync, hasArounds }: Folding): Follow {
  const follow = isAsync ? whenAdopted : whenPromised;
  return followerFor(method.isTrulyAsync && !hasArounds ? whenSettled : follow, ending);
}

/** The method and its afters, for a method with no callbacks from `hook`. */
function inside(folding: Folding): Stage {
  const method = forCount(passingTo(folding.method), folding.count);
  const onResult = inTurn(stepsOf('after', folding));
  if (onResult === yes) return method;
  return after(
    method,
    onResult,
    pendingFor(folding),
    followFor({ onResult, onError: undefined }, folding),
  );
}

function foldStages(folding: Folding, hook: HookParts | undefined): Stage {
  let stage = hook ? hook.inside(folding) : inside(folding);
  const befores = inTurn(stepsOf('before', folding));
  if (befores !== yes)
    stage = before(hook ? hook.withCleanUpOnError(befores, folding) : befores, stage);
  const guards = inTurn(stepsOf('guard', folding));
  return guards === yes ? stage : guarded(guards, stage);
}

const isFree = ({ registration, settings }: MethodCallback): boolean =>
  settings.reentrant || !registration.busy;
const noSubject = (): null => null;

// These are separate from `fold`, since a closure made there would keep all of its variables alive.

function siteOf(slot: Slot, member: GroupMember | undefined): Site {
  const method = member?.name ?? slotName(slot);
  return {
    method,
    label: ({ target }) => member?.label ?? methodLabel(slot.holder, method, target),
  };
}

function runStarter(
  site: Site,
  describe: Describe,
): (target: unknown, args: readonly unknown[]) => Run {
  return (target, args) => startRun(site, target, args, describe(target, args));
}

/** What runs in place of the method, for calls with `count` arguments. */
export function fold(slot: Slot, all: Callbacks, method: Method, count: number): Callable {
  const has = (wanted: Phase): boolean => some(all, ({ phase }) => phase === wanted);
  const isAsync = method.isDeclaredAsync || some(all, ({ settings }) => settings.async);
  const hasArounds = has('around');
  const hooks = filtered(all, ({ settings }) => settings.hook !== undefined);
  const hook = hooks.length > 0 ? hooks[0].settings.hook!.parts : undefined;
  const foldSome = (callbacks: Callbacks): Stage =>
    foldStages({ callbacks, method, count, isAsync, hasArounds, first: undefined }, hook);

  let stage = foldSome(all);
  const skippable = filtered(all, ({ settings }) => !settings.reentrant);
  if (skippable.length > 0) {
    const registrations = mapped(skippable, ({ registration }) => registration);
    stage = skippingBusy(registrations, stage, () => foldSome(filtered(all, isFree)));
  }

  const ofGroups = filtered(all, ({ settings }) => settings.member !== undefined);
  const site = siteOf(slot, ofGroups.length > 0 ? ofGroups[0].settings.member : undefined);
  const fn = method.lookUp ?? method.fn;
  const describe = hook?.reportMaker(site, hooks, count) ?? noSubject;
  if (!isAsync) return enter(stage, fn, site, describe);
  const isPromised = method.isTrulyAsync && !hasArounds && !has('guard');
  return enterAsync(
    stage,
    fn,
    runStarter(site, describe),
    promiseAdapter(method.isDeclaredAsync, isPromised),
  );
}
