// Lets the calls that return one stream share one overlay. An overlay for each would pile up until the
// stack overflows, as with a logger that every call returns.
import { NativeWeakMap, weakMapGet, weakMapSet } from '../core/platform/intrinsics';
import { each, NONE, push } from '../core/platform/lists';
import type { Ended } from './overlay';

/** A stream may never end, and each call that waits for it stays in memory. */
const MOST_WAITING = 1000;

/** The waiters that share one overlay. */
export interface Party<Waiter> {
  /** Admits no more waiters. Later ones wait for the next subscription or iteration, with a new overlay. */
  close(): void;
  /** Closes the party and gives its waiters, or none if they have been taken before. */
  take(): readonly Waiter[];
}

interface Queue<Waiter> {
  /** Counts the waiters of closed parties too. */
  count: number;
  open: Waiter[] | undefined;
}

/** Returns false if too many wait already. `watch` is called for the first waiter of each party. */
type Wait<Waiter> = (
  stream: object,
  waiter: Waiter,
  watch: (party: Party<Waiter>) => void,
) => boolean;

export function waitingRoom<Waiter>(): Wait<Waiter> {
  const queues = new NativeWeakMap<object, Queue<Waiter>>();
  return (stream, waiter, watch) => {
    const queue = weakMapGet(queues, stream) ?? { count: 0, open: undefined };
    if (queue.count === MOST_WAITING) return false;
    if (queue.count++ === 0) weakMapSet(queues, stream, queue);
    if (queue.open) return (push(queue.open, waiter), true);
    let waiters: readonly Waiter[] = (queue.open = [waiter]);
    function close(): void {
      if (queue.open === waiters) queue.open = undefined;
    }
    function take(): readonly Waiter[] {
      const taken = waiters;
      close();
      waiters = NONE;
      queue.count -= taken.length;
      return taken;
    }
    try {
      watch({ close, take });
    } catch (error) {
      take();
      throw error;
    }
    return true;
  };
}

/** Tells each of the party's waiters, in the order that they came. */
export function toAll(party: Party<Ended>): Ended {
  return (failed, error) => each(party.take(), (ended) => ended(failed, error));
}
