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
import { enterAsync, promiseAdapter } from '../pipeline/enter-async';
import { inTurn } from '../pipeline/in-turn';
import { LANES } from '../pipeline/lanes';
import { forCount, LOOKED_UP, PLAIN } from '../pipeline/passing';
import { withBusyFlag, skippingBusy } from '../pipeline/reentry';
import { type Fold, type Site, type Stage, startRun, type Step } from '../pipeline/run';
import { yes } from '../pipeline/step';
import { sharedFold } from './shared-folds';
import type { Folding, GroupMember, MethodCallback, Settings, Traits } from './types';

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

export function ofPhase(callbacks: Callbacks, wanted: Phase): Callbacks {
  return filtered(callbacks, ({ phase }) => phase === wanted);
}

export function stepsOf(phase: Phase, folding: Folding, callbacks = folding.callbacks): Step[] {
  return mapped(ofPhase(callbacks, phase), (one) => one.fold(one, folding, yes) as Step);
}

export const pendingFor = ({ isAsync }: Folding): IsPending => (isAsync ? yes : isPlainPromise);

export function followFor(ending: Ending, { isAsync, isPromised }: Folding): Follow {
  const follow = isAsync ? whenAdopted : whenPromised;
  return followerFor(isPromised ? whenSettled : follow, ending);
}

/** Puts the guards and `befores` in front of the rest of a call. */
export function withOpening(folding: Folding, befores: Step, rest: Stage): Stage {
  const stage = befores === yes ? rest : before(befores, rest);
  const guards = inTurn(stepsOf('guard', folding));
  return guards === yes ? stage : guarded(guards, stage);
}

/** The stages of a method with no callbacks from `hook`. */
function plainStages(folding: Folding): Stage {
  let rest = forCount(folding.passing, folding.count);
  const onResult = inTurn(stepsOf('after', folding));
  if (onResult !== yes) {
    const follow = followFor({ onResult, onError: undefined }, folding);
    rest = after(rest, onResult, pendingFor(folding), follow);
  }
  return withOpening(folding, inTurn(stepsOf('before', folding)), rest);
}

const isFree = ({ registration, settings }: MethodCallback): boolean =>
  settings.reentrant || !registration.busy;

/** Separate from `fold`, since a closure made there would keep all of its variables alive. */
function siteOf(slot: Slot, member: GroupMember | undefined): Site {
  const method = member?.name ?? slotName(slot);
  return {
    method,
    label: ({ target }) => member?.label ?? methodLabel(slot.holder, method, target),
  };
}

/** The setting of the first callback that has it. */
function firstSetting<Name extends 'hook' | 'member'>(
  callbacks: Callbacks,
  name: Name,
): Settings[Name] | undefined {
  const having = filtered(callbacks, ({ settings }) => settings[name] !== undefined);
  return having.length > 0 ? having[0].settings[name] : undefined;
}

function foldCall(all: Callbacks, traits: Traits): Fold {
  const hook = firstSetting(all, 'hook')?.parts;
  const foldSome = (callbacks: Callbacks): Stage =>
    (hook?.stages ?? plainStages)({ ...traits, callbacks, first: undefined });

  let stage = foldSome(all);
  const skippable = filtered(all, ({ settings }) => !settings.reentrant);
  if (skippable.length > 0) {
    const registrations = mapped(skippable, ({ registration }) => registration);
    stage = skippingBusy(registrations, stage, () => foldSome(filtered(all, isFree)));
  }
  return { start: hook?.starter(all, traits.count) ?? startRun, stage };
}

/** What runs in place of the method, for calls with `count` arguments. */
export function fold(slot: Slot, all: Callbacks, method: Method, count: number): Callable {
  const has = (wanted: Phase): boolean => some(all, ({ phase }) => phase === wanted);
  const isAsync = method.isDeclaredAsync || some(all, ({ settings }) => settings.async);
  const hasArounds = has('around');
  const passing = method.lookUp ? LOOKED_UP : PLAIN;
  const isPromised = method.isTrulyAsync && !hasArounds;
  const traits = {
    count,
    isAsync,
    isPromised,
    hasArounds,
    passing,
    method: hasArounds ? method : undefined,
  };
  const make = (callbacks: Callbacks): Fold => foldCall(callbacks, traits);

  const site = siteOf(slot, firstSetting(all, 'member'));
  const fn = method.lookUp ?? method.fn;
  if (isAsync) {
    const adopt = promiseAdapter(method.isDeclaredAsync, isPromised && !has('guard'));
    return enterAsync(make(all), site, fn, adopt);
  }
  const shared = !hasArounds && sharedFold(all, [count, passing], make);
  return shared ? shared.lane(shared, site, fn) : LANES[0](make(all), site, fn);
}
