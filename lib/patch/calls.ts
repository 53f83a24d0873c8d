// What a wrapper runs for each count of arguments.
import {
  type Callable,
  createObject,
  NativeWeakMap,
  weakMapGet,
  weakMapSet,
} from '../core/platform/intrinsics';
import { memoized } from '../core/platform/lists';

type ByCount = Record<number, Callable | undefined>;

const NOT_YET: ByCount = /* @__PURE__ */ createObject(null);

/**
 * A cache that lets a wrapper reach its folded call without a lookup. It is filled once the usual argument
 * count is known, and cleared when the callbacks change.
 */
export class Shortcut {
  count = -1;
  /** The folded calls by argument count, for calls that don't have the usual `count`. */
  others = NOT_YET;
  /** The folded call for `count`. Assigned only once, so V8 treats it as a constant and inlines it. */
  declare call: Callable;

  close(): void {
    this.count = -1;
    this.others = NOT_YET;
  }
}

/** Calls with this many arguments or more share one fold, which must accept any count. */
const MOST_COUNTED = 8;
const capped = (count: number): number => (count < MOST_COUNTED ? count : MOST_COUNTED);

/** How many calls to sample for the usual argument count. `fn.length` misses optional and rest parameters. */
const CALLS_TO_WATCH = 16;

export class Calls {
  #watched = 0;
  #leader = -1;
  #lead = 0;
  readonly #built: ByCount = createObject(NOT_YET);
  #creators: WeakMap<object, (count: number) => Callable> | undefined;

  constructor(
    private readonly shortcut: Shortcut,
    private readonly build: (count: number) => Callable,
  ) {}

  callFor(count: number): Callable {
    const { shortcut } = this;
    const call = (this.#built[capped(count)] ??= this.build(capped(count)));
    if (shortcut.count === -1 && this.#isUsual(count)) {
      shortcut.call = call;
      shortcut.count = count;
      shortcut.others = this.#built;
    }
    return call;
  }

  /** Like `callFor`, for a call with `new`. The result is cached per `new.target` as well as per count. */
  creatorFor(newTarget: object, count: number, build: (count: number) => Callable): Callable {
    const creators = (this.#creators ??= new NativeWeakMap());
    let creator = weakMapGet(creators, newTarget);
    if (!creator) weakMapSet(creators, newTarget, (creator = memoized(build)));
    return creator(capped(count));
  }

  /** Whether this is the most frequent count so far, by a running majority vote. */
  #isUsual(count: number): boolean {
    if (this.#lead === 0) this.#leader = count;
    this.#lead += count === this.#leader ? 1 : -1;
    return ++this.#watched >= CALLS_TO_WATCH && count === this.#leader;
  }
}
