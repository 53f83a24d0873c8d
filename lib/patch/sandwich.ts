// Handles another patcher's function between two of our wrappers. The outer wrapper runs the callbacks, so
// the inner wrapper must not repeat them for that call, even if it arrives asynchronously. The inner wrapper
// must still run them for a direct call, made through a reference that was saved earlier.
import {
  apply,
  type Callable,
  isSame,
  NativeSet,
  setAdd,
  setDelete,
  uncurry,
} from '../core/platform/intrinsics';
import { areSame } from '../core/platform/lists';
import { isPlainPromise, standingFor, derive } from '../core/platform/promises';

/** A call that one of our layers has handed to the function beneath it. */
interface Descent {
  readonly height: number;
  readonly target: unknown;
  readonly args: readonly unknown[];
  arrivals: number;
  /** What the inner layer gave back. */
  returned: unknown;
}

/** A height above every layer. Calls through the alias start at this height, so no layer runs callbacks. */
export const ABOVE_ALL = Infinity;

const MOST_COMPARED = 100;

const valuesOf = uncurry<(set: Set<Descent>) => object>(Set.prototype.values);
const nextOf = uncurry<(values: object) => IteratorResult<Descent>>(new Set().values().next);

/** The oldest descent that `fits`. The search is bounded, so overlapping calls cost constant time each. */
function oldest(descents: Set<Descent>, fits: (descent: Descent) => boolean): Descent | undefined {
  const values = valuesOf(descents);
  for (let count = 0; count < MOST_COMPARED; count++) {
    const { done, value } = nextOf(values);
    if (done || fits(value)) return value;
  }
  return undefined;
}

function isUnchanged(descent: Descent, target: unknown, args: readonly unknown[]): boolean {
  return isSame(descent.target, target) && areSame(descent.args, args);
}

function asMethod(run: (target: unknown, args: unknown[]) => unknown): Callable {
  return function (this: unknown, ...args: unknown[]): unknown {
    return run(this, args);
  };
}

export class Sandwich {
  /** The descent whose function is running right now. */
  #current: Descent | undefined;
  /**
   * Descents whose promise is pending. `#expected` holds the ones that have not reached an inner layer yet.
   * `#arrived` holds the ones that have, since the other patcher may retry the call.
   */
  readonly #expected = new NativeSet<Descent>();
  readonly #arrived = new NativeSet<Descent>();
  /** Counts descents that ended without reaching an inner layer. A timer may still pass those calls on. */
  #overdue = { count: 0, height: 0, top: undefined as unknown };

  /** `top` tells what is in the slot. */
  constructor(private readonly top: () => unknown) {}

  /**
   * Wraps `fn`, the function beneath a layer, to record each call as a descent that inner layers can
   * recognise. With `mayDefer`, an inner layer may exist, so the descent is still tracked after `fn` returns.
   */
  descending(height: number, mayDefer: boolean, fn: Callable): Callable {
    const descend = (target: unknown, args: unknown[]): unknown => {
      const outer = this.#current;
      const descent = (this.#current = { height, target, args, arrivals: 0, returned: undefined });
      try {
        const result = apply(fn, target, args);
        return mayDefer ? this.#follow(descent, result) : result;
      } finally {
        this.#current = outer;
      }
    };
    return asMethod(descend);
  }

  /**
   * Makes a layer's entry point, which picks one of three functions for each call:
   * - `fresh` if no outer layer has seen the call;
   * - `again` if an outer layer has seen it, but the receiver or arguments may have changed;
   * - `through`, which runs no callbacks, if it arrives unchanged or through the alias.
   */
  arriving(
    height: number,
    fresh: Callable,
    again: (below: number) => Callable,
    through: Callable,
  ): Callable {
    return asMethod((target, args) => {
      const current = this.#current;
      const isAtOnce = current !== undefined && current.height > height;
      const outer = isAtOnce ? current : this.#pending(height, target, args);
      if (!outer) {
        // An overdue descent suggests a late call from the outer layer, but proves nothing, so all guards run
        // again.
        return apply(this.#takeOverdue(height) ? again(ABOVE_ALL) : fresh, target, args);
      }
      // Only the first asynchronous arrival skips the guards. A second may be a direct call through a saved
      // reference.
      const isVouchedFor = (isAtOnce || outer.arrivals === 0) && isUnchanged(outer, target, args);
      outer.arrivals++;
      if (setDelete(this.#expected, outer)) setAdd(this.#arrived, outer);
      const call = isVouchedFor || outer.height === ABOVE_ALL ? through : again(outer.height);
      return (outer.returned = apply(call, target, args));
    });
  }

  #pending(height: number, target: unknown, args: readonly unknown[]): Descent | undefined {
    const isAbove = (descent: Descent): boolean => descent.height > height;
    const isThis = (descent: Descent): boolean =>
      isAbove(descent) && isUnchanged(descent, target, args);
    return (
      oldest(this.#expected, isThis) ??
      oldest(this.#arrived, isThis) ??
      oldest(this.#expected, (descent) => isAbove(descent) && descent.height !== ABOVE_ALL)
    );
  }

  #takeOverdue(height: number): boolean {
    const overdue = this.#overdue;
    const applies = overdue.count > 0 && overdue.height > height && overdue.top === this.top();
    if (applies) overdue.count--;
    return applies;
  }

  #noteEnd({ arrivals, height }: Descent): void {
    if (arrivals > 0 || height === ABOVE_ALL) return;
    const top = this.top();
    this.#overdue = { count: top === this.#overdue.top ? this.#overdue.count + 1 : 1, height, top };
  }

  #follow(descent: Descent, result: unknown): unknown {
    if (result === descent.returned || !isPlainPromise(result)) {
      this.#noteEnd(descent);
      return result;
    }
    setAdd(descent.arrivals === 0 ? this.#expected : this.#arrived, descent);
    const forget = (): unknown =>
      setDelete(this.#expected, descent) || setDelete(this.#arrived, descent);
    const derived = derive(
      result,
      (value) => (forget(), this.#noteEnd(descent), value),
      (error) => {
        forget();
        throw error;
      },
    );
    return standingFor(result, derived);
  }
}
