// Folds a method's callbacks into one function. A call runs through the stages in this order:
//
//   enter → guarded → before → after( around → around → the method )
//
// The fold is made from the inside out, and leaves out each stage that has no callbacks.
import type { Phase } from '../core/errors/errors';
import { methodLabel } from '../core/errors/naming';
import type { Callable } from '../core/platform/intrinsics';
import { appended, each, filtered, flatMapped, reversed, some } from '../core/platform/lists';
import type { BusyFlag } from '../core/registration/registration';
import type { Method } from '../patch/layer';
import { type Slot, slotName } from '../patch/slot';
import { before, guarded } from '../pipeline/before';
import { locating, starterWithCaller } from '../pipeline/caller';
import { enterAsync, promiseAdapter } from '../pipeline/enter-async';
import { withCleanUpOnError } from '../pipeline/finally';
import { starterWithCall } from '../pipeline/hook-call';
import { inTurn } from '../pipeline/in-turn';
import { LANES } from '../pipeline/lanes';
import { COPY, forChangingCount, forCount, LOOKED_UP, PLAIN } from '../pipeline/passing';
import { skippingBusy } from '../pipeline/reentry';
import { type Fold, type RunSite, type Stage, type Start, startRun } from '../pipeline/run';
import { yes } from '../pipeline/step';
import { finalliesOf, withClosing } from './closing';
import { ofPhase, stepsOf } from './hook-stages';
import { sharedFold } from './shared-folds';
import type { Folding, GroupMember, MethodCallback, Traits } from './types';

type Callbacks = readonly MethodCallback[];

/** The method, inside its arounds. */
function withArounds(folding: Folding): Stage {
  const { method, passing, count, callbacks } = folding;
  if (!method) return forCount(passing, count);
  let stage = forChangingCount(passing, count, method.lookUp ?? method.fn);
  each(reversed(ofPhase(callbacks, 'around')), (one) => (stage = one.fold(one, folding, stage)));
  return stage;
}

/** Puts the guards and befores in front of `inner`. */
function withOpening(folding: Folding, inner: Stage): Stage {
  const befores = inTurn(stepsOf('before', folding));
  const stage =
    befores === yes
      ? inner
      : before(withCleanUpOnError(befores, finalliesOf(folding.callbacks, folding)), inner);
  const guards = inTurn(stepsOf('guard', folding));
  return guards === yes ? stage : guarded(guards, stage);
}

function stagesOf(callbacks: Callbacks, traits: Traits): Stage {
  const folding: Folding = { ...traits, callbacks, first: undefined };
  return withOpening(folding, withClosing(folding, withArounds(folding)));
}

/** The re-entrancy flags of a callback. A call that starts while one of them is set skips the callback. */
function busyFlagsOf({ settings: { busyFlag, needsCaller } }: MethodCallback): BusyFlag[] {
  const flags = busyFlag ? [busyFlag] : [];
  return needsCaller ? appended(flags, locating) : flags;
}

const isFree = (callback: MethodCallback): boolean =>
  !some(busyFlagsOf(callback), ({ busy }) => busy);

const needsCall = ({ settings }: MethodCallback): boolean => settings.needsCall;

function starterFor(all: Callbacks, count: number): Start {
  const start = some(all, needsCall) ? starterWithCall(forCount(COPY, count)) : startRun;
  const asking = filtered(all, ({ settings }) => settings.needsCaller);
  return asking.length > 0 ? starterWithCaller(start, some(asking, needsCall)) : start;
}

function foldCall(all: Callbacks, traits: Traits): Fold {
  const withoutBusy = (): Stage => stagesOf(filtered(all, isFree), traits);
  return {
    start: starterFor(all, traits.count),
    stage: skippingBusy(flatMapped(all, busyFlagsOf), stagesOf(all, traits), withoutBusy),
  };
}

export function siteOf(slot: Slot, member: GroupMember | undefined): RunSite {
  const method = member?.name ?? slotName(slot);
  return {
    method,
    label: ({ target }) => member?.label ?? methodLabel(slot.holder, method, target),
  };
}

/** What runs in place of the method, for calls with `count` arguments. */
export function fold(site: RunSite, all: Callbacks, method: Method, count: number): Callable {
  const has = (wanted: Phase): boolean => some(all, ({ phase }) => phase === wanted);
  const hasArounds = has('around');
  const traits: Traits = {
    count,
    isAsync: method.isDeclaredAsync || some(all, ({ settings }) => settings.async),
    isPromised: method.isTrulyAsync && !hasArounds,
    hasArounds,
    passing: method.lookUp ? LOOKED_UP : PLAIN,
    method: hasArounds ? method : undefined,
  };
  const fn = method.lookUp ?? method.fn;
  if (traits.isAsync) {
    const adopt = promiseAdapter(method.isDeclaredAsync, traits.isPromised && !has('guard'));
    return enterAsync(foldCall(all, traits), site, fn, adopt);
  }
  const shared = sharedFold(all, traits, foldCall);
  return shared ? shared.lane(shared, site, fn) : LANES[0](foldCall(all, traits), site, fn);
}
