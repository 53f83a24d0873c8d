// The function that goes into a slot.
import { isConstructor } from '../core/platform/functions';
import { type Callable, getProperty, NativeProxy, setProperty } from '../core/platform/intrinsics';
import { copyMetadata, disguise, needsProxy, sharePrototype } from './disguise';
import type { Slot } from './slot';

/** Runs one call of a patched method. */
export type Call = (target: unknown, args: readonly unknown[]) => unknown;

const FREE = -1;
const CLOSED = -2;

/** A wrapper's way to the call for one count of arguments. */
export class Shortcut {
  count = FREE;
  /** Added once and never changed, so V8 takes it for a constant and inlines through it. */
  declare call: Call;

  get isFree(): boolean {
    return this.count === FREE;
  }

  fill(count: number, call: Call): Call {
    this.call = call;
    this.count = count;
    return call;
  }

  close(): void {
    this.count = CLOSED;
  }
}

/** What a wrapper needs of its layer. */
interface Wrapped {
  readonly model: Callable;
  readonly isInherited: boolean;
  readonly first: Shortcut;
  readonly second: Shortcut;
  callFor(count: number): Call;
  construct(args: unknown[], newTarget: Callable): object;
}

// V8 leaves out `args` only if nothing but the inlined call gets it, so the other ways make their own list.
const listOf = (...args: unknown[]): unknown => args;
const { apply } = Reflect;

function methodWrapper(first: Shortcut, second: Shortcut, layer: Wrapped): Callable {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      const count = args.length;
      if (count === first.count) return first.call(this, args);
      if (count === second.count) return second.call(this, apply(listOf, null, arguments));
      return layer.callFor(count)(this, apply(listOf, null, arguments));
    },
  }.wrapper;
}

function functionWrapper(first: Shortcut, second: Shortcut, layer: Wrapped): Callable {
  function create(args: unknown[], newTarget: Callable): object {
    if (!layer.isInherited) sharePrototype(wrapper, layer.model);
    return layer.construct(args, newTarget);
  }
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    if (new.target) return create(apply(listOf, null, arguments), new.target);
    const count = args.length;
    if (count === first.count) return first.call(this, args);
    if (count === second.count) return second.call(this, apply(listOf, null, arguments));
    return layer.callFor(count)(this, apply(listOf, null, arguments));
  }
  return wrapper;
}

/** The original in all but identity, at about 25 ns a call. */
function proxyWrapper(layer: Wrapped): Callable {
  // A static accessor may use private fields, which only the original has.
  const own = (receiver: unknown): unknown => (receiver === wrapper ? layer.model : receiver);
  const wrapper: Callable = new NativeProxy(layer.model, {
    apply: (_, target, args) => layer.callFor(args.length)(target, args),
    construct: (_, args, newTarget) => layer.construct(args, newTarget as Callable),
    get: (original, key, receiver) => getProperty(original, key, own(receiver)),
    set: (original, key, value, receiver) => setProperty(original, key, value, own(receiver)),
  });
  return wrapper;
}

export function createWrapper(layer: Wrapped, slot: Slot): Callable {
  const { model, first, second, isInherited } = layer;
  let wrapper: Callable;
  if (!isInherited && needsProxy(model, slot)) {
    wrapper = proxyWrapper(layer);
  } else {
    wrapper = (isConstructor(model) ? functionWrapper : methodWrapper)(first, second, layer);
    disguise(wrapper, model, isInherited);
  }
  copyMetadata(model, wrapper);
  return wrapper;
}
