// A decorator such as autobind turns a method into a getter that returns a function. When one of our
// decorators is written above it, the hooks must run on each call of that function, not on reading the
// property.
import { NotHookableError } from '../core/errors/errors';
import { methodLabel } from '../core/errors/naming';
import {
  apply,
  call,
  type Callable,
  defineProperty,
  getOwnPropertyDescriptor,
  isObject,
  type Key,
  NativeProxy,
  weakMapGet,
  weakMapSet,
} from '../core/platform/intrinsics';
import { isClassPrototype } from '../core/platform/properties';
import { MethodHooks } from '../hooks/method-hooks';
import { findHooks, store } from '../hooks/lookup';
import { copyMetadata, disguise } from '../patch/disguise';
import { ownFunction } from '../patch/slot';

type Getter = (this: unknown) => unknown;

const hooksByGetter = new WeakMap<Getter, MethodHooks>();

/** Returns a getter to use in place of `get`, and the hooks that run on calls of the functions it yields. */
export function hookYieldedFunctions(
  holder: object,
  key: Key,
  method: Callable,
  get: Getter,
): { hooks: MethodHooks; get: Getter } {
  const known = hooksByGetter.get(get);
  if (known) return { hooks: known, get };

  const yielded = new WeakMap<object, { fn: Callable; hooked: Callable }>();
  let ofPrototype: Callable = method;
  const { callYielded } = {
    callYielded(this: unknown, ...args: unknown[]): unknown {
      return apply(weakMapGet(yielded, this as object)?.fn ?? ofPrototype, this, args);
    },
  };
  disguise(callYielded, method, () => method);
  const hooks = new MethodHooks({ holder: { [key]: callYielded }, key, part: 'value' });
  if (!findHooks({ holder, key, part: 'value' })) store(holder, hooks);

  function hookedFor(owner: object, fn: Callable): Callable {
    const last = weakMapGet(yielded, owner);
    if (last && (last.fn === fn || last.hooked === fn)) return last.hooked;
    const isShared = isClassPrototype(owner);
    if (isShared) ofPrototype = fn;
    const hooked = new NativeProxy(fn, {
      apply: (_, self, args) =>
        apply(ownFunction(hooks.patch.slot)!, isShared ? self : owner, args),
    });
    copyMetadata(fn, hooked);
    weakMapSet(yielded, owner, { fn, hooked });
    return hooked;
  }

  /**
   * autobind caches the bound function on the instance, where the next read would find it without our hooks.
   */
  function hookKept(owner: object, fn: Callable, hooked: Callable): void {
    const kept = getOwnPropertyDescriptor(owner, key);
    if (!kept || (kept.get ? weakMapGet(hooksByGetter, kept.get) : kept.value !== fn)) return;
    if (defineProperty(owner, key, kept.get ? { get: hooking(kept.get) } : { value: hooked }))
      return;
    throw new NotHookableError(
      `${methodLabel(holder, key)} can't be hooked above a decorator that locks the property. Put this decorator beneath that one.`,
    );
  }

  function hooking(read: Getter): Getter {
    function getHooked(this: unknown): unknown {
      const fn = call(read, this);
      if (typeof fn !== 'function' || !isObject(this)) return fn;
      const hooked = hookedFor(this, fn as Callable);
      hookKept(this, fn as Callable, hooked);
      return hooked;
    }
    weakMapSet(hooksByGetter, getHooked, hooks);
    return getHooked;
  }

  return { hooks, get: hooking(get) };
}
