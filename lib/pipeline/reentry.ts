// `reentrant: false`: calls that a registration's own callbacks make skip that registration.
import { areSame, filtered, NONE, some } from '../core/platform/lists';
import type { Registration } from '../core/registration/registration';
import type { Stage } from './run';

type Marked = Pick<Registration, 'busy'>;

/** Wraps `work` so that the registration is busy, or is not, while it runs. */
export function withBusyFlag<A, B, Result>(
  registration: Marked,
  busy: boolean,
  work: (a: A, b: B) => Result,
): (a: A, b?: B) => Result {
  return (a, b) => {
    const before = registration.busy;
    registration.busy = busy;
    try {
      return work(a, b!);
    } finally {
      registration.busy = before;
    }
  };
}

const isBusy = (registration: Marked): boolean => registration.busy;

/** Decided at the start of a call, since its afters may run when the registration is no longer busy. */
export function skippingBusy(
  registrations: readonly Marked[],
  whole: Stage,
  foldWithoutBusy: () => Stage,
): Stage {
  let skipped: readonly Marked[] = NONE;
  let rest = whole;
  function withoutBusy(): Stage {
    const busy = filtered(registrations, isBusy);
    if (!areSame(busy, skipped)) rest = foldWithoutBusy();
    skipped = busy;
    return rest;
  }
  const only = registrations[0];
  const anyBusy = registrations.length === 1 ? () => only.busy : () => some(registrations, isBusy);
  return (run, fn) => (anyBusy() ? withoutBusy()(run, fn) : whole(run, fn));
}
