// A fast path that meets something unusual replays its latest step on the general path.
import type { Callback } from '../core/registration/callback';
import { push } from '../core/platform/lists';
import { isThenable } from '../core/platform/promises';

/** Repeats what a function did: returns the same value, or throws the same error. */
export type Replay = () => unknown;

export function returning(value: unknown): Replay {
  return () => value;
}

export function throwing(error: unknown): Replay {
  return () => {
    throw error;
  };
}

export function replayIfPromise(value: unknown): Replay | undefined {
  return isThenable(value) ? returning(value) : undefined;
}

/** The callbacks from `index` on, of which the first has already run. */
export function replayingFrom<C extends Callback>(
  callbacks: readonly C[],
  index: number,
  source: Replay,
): C[] {
  const rest: C[] = [{ ...callbacks[index], source }];
  while (++index < callbacks.length) push(rest, callbacks[index]);
  return rest;
}
