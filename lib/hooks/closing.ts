// The part of a fold that runs the afters, errors and finallies when a call has finished.
import { each, filtered, memoized, some } from '../core/platform/lists';
import {
  type Ending,
  followerFor,
  whenAdopted,
  whenPromised,
  whenSettled,
} from '../pipeline/after';
import { afterOrError, ending } from '../pipeline/error';
import { allDespiteErrors } from '../pipeline/finally';
import { noteError } from '../pipeline/hook-call';
import { inTurn } from '../pipeline/in-turn';
import type { Stage, Step } from '../pipeline/run';
import {
  UNTIL,
  until,
  watchOrFollow,
  type WatchPromise,
  deferringStreams,
} from '../pipeline/until';
import { pendingFor, redirectFor, stepsOf } from './hook-stages';
import type { Folding, FoldUntil, MethodCallback } from './types';

type Callbacks = readonly MethodCallback[];

const latest = (errors: readonly unknown[]): unknown => errors[errors.length - 1];

export function finalliesOf(callbacks: Callbacks, folding: Folding): Step {
  return allDespiteErrors(stepsOf('finally', folding, callbacks), latest, noteError);
}

function endingOf(callbacks: Callbacks, folding: Folding): Ending {
  const afters = inTurn(stepsOf('after', folding, callbacks));
  const errors = inTurn(stepsOf('error', folding, callbacks));
  const seesResult = some(folding.callbacks, ({ settings }) => settings.addedBy === 'hook');
  return ending(afters, errors, finalliesOf(callbacks, folding), seesResult);
}

/**
 * The watcher for the method's promise, if every callback only watches. Without a watcher, the caller gets a
 * derived promise that waits for the callbacks.
 */
function watcherOf(callbacks: Callbacks): WatchPromise | undefined {
  const canDelay = some(callbacks, ({ settings }) => !settings.watchPromise);
  return canDelay || callbacks.length === 0 ? undefined : callbacks[0].settings.watchPromise;
}

export const foldUntil: FoldUntil = (closing, folding, inner) => {
  let moments = 0;
  each(closing, ({ settings }) => (moments |= settings.until));
  const dueAt = (bits: number): Callbacks =>
    filtered(closing, ({ settings }) => (settings.until & bits) !== 0);
  return until(inner, {
    moments,
    at: deferringStreams(
      memoized((bits: number) => endingOf(dueAt(bits), folding)),
      watcherOf(dueAt(UNTIL.stream)),
    ),
    watcherAt: (bits) => watcherOf(dueAt(bits)),
    isAsync: folding.isAsync,
    hasArounds: folding.hasArounds,
    redirect: redirectFor(folding),
  });
};

const isClosing = ({ phase }: MethodCallback): boolean =>
  phase === 'after' || phase === 'error' || phase === 'finally';

/** A stage that runs `inner`, and then the `after`, `error` and `finally` callbacks. */
export function withClosing(folding: Folding, inner: Stage): Stage {
  const closing = filtered(folding.callbacks, isClosing);
  if (closing.length === 0) return inner;
  const unusual = filtered(closing, ({ settings }) => settings.until !== UNTIL.promise);
  if (unusual.length > 0) return unusual[0].settings.foldUntil!(closing, folding, inner);
  const end = endingOf(closing, folding);
  const wait = folding.isPromised ? whenSettled : folding.isAsync ? whenAdopted : whenPromised;
  const follow = watchOrFollow(watcherOf(closing), end, followerFor(wait, end));
  return afterOrError(inner, end, pendingFor(folding), follow);
}
