// Another patcher's function between two of our wrappers. The outer one runs the callbacks, so the
// inner one must tell that call, whenever it arrives, from one made through an early reference.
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
import { isPlainPromise, standingFor, then } from '../core/platform/promises';

/** A call that one of our layers has handed to the function beneath it. */
interface Descent {
  readonly height: number;
  readonly target: unknown;
  readonly args: readonly unknown[];
  arrivals: number;
  /** What the inner layer gave back. */
  returned: unknown;
}

/** Higher than any layer. A call through the alias descends from here, and no layer acts on it. */
export const ABOVE_ALL = Infinity;

const MOST_COMPARED = 100;

const valuesOf = uncurry<(set: Set<Descent>) => object>(Set.prototype.values);
const nextOf = uncurry<(values: object) => IteratorResult<Descent>>(new Set().values().next);

/** Looks at the oldest few, so that overlapping calls cost constant time each. */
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
  /** Those whose promise is pending: before they have arrived, and after, as they may be retried. */
  readonly #expected = new NativeSet<Descent>();
  readonly #arrived = new NativeSet<Descent>();
  /** The descents that ended without reaching an inner layer, which the other patcher may still call from a timer. */
  #overdue = { count: 0, height: 0, top: undefined as unknown };

  /** `top` tells what is in the slot. */
  constructor(private readonly top: () => unknown) {}

  /**
   * Wraps the function beneath a layer, so that inner layers can recognise its calls. `mayDefer` says
   * that there may be such layers.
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

  /** Picks how a layer runs a call: as a `fresh` one, `again` if it may have changed, or straight `through`. */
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
        // This may be a late call from the outer layer, but only a count suggests so. All guards run again.
        return apply(this.#takeOverdue(height) ? again(ABOVE_ALL) : fresh, target, args);
      }
      // Only the first late call skips the guards. A second may have come through an old reference.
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
    const derived = then(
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
