// The function that goes into a slot.
import { isConstructor } from '../core/platform/functions';
import {
  apply,
  type Callable,
  getProperty,
  hasOwn,
  NativeProxy,
  outOfLine,
  setProperty,
} from '../core/platform/intrinsics';
import type { Shortcut } from './calls';
import { copyMetadata, disguise, needsProxy, sharePrototype, textOf } from './disguise';
import { shareProperty } from './plain-property';
import type { Slot } from './slot';

/** What a wrapper needs of its layer. */
interface Wrapped {
  readonly model: Callable;
  readonly isInherited: boolean;
  readonly shortcut: Shortcut;
  callFor(count: number): Callable;
  construct(args: unknown[], newTarget: Callable): object;
}

type CallFor = (count: number) => Callable;

// V8 inlines the forwarded call only if nothing else uses `arguments`, so all other code uses `args`.
// `apply` is passed in as `forward`, since a closure reads a captured parameter with the least bytecode.

function methodWrapper(shortcut: Shortcut, callFor: CallFor, forward: typeof apply): Callable {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      const count = args.length;
      if (count === shortcut.count) return forward(shortcut.call, this, arguments);
      return forward(shortcut.others[count] ?? callFor(count), this, args);
    },
  }.wrapper;
}

function functionWrapper(
  shortcut: Shortcut,
  callFor: CallFor,
  forward: typeof apply,
  layer: Wrapped,
): Callable {
  function creating(newTarget: Callable): Callable {
    if (!layer.isInherited) sharePrototype(wrapper, layer.model);
    return (...given) => layer.construct(given, newTarget);
  }
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const count = args.length;
    if (count === shortcut.count && !new.target) return forward(shortcut.call, this, arguments);
    const call = new.target ? creating(new.target) : (shortcut.others[count] ?? callFor(count));
    return forward(call, this, args);
  }
  return wrapper;
}

/** A proxy shares everything with the original but its identity, and costs about 25 ns more a call. */
function proxyWrapper(layer: Wrapped): Callable {
  // A static accessor may use private fields, which only the original has.
  const own = (receiver: unknown): unknown => (receiver === wrapper ? layer.model : receiver);
  const wrapper: Callable = new NativeProxy(layer.model, {
    apply: (_, target, args) => apply(layer.callFor(args.length), target, args),
    construct: (_, args, newTarget) => layer.construct(args, newTarget as Callable),
    get: (original, key, receiver) =>
      key === 'toString' && receiver === wrapper && !hasOwn(original, key)
        ? textOf(original)
        : getProperty(original, key, own(receiver)),
    set: (original, key, value, receiver) => setProperty(original, key, value, own(receiver)),
  });
  return wrapper;
}

export function createWrapper(layer: Wrapped, slot: Slot): Callable {
  const { model, shortcut, isInherited } = layer;
  let wrapper: Callable;
  if (!isInherited && needsProxy(model, slot)) {
    wrapper = proxyWrapper(layer);
  } else {
    const callFor = outOfLine((count: number) => layer.callFor(count));
    const make = isConstructor(model) ? functionWrapper : methodWrapper;
    wrapper = make(shortcut, callFor, apply, layer);
    disguise(wrapper, model, isInherited ? () => layer.model : undefined);
  }
  copyMetadata(model, wrapper);
  shareProperty(model, wrapper);
  return wrapper;
}
