// Methods that have the same callbacks share one fold, and that fold gets a lane while one is free.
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

/** Longer lists run in a loop, which V8 does not see through, so a lane would be wasted on them. */
const MOST_CALLBACKS = 8;

/**
 * The fold in each lane but the open one, which is the first. Weak, so that a lane is free again once no
 * method uses its fold. V8 forgets that fold at the same time.
 */
const occupants = mapped(LANES, (): WeakRef<SharedFold> | undefined => undefined);

/** Every field that a fold is made from, whatever it is called, so that a new option can't be overlooked. */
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

/** The shared fold of these callbacks, or nothing if all lanes are taken. `make` must be no closure. */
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
