import type { Callable } from '../core/platform/intrinsics';
import { filtered, flatMapped } from '../core/platform/lists';
import { CallbackList } from '../core/registration/callback-list';
import type { Behaviour, Method } from '../patch/layer';
import { Patch } from '../patch/patch';
import { type Slot, slotLabel } from '../patch/slot';
import { assertRoomForArounds } from '../pipeline/around';
import { fold, siteOf } from './fold';
import { ofPhase } from './hook-stages';
import type { Attachment, MethodCallback } from './types';

/** The callbacks on one method of one holder, whichever API added them. */
export class MethodHooks implements Behaviour {
  readonly patch: Patch;
  readonly #list = new CallbackList<Attachment>();
  /** How many registrations want the alias. */
  #aliasUsers = 0;

  constructor(slot: Slot) {
    this.patch = new Patch(slot, this);
  }

  get attachments(): readonly Attachment[] {
    return this.#list.all;
  }

  get callbacks(): readonly MethodCallback[] {
    return flatMapped(this.attachments, ({ callbacks }) => callbacks);
  }

  assertRoomFor({ callbacks }: Attachment): void {
    if (ofPhase(callbacks, 'around').length === 0) return;
    const count = ofPhase(this.callbacks, 'around').length + 1;
    assertRoomForArounds(count, () => slotLabel(this.patch.slot));
  }

  add(attachment: Attachment, prepend: boolean | undefined): void {
    this.#list.add(attachment, prepend);
    if (attachment.wantsAlias) this.#aliasUsers++;
    this.patch.install(attachment.registration.order);
    this.patch.showAlias(this.#aliasUsers > 0);
  }

  /** Returns whether the attachment was there. */
  remove(attachment: Attachment): boolean {
    if (!this.#list.delete(attachment)) return false;
    if (attachment.wantsAlias) this.#aliasUsers--;
    if (this.#list.size === 0) this.patch.uninstall();
    else this.patch.refresh();
    if (this.#aliasUsers === 0) this.patch.showAlias(false);
    return true;
  }

  wrap(method: Method, count: number, below?: number): Callable {
    const { attachments } = this;
    // With `below`, an outer wrapper of ours has run the callbacks, but another patcher may have changed the
    // call since. So only guards run again, and only the ones registered before that outer wrapper was made.
    const due = flatMapped(attachments, ({ registration, callbacks }) => {
      if (below === undefined) return callbacks;
      return registration.order < below ? ofPhase(callbacks, 'guard') : [];
    });
    const inGroups = filtered(attachments, ({ member }) => member !== undefined);
    const site = siteOf(this.patch.slot, inGroups.length > 0 ? inGroups[0].member : undefined);
    return fold(site, due, method, count);
  }
}
