// Registers on a group, whose members are hooked one by one and may still be loading.
import { NonExistingMethodError } from '../core/errors/errors';
import { quoteAll } from '../core/errors/naming';
import { suggestion } from '../core/errors/suggestion';
import { deref, NativeWeakRef } from '../core/platform/intrinsics';
import { each } from '../core/platform/lists';
import { Registration } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import { type Follower, type Group, isGroup, type Member } from '../targets/group';
import { hookable, USE_MODULES } from '../targets/hookable';
import { describeSelector, selectorsIn, selects, selectSlots } from '../targets/selector';
import type { Skipped } from '../targets/types';
import { addHooks, attachmentOf, type Request } from './add';
import { hooksAt } from './lookup';

/** Hooks the members that the selector matches, now and as they come. */
function addToGroup(
  group: Group,
  selectors: readonly unknown[],
  request: Request,
  location: SourceLocation | undefined,
): Registration {
  const { addedBy, options } = request;
  const registration = new Registration(options, location);
  const unmatched = new Set(selectors);
  const skipped: Skipped[] = [];
  // Held weakly, so that the old functions of a reloaded module can be garbage-collected.
  const removers: WeakRef<() => void>[] = [];
  let stop: (() => void) | undefined;

  function join(member: Member): void {
    const { label, holder, key, check, changed } = member;
    check?.();
    const hooks = hooksAt(hookable({ holder, key, part: 'value', label }));
    if (hooks.attachments.some((one) => one.registration === registration)) return;
    const leave = (): void => {
      if (hooks.remove(attachment)) changed?.();
    };
    const attachment = attachmentOf(request, registration, { ...member, leave });
    hooks.assertRoomFor(attachment);
    removers.push(new NativeWeakRef(leave));
    try {
      hooks.add(attachment, options.prepend);
    } catch (error) {
      leave();
      throw error;
    }
    changed?.();
  }

  const follower: Follower = {
    isGuard: addedBy === 'provision',
    selectors,
    unmatched,
    skip(label, error, isDoubt) {
      if (follower.isGuard && !isDoubt) throw error;
      if (!skipped.some((one) => one.label === label))
        skipped.push({ label, reason: error.message });
    },
    take(member) {
      const matching = selectors.filter((selector) => selects(selector, member));
      for (const selector of matching) unmatched.delete(selector);
      try {
        if (matching.length > 0) join(member);
      } catch (error) {
        follower.skip(member.label, error as Error);
      }
    },
  };

  function attach(): void {
    const members = group.members();
    each(members, follower.take);
    stop = group.follow?.(follower);
    if (addedBy === 'AfterDo') group.handles.add(handle);
    if (stop || unmatched.size === 0) return;
    const [selector] = unmatched;
    const names = [...new Set(members.map(({ name }) => name))];
    throw new NonExistingMethodError(
      `Nothing in AfterDo.all(…) matches ${describeSelector(selector)}.${suggestion(selector, names)} Its functions: ${quoteAll(names)}. Getters are passed over: ${USE_MODULES}.`,
    );
  }

  const handle = Object.assign(registration.handle, { skipped });
  registration.open(undefined, attach, () => {
    stop?.();
    group.handles.delete(handle);
    each(removers, (remover) => deref(remover)?.());
  });
  for (const anchor of new Set(group.anchors)) registration.takeKeyOn(anchor);
  return registration;
}

/** Registers on any kind of target. */
export function addToTarget(
  holder: object,
  selector: unknown,
  caller: string,
  request: Request,
  location: SourceLocation | undefined,
): Registration {
  return isGroup(holder)
    ? addToGroup(holder, selectorsIn(selector, caller), request, location)
    : addHooks(selectSlots(holder, selector, caller), request, location);
}
