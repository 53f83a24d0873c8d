// Finds the hooks of a method. Holders are held weakly.
import { type Key, ownKeys } from '../core/platform/intrinsics';
import { isSameObject } from '../core/platform/properties';
import { layerOf } from '../patch/layer';
import { ownFunction, type Part, type Slot } from '../patch/slot';
import { type Group, isGroup, type Member } from '../targets/group';
import { MethodHooks } from './method-hooks';

const PARTS = ['value', 'get', 'set'] as const;

const hooksByHolder = new WeakMap<object, Map<Key, Partial<Record<Part, MethodHooks>>>>();

/**
 * Hooks made by a standard decorator, whose class is not known yet. Each maps to a function that is offered a
 * holder and, if the method belongs to that holder, moves the hooks there and returns `true`.
 */
export const hooksWithoutHolder = new WeakMap<MethodHooks, (holder: object) => boolean>();

export function store(holder: object, hooks: MethodHooks): MethodHooks {
  const { key, part } = hooks.patch.slot;
  const byKey = hooksByHolder.get(holder) ?? new Map();
  hooksByHolder.set(holder, byKey.set(key, { ...byKey.get(key), [part]: hooks }));
  return hooks;
}

/** The hooks that `fn` runs, if `fn` is one of our wrappers. */
export function hooksBehind(fn: unknown): MethodHooks | undefined {
  return layerOf(fn)?.patch.behaviour as MethodHooks | undefined;
}

export function findHooks(slot: Slot): MethodHooks | undefined {
  const { holder, key, part } = slot;
  const known = hooksByHolder.get(holder)?.get(key)?.[part];
  const behind = hooksBehind(ownFunction(slot));
  if (!behind || behind === known || behind.patch.slot.key !== key) return known;
  // The slot holds a wrapper that was made for another object. Its hooks belong here if `holder` is a proxy
  // of that object, or the class of a decorated method, but not if the wrapper was only copied.
  const settle = hooksWithoutHolder.get(behind);
  const belongs = settle
    ? !known && settle(holder)
    : isSameObject(behind.patch.slot.holder, holder);
  return belongs ? store(holder, behind) : known;
}

export function hooksAt(slot: Slot): MethodHooks {
  return findHooks(slot) ?? store(slot.holder, new MethodHooks(slot));
}

/** The hooks of a group's functions. A function with several names maps to its first member. */
export function hooksIn(group: Group): Map<MethodHooks, Member> {
  const found = new Map<MethodHooks, Member>();
  for (const member of group.members()) {
    const hooks = findHooks({ holder: member.holder, key: member.key, part: 'value' });
    if (hooks && !found.has(hooks)) found.set(hooks, member);
  }
  return found;
}

/**
 * The hooks on `holder`'s own methods, including hooks whose callbacks have all been removed. For a group,
 * the hooks on its members.
 */
export function hooksOn(holder: object): MethodHooks[] {
  if (isGroup(holder)) return [...hooksIn(holder).keys()];
  for (const key of ownKeys(holder)) for (const part of PARTS) findHooks({ holder, key, part });
  return [...(hooksByHolder.get(holder)?.values() ?? [])].flatMap((parts) => Object.values(parts));
}
