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
 * A standard decorator's hooks, whose class is not known yet. The function adopts a holder if that is
 * the right one.
 */
export const hooksWithoutHolder = new WeakMap<MethodHooks, (holder: object) => boolean>();

export function store(holder: object, hooks: MethodHooks): MethodHooks {
  const { key, part } = hooks.patch.slot;
  const byKey = hooksByHolder.get(holder) ?? new Map();
  hooksByHolder.set(holder, byKey.set(key, { ...byKey.get(key), [part]: hooks }));
  return hooks;
}

/** The hooks that a function is the wrapper of. */
export function hooksBehind(fn: unknown): MethodHooks | undefined {
  return layerOf(fn)?.patch.behaviour as MethodHooks | undefined;
}

export function findHooks(slot: Slot): MethodHooks | undefined {
  const { holder, key, part } = slot;
  const known = hooksByHolder.get(holder)?.get(key)?.[part];
  const behind = hooksBehind(ownFunction(slot));
  if (!behind || behind === known || behind.patch.slot.key !== key) return known;
  // The wrapper was made for another object. It may be a copy, or this is that object's proxy.
  const settle = hooksWithoutHolder.get(behind);
  const belongs = settle
    ? !known && settle(holder)
    : isSameObject(behind.patch.slot.holder, holder);
  return belongs ? store(holder, behind) : known;
}

export function hooksAt(slot: Slot): MethodHooks {
  return findHooks(slot) ?? store(slot.holder, new MethodHooks(slot));
}

/** The hooks of a group's functions, each with the first member that stands for it. */
export function hooksIn(group: Group): Map<MethodHooks, Member> {
  const found = new Map<MethodHooks, Member>();
  for (const member of group.members()) {
    const hooks = findHooks({ holder: member.holder, key: member.key, part: 'value' });
    if (hooks && !found.has(hooks)) found.set(hooks, member);
  }
  return found;
}

/** The hooks that `holder` itself has or once had, without its parents'. For a group, its members'. */
export function hooksOn(holder: object): MethodHooks[] {
  if (isGroup(holder)) return [...hooksIn(holder).keys()];
  for (const key of ownKeys(holder)) for (const part of PARTS) findHooks({ holder, key, part });
  return [...(hooksByHolder.get(holder)?.values() ?? [])].flatMap((parts) => Object.values(parts));
}
