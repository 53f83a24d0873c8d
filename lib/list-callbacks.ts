import type { Phase } from './core/errors/errors';
import { getPrototypeOf, hasOwn, type Key } from './core/platform/intrinsics';
import type { SourceLocation } from './core/stack-frame';
import { isForwarder } from './patch/inherited';
import { ownFunction, type Slot, slotName } from './patch/slot';
import { type Group, isGroup } from './targets/group';
import { holderOf } from './targets/holder';
import type { MethodHooks } from './hooks/method-hooks';
import { findHooks, hooksIn, hooksOn } from './hooks/lookup';

/**
 * One row of `listCallbacks`.
 *
 * @example
 * const rows: CallbackInfo[] = listCallbacks(Account);
 */
export interface CallbackInfo {
  /** The hooked method. */
  readonly method: string | symbol;
  /** Present where the target is a group: the member's full name, as in `Cart#add`. */
  readonly label?: string;
  /** The callback's part in the call. */
  readonly phase: Phase;
  /** The name of the function, method or provisioner. */
  readonly name: string;
  /** Where it was registered. */
  readonly location: SourceLocation | undefined;
  /**
   * Present while other code has replaced the hooked method. The callback then runs only if the replacement
   * calls the hooked method.
   */
  readonly covered?: true;
}

const ON_THE_WAY_IN: readonly Phase[] = ['guard', 'before', 'around'];
const ON_THE_WAY_OUT: readonly Phase[] = ['after', 'error', 'finally'];

function rows({ callbacks, patch }: MethodHooks, phases: readonly Phase[]): CallbackInfo[] {
  const method = slotName(patch.slot);
  const cover = patch.isCovered ? ({ covered: true } as const) : {};
  return phases.flatMap((phase) =>
    callbacks
      .filter((callback) => callback.phase === phase)
      .map(({ name, settings }) => ({
        method,
        phase,
        name,
        location: settings.location,
        ...cover,
      })),
  );
}

function rowsOfGroup(group: Group): CallbackInfo[] {
  return [...hooksIn(group)].flatMap(([hooks, { name, label }]) => {
    const found = rows(hooks, [...ON_THE_WAY_IN, ...ON_THE_WAY_OUT]);
    return found.map((row) => ({ ...row, method: name, label }));
  });
}

/** Whether the slot has a method of its own, rather than hooks on an inherited one. */
function isOverridden(slot: Slot): boolean {
  if (!hasOwn(slot.holder, slot.key)) return false;
  return !(findHooks(slot)?.patch.isInherited ?? isForwarder(ownFunction(slot)));
}

/**
 * The callbacks that run on a target's methods, inherited ones included, in running order per method.
 * A parent's callbacks on a method that is overridden are left out: they run only through `super`.
 *
 * @example
 * console.table(listCallbacks(Account));
 */
export function listCallbacks(target: object): CallbackInfo[] {
  const holder = holderOf(target, 'listCallbacks');
  if (isGroup(holder)) return rowsOfGroup(holder);
  const levelsByMethod = new Map<Key, MethodHooks[]>();
  const below: object[] = [];
  for (let owner: object | null = holder; owner; owner = getPrototypeOf(owner)) {
    for (const hooks of hooksOn(owner)) {
      const { slot } = hooks.patch;
      if (below.some((holder) => isOverridden({ ...slot, holder }))) continue;
      levelsByMethod.set(slotName(slot), [...(levelsByMethod.get(slotName(slot)) ?? []), hooks]);
    }
    below.push(owner);
  }
  return [...levelsByMethod.values()].flatMap((levels) => [
    ...levels.flatMap((hooks) => rows(hooks, ON_THE_WAY_IN)),
    ...levels.toReversed().flatMap((hooks) => rows(hooks, ON_THE_WAY_OUT)),
  ]);
}
