// `reentrant: false`: calls that a registration's own callbacks make skip that registration.
import { areSame, filtered, NONE, some } from '../core/platform/lists';
import type { BusyFlag } from '../core/registration/registration';
import type { Stage } from './run';

/** Wraps `work` so that the flag, if there is one, is set to `busy` while it runs. */
export function withBusyFlag<A, B, Result>(
  flag: BusyFlag | undefined,
  busy: boolean,
  work: (a: A, b: B) => Result,
): (a: A, b?: B) => Result {
  if (!flag) return work as (a: A, b?: B) => Result;
  return (a, b) => {
    const before = flag.busy;
    flag.busy = busy;
    try {
      return work(a, b!);
    } finally {
      flag.busy = before;
    }
  };
}

const isBusy = (flag: BusyFlag): boolean => flag.busy;

/**
 * Runs `whole`, or a fold without the busy registrations. The choice is made at the start of a call, since
 * the call's afters may run when a registration is no longer busy.
 */
export function skippingBusy(
  flags: readonly BusyFlag[],
  whole: Stage,
  foldWithoutBusy: () => Stage,
): Stage {
  if (flags.length === 0) return whole;
  let skipped: readonly BusyFlag[] = NONE;
  let rest = whole;
  function withoutBusy(): Stage {
    const busy = filtered(flags, isBusy);
    if (!areSame(busy, skipped)) rest = foldWithoutBusy();
    skipped = busy;
    return rest;
  }
  const only = flags[0];
  const anyBusy = flags.length === 1 ? () => only.busy : () => some(flags, isBusy);
  return (run, fn) => (anyBusy() ? withoutBusy()(run, fn) : whole(run, fn));
}
