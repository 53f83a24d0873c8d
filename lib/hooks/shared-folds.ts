// Lets methods with the same callbacks share one fold, and gives each shared fold a lane of its own, so that
// V8 can compile it alone. See pipeline/lanes.ts.
import { deref, NativeWeakRef, ownKeys } from '../core/platform/intrinsics';
import { areSame, each, mapped, push } from '../core/platform/lists';
import type { Properties } from '../core/platform/properties';
import { type FoldLane, LANES } from '../pipeline/lanes';
import type { Fold } from '../pipeline/run';
import type { MethodCallback, Traits } from './types';

type Callbacks = readonly MethodCallback[];

interface SharedFold extends Fold {
  readonly key: readonly unknown[];
  readonly lane: FoldLane;
}

/** More callbacks than this run in a loop, where V8 can't inline them, so a lane would gain nothing. */
const MOST_CALLBACKS = 8;

/**
 * The fold that occupies each lane. Lane 0 is open to all folds and has no occupant. The references are weak,
 * so that a lane is free again once no method uses its fold. V8 forgets that fold at the same time.
 */
const occupants = mapped(LANES, (): WeakRef<SharedFold> | undefined => undefined);

/** The key by which folds are compared. It lists all fields by reflection, so no new option can be missed. */
function keyOf(callbacks: Callbacks, traits: Traits): unknown[] {
  const key: unknown[] = [];
  function addFields(record: object): void {
    each(ownKeys(record), (name) => {
      push(key, name);
      push(key, (record as Properties)[name]);
    });
  }
  addFields(traits);
  each(callbacks, ({ settings, ...callback }) => {
    addFields(callback);
    addFields(settings);
  });
  return key;
}

/**
 * Finds or makes the shared fold of these callbacks. Returns `undefined` if there is an around, there are too
 * many callbacks, or all lanes are taken. `make` must not be a closure, which could tie the fold to one
 * method.
 */
export function sharedFold(
  callbacks: Callbacks,
  traits: Traits,
  make: (callbacks: Callbacks, traits: Traits) => Fold,
): SharedFold | undefined {
  if (traits.hasArounds || callbacks.length > MOST_CALLBACKS) return undefined;
  const key = keyOf(callbacks, traits);
  let free = 0;
  for (let lane = 1; lane < LANES.length; lane++) {
    const reference = occupants[lane];
    const occupant = reference && deref(reference);
    if (!occupant) free = lane;
    else if (areSame(occupant.key, key)) return occupant;
  }
  if (free === 0) return undefined;
  const fold = { ...make(callbacks, traits), key, lane: LANES[free] };
  occupants[free] = new NativeWeakRef(fold);
  return fold;
}
