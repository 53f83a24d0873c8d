// Finds the hooks of a method. Holders are held weakly.
import { type Callable, type Key, ownKeys } from '../core/platform/intrinsics';
import { layerOf, type Stack } from '../patch/layer';
import { ownFunction, type Part, type Slot } from '../patch/slot';
import { MethodHooks } from './method-hooks';

const PARTS = ['value', 'get', 'set'] as const;

const hooksByHolder = new WeakMap<object, Map<Key, Partial<Record<Part, MethodHooks>>>>();
const detached = new WeakMap<Stack, MethodHooks>();

function store(hooks: MethodHooks): MethodHooks {
  const { holder, key, part } = hooks.patch.slot;
  const byKey = hooksByHolder.get(holder) ?? new Map();
  hooksByHolder.set(holder, byKey.set(key, { ...byKey.get(key), [part]: hooks }));
  return hooks;
}

function detachedBehind(fn: Callable | undefined): MethodHooks | undefined {
  const layer = layerOf(fn);
  return layer && detached.get(layer.stack);
}

/** Hooks for a function whose holder is not known yet. They move to the holder on which they are first found. */
export function detachedHooks(key: Key, part: Part, fn: Callable): MethodHooks {
  const holder = Object.defineProperty({}, key, { [part]: fn, configurable: true });
  const hooks = detachedBehind(fn) ?? new MethodHooks({ holder, key, part });
  detached.set(hooks.patch, hooks);
  return hooks;
}

export function findHooks(slot: Slot): MethodHooks | undefined {
  const known = hooksByHolder.get(slot.holder)?.get(slot.key)?.[slot.part];
  const found = known ? undefined : detachedBehind(ownFunction(slot));
  if (found?.patch.slot.key !== slot.key) return known;
  detached.delete(found.patch);
  found.patch.moveTo(slot.holder);
  return store(found);
}

export function hooksAt(slot: Slot): MethodHooks {
  return findHooks(slot) ?? store(new MethodHooks(slot));
}

/** The hooks that `holder` itself has or once had, without its parents'. */
export function hooksOn(holder: object): MethodHooks[] {
  for (const key of ownKeys(holder)) for (const part of PARTS) findHooks({ holder, key, part });
  return [...(hooksByHolder.get(holder)?.values() ?? [])].flatMap((parts) => Object.values(parts));
}
