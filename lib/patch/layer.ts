// A layer is our wrapping of one function. It builds what that function's wrappers run.
import { isDeclaredAsync, isTrulyAsync } from '../core/platform/functions';
import {
  apply,
  type Callable,
  construct,
  getPrototypeOf,
  isObject,
  type Key,
} from '../core/platform/intrinsics';
import { memoized } from '../core/platform/lists';
import { privateSlot } from '../core/platform/private-slot';
import type { Properties } from '../core/platform/properties';
import { Calls, Shortcut } from './calls';
import { inheritedFunction, isForwarder } from './inherited';
import { noteWrapper } from './other-copies';
import type { Sandwich } from './sandwich';
import { type Slot, slotLabel } from './slot';
import { createWrapper } from './wrapper';

/** The function beneath a wrapper. */
export interface Method {
  readonly fn: Callable;
  /** If `fn` only forwards to an inherited method, returns that method. Calling it directly saves a frame. */
  readonly lookUp: (() => Callable) | undefined;
  /** The function that the wrapper imitates: the original, or the inherited method that `fn` forwards to. */
  readonly model: Callable;
  readonly isDeclaredAsync: boolean;
  /** Whether `fn` is certain to return a fresh native promise. */
  readonly isTrulyAsync: boolean;
}

/** What a patched method does. The patch knows no more of it than this. */
export interface Behaviour {
  /**
   * Builds the function that runs in place of the method, for calls with `count` arguments. `below` is given
   * for a call that has already passed the layer at that height, but whose receiver or arguments another
   * patcher may have changed since.
   */
  wrap(method: Method, count: number, below?: number): Callable;
}

/** What a layer needs of its patch. */
export interface Patched {
  readonly slot: Slot;
  readonly behaviour: Behaviour;
  /** Layers up to this height run the behaviour, and higher ones only forward. 0 while nothing is hooked. */
  readonly height: number;
  /** Present once a call may pass several of our layers. */
  readonly sandwich: Sandwich | undefined;
  /** Asks the patch to call `layer.outdate()` when the callbacks next change. */
  noteBuilt(layer: Layer): void;
}

const layers = privateSlot<Layer>();

export function layerOf(fn: unknown): Layer | undefined {
  return typeof fn === 'function' ? layers.get(fn) : undefined;
}

/** The function beneath all of this library's wrappers. */
export function unwrapped<T>(fn: T): T {
  const layer = layerOf(fn);
  return layer ? unwrapped(layer.model as T) : fn;
}

function methodOf(fn: Callable, model: Callable, lookUp?: () => Callable): Method {
  return {
    fn,
    lookUp,
    model,
    isDeclaredAsync: isDeclaredAsync(model),
    isTrulyAsync: fn === model && isTrulyAsync(fn),
  };
}

function inheritedLookUp(holder: object, key: Key): () => Callable {
  return () => (getPrototypeOf(holder) as Properties)[key] as Callable;
}

/**
 * Our wrapping of one function. A slot has several layers only when another patcher's function
 * lies between them; the outermost one that a call passes then does the work.
 */
export class Layer {
  shortcut = new Shortcut();
  /** What the latest wrapper was made to look like. */
  #shown: Callable | undefined;
  #isOutdated = false;
  #calls: Calls | undefined;

  constructor(
    readonly patch: Patched,
    readonly original: Callable,
    /** Orders a slot's layers: one that was made later is higher, and a call reaches it first. */
    readonly height: number,
    /** Our next layer down, if `original` may be another patcher's wrapper around it. */
    readonly under: Layer | undefined,
    /** Whether the slot had no hooks when this layer was made. */
    readonly isFirst: boolean,
  ) {}

  get isInherited(): boolean {
    return isForwarder(this.original);
  }

  /** The function that wrappers must look like. */
  get model(): Callable {
    const inherited = this.isInherited && inheritedFunction(this.patch.slot);
    return typeof inherited === 'function' ? inherited : this.original;
  }

  /**
   * Whether to replace the wrapper: the model has changed, or the wrapper's shortcut was cleared. Such a
   * wrapper still works, but V8 no longer inlines it.
   */
  get needsWrapper(): boolean {
    return this.#isOutdated || this.#shown !== this.model;
  }

  createWrapper(): Callable {
    this.#isOutdated = false;
    this.#shown = this.model;
    const wrapper = createWrapper(this, this.patch.slot);
    layers.set(wrapper, this);
    noteWrapper(wrapper, this.#shown);
    return wrapper;
  }

  /** The function to run for `count` arguments. Built on first use, so each change costs constant time. */
  callFor(count: number): Callable {
    return this.#currentCalls().callFor(count);
  }

  /** Throws away the built calls, so that the next call folds the current callbacks. */
  outdate(): void {
    this.#calls = undefined;
    if (this.shortcut.count === -1) return;
    this.shortcut.close();
    this.shortcut = new Shortcut();
    this.#isOutdated = true;
  }

  construct(args: unknown[], newTarget: Callable): object {
    const { model, patch } = this;
    const madeBy = layerOf(newTarget) === this ? model : newTarget;
    const create = this.#currentCalls().creatorFor(madeBy, args.length, (count) => {
      const fn = (...given: unknown[]): unknown => construct(model, given, madeBy);
      return this.#build(count, methodOf(fn, model));
    });
    const instance = apply(create, patch.slot.holder, args);
    if (isObject(instance)) return instance;
    throw new TypeError(
      `new ${slotLabel(patch.slot)} got no object from its hooks. An around must return one, and a guard must throw to refuse.`,
    );
  }

  #currentCalls(): Calls {
    if (!this.#calls) this.patch.noteBuilt(this);
    return (this.#calls ??= new Calls(this.shortcut, (count) => this.#build(count)));
  }

  #method(): Method {
    const { slot } = this.patch;
    const { original } = this;
    const model = this.#shown ?? original;
    const isLookedUp = this.isInherited && slot.part === 'value';
    return methodOf(
      original,
      model,
      isLookedUp ? inheritedLookUp(slot.holder, slot.key) : undefined,
    );
  }

  #build(count: number, method = this.#method()): Callable {
    const { behaviour, height, sandwich } = this.patch;
    if (this.height > height) return method.fn;
    if (!sandwich) return behaviour.wrap(method, count);

    const descend = sandwich.descending(this.height, this.under !== undefined, method.fn);
    const marked = { ...method, fn: descend, lookUp: undefined, isTrulyAsync: false };
    return sandwich.arriving(
      this.height,
      behaviour.wrap(marked, count),
      memoized((below: number) => behaviour.wrap(marked, count, below)),
      descend,
    );
  }
}
