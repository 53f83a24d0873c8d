import { apply, type Callable, construct, isObject } from '../core/platform/intrinsics';
import { listOf } from '../core/platform/lists';
import { methodLabel } from '../core/errors/naming';
import { privateSlot } from '../core/platform/private-slot';
import { isDeclaredAsync, isPlainPromise } from '../core/platform/promises';
import { peek } from '../core/platform/properties';
import { disguise, handBack, isConstructor } from './disguise';
import { inheritedFunction, isForwarder } from './inherited';
import { ownFunction, type Slot, slotName } from './slot';

/** What the method declares about itself. */
export interface Traits {
  readonly declaredAsync: boolean;
  readonly length: number;
}

/** What a patched method does. The patch knows no more of it than this. */
export interface Behaviour {
  /** Builds the function that runs in place of `original`. */
  wrap(original: Callable, traits: Traits): Callable;
  /** The same, for a call that has probably, but not surely, been through `wrap` already. */
  wrapAgain(original: Callable, traits: Traits): Callable;
}

/** What the layers of one slot share. */
export interface Stack {
  readonly slot: Slot;
  /** `undefined` while nothing is hooked. */
  readonly behaviour: Behaviour | undefined;
  /** Changes whenever the layers must build their runs anew. */
  readonly version: number;
  readonly outermost: Layer | undefined;
  /** The layer whose wrapped function is running right now. */
  descending: Layer | undefined;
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

/**
 * Our wrapping of one function. A slot has several layers only when another patcher's function
 * lies between them; the outermost one that a call passes then does the work.
 */
export class Layer {
  private run: Callable | undefined = undefined;
  private version = -1;
  private reachedInner = false;
  /** The foreign function beneath has been seen to return before its work was done. */
  private defers = false;

  constructor(
    readonly stack: Stack,
    readonly original: Callable,
    /** Layers made later lie further out. */
    readonly height: number,
  ) {}

  /** The function that wrappers must look like. */
  get model(): Callable {
    const inherited = isForwarder(this.original) && inheritedFunction(this.stack.slot);
    return typeof inherited === 'function' ? inherited : this.original;
  }

  /**
   * V8 inlines through the constants of the installed closure, so each version gets a wrapper of
   * its own. An older wrapper sees that it is stale, and follows. That branch must come first: in the
   * other order V8 stops inlining `run` once any wrapper in the process has been stale.
   */
  createWrapper(): Callable {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the wrapper has its own `this`
    const layer = this;
    const { stack, model } = this;
    const { version } = stack;
    const run = this.currentRun();
    const wrapper: Callable = isConstructor(model)
      ? function (this: unknown): unknown {
          if (new.target) {
            const newTarget = layerOf(new.target) === layer ? layer.model : new.target;
            return layer.construct(apply(listOf, undefined, arguments) as unknown[], newTarget);
          }
          if (stack.version !== version) return apply(layer.currentRun(), this, arguments);
          return apply(run, this, arguments);
        }
      : {
          wrapper(this: unknown): unknown {
            if (stack.version !== version) return apply(layer.currentRun(), this, arguments);
            return apply(run, this, arguments);
          },
        }.wrapper;
    disguise(wrapper, model);
    layers.set(wrapper, this);
    return wrapper;
  }

  /** To be called before a wrapper is taken out of the slot. */
  retire(wrapper: Callable): void {
    // What was put on a subclass's wrapper must not reach the parent's method.
    if (!isForwarder(this.original)) handBack(wrapper, this.original);
  }

  /** Lets go of what the outdated run holds, since a layer outlives its hooks. */
  forgetRun(): void {
    this.run = undefined;
  }

  private currentRun(): Callable {
    if (this.version !== this.stack.version) {
      this.run = this.build(this.original);
      this.version = this.stack.version;
    }
    return this.run!;
  }

  private construct(args: unknown[], newTarget: Callable): object {
    const { model, stack } = this;
    const create = (...given: unknown[]): unknown => construct(model, given, newTarget);
    const instance = apply(this.build(create), stack.slot.holder, args);
    if (isObject(instance)) return instance;
    throw new TypeError(
      `new ${methodLabel(stack.slot.holder, slotName(stack.slot))} got no object from its hooks. An around must return one, and a guard must throw to refuse.`,
    );
  }

  private build(original: Callable): Callable {
    const { behaviour, outermost } = this.stack;
    if (!behaviour || this.height > outermost!.height) return original;
    const { model } = this;
    const length = peek(model, 'length');
    const traits = {
      declaredAsync: isDeclaredAsync(model),
      length: typeof length === 'number' ? length : 0,
    };
    if (outermost!.height === 0) return behaviour.wrap(original, traits);

    const descend = this.marking(original);
    const full = behaviour.wrap(descend, traits);
    const again = behaviour.wrapAgain(descend, traits);
    const choose = (): Callable => {
      const outer = this.stack.descending;
      if (outer && outer.height > this.height) {
        outer.reachedInner = true;
        return descend;
      }
      const top = layerOf(ownFunction(this.stack.slot));
      return top?.stack === this.stack && top.height > this.height && top.defers ? again : full;
    };
    return function (this: unknown): unknown {
      return apply(choose(), this, arguments);
    };
  }

  /** Calls `original`, letting inner layers know that the call has been dealt with. */
  private marking(original: Callable): Callable {
    const descend = (receiver: unknown, args: unknown[]): unknown => {
      const outer = this.stack.descending;
      this.stack.descending = this;
      this.reachedInner = false;
      try {
        const result = apply(original, receiver, args);
        this.defers ||= !this.reachedInner || isPlainPromise(result);
        return result;
      } finally {
        this.stack.descending = outer;
      }
    };
    return function (this: unknown, ...args: unknown[]): unknown {
      return descend(this, args);
    };
  }
}
