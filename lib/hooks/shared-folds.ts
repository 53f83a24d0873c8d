// Methods that have the same callbacks share one fold, and that fold gets a lane while one is free.
import { deref, NativeWeakRef } from '../core/platform/intrinsics';
import { areSame, each, mapped, push } from '../core/platform/lists';
import type { Registration } from '../core/registration/registration';
import { type Lane, LANES } from '../pipeline/lanes';
import type { Fold } from '../pipeline/run';
import type { MethodCallback } from './types';

type Callbacks = readonly MethodCallback[];

export interface SharedFold extends Fold {
  /** All that the stages were made from. */
  readonly key: readonly unknown[];
  readonly lane: Lane;
}

/** Longer lists run in a loop, which V8 does not see through, so a lane would be wasted on them. */
const MOST_CALLBACKS = 8;

/**
 * The fold in each lane but the open one, which is the first. Weak, so that a lane is free again once no
 * method uses its fold. V8 forgets that fold at the same time.
 */
const occupants = /* @__PURE__ */ mapped(LANES, (): WeakRef<SharedFold> | undefined => undefined);

/** Whether its calls need no more of its registration than where it was made, and its `errors`. */
function isStateless({ registration, settings }: MethodCallback): boolean {
  return registration.conditions.length === 0 && !registration.once && settings.reentrant;
}

/** The callback without its ties to one object, which a shared fold would otherwise keep alive. */
function detached(callback: MethodCallback): MethodCallback {
  const { registration, settings } = callback;
  const bare = { ...registration, link: undefined, handle: undefined } as unknown as Registration;
  return {
    ...callback,
    registration: isStateless(callback) ? bare : registration,
    settings: { ...settings, member: undefined },
  };
}

/** All that a callback's step is made from. */
function keyPartsOf(callback: MethodCallback): unknown[] {
  const { phase, source, fold, registration, settings } = callback;
  const origin = isStateless(callback) ? registration.location : registration;
  return [phase, source, fold, origin, registration.errors, settings.hook?.until];
}

/**
 * The shared fold of these callbacks, or nothing if all lanes are taken. `key` starts with whatever
 * else `make` depends on.
 */
export function sharedFold(
  callbacks: Callbacks,
  key: unknown[],
  make: (callbacks: Callbacks) => Fold,
): SharedFold | undefined {
  if (callbacks.length > MOST_CALLBACKS) return undefined;
  each(callbacks, (callback) => each(keyPartsOf(callback), (part) => push(key, part)));
  let free = 0;
  for (let lane = 1; lane < LANES.length; lane++) {
    const reference = occupants[lane];
    const occupant = reference && deref(reference);
    if (!occupant) free = lane;
    else if (areSame(occupant.key, key)) return occupant;
  }
  if (free === 0) return undefined;
  const fold = { ...make(mapped(callbacks, detached)), key, lane: LANES[free] };
  occupants[free] = new NativeWeakRef(fold);
  return fold;
}
