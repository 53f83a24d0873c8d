import type { Callable } from '../core/platform/intrinsics';
import { each, filtered } from '../core/platform/lists';
import { CallbackList } from '../core/registration/callback-list';
import type { Behaviour, Method } from '../patch/layer';
import { Patch } from '../patch/patch';
import type { Slot } from '../patch/slot';
import { fold } from './fold';
import type { MethodCallback } from './types';

/** The callbacks on one method of one holder, whichever API added them. */
export class MethodHooks implements Behaviour {
  readonly patch: Patch;
  readonly #list = new CallbackList<MethodCallback>();
  /** How many registrations want the alias. */
  #aliasUsers = 0;

  constructor(slot: Slot) {
    this.patch = new Patch(slot, this);
  }

  get callbacks(): readonly MethodCallback[] {
    return this.#list.all;
  }

  /** Takes the callbacks of one registration. */
  add(callbacks: readonly MethodCallback[], prepend: boolean | undefined): void {
    each(callbacks, (callback) => this.#list.add(callback, prepend));
    if (callbacks[0].settings.alias) this.#aliasUsers++;
    this.patch.install(callbacks[0].registration.order);
    this.patch.showAlias(this.#aliasUsers > 0);
  }

  remove(callbacks: readonly MethodCallback[]): void {
    each(callbacks, (callback) => this.#list.delete(callback));
    if (callbacks[0].settings.alias) this.#aliasUsers--;
    if (this.#list.size === 0) this.patch.uninstall();
    else this.patch.refresh();
    if (this.#aliasUsers === 0) this.patch.showAlias(false);
  }

  wrap(method: Method, count: number, below?: number): Callable {
    const { callbacks } = this;
    // Where another patcher may have changed the call, the guards run again, and the other callbacks don't.
    const due =
      below === undefined
        ? callbacks
        : filtered(
            callbacks,
            ({ phase, registration }) => phase === 'guard' && registration.order < below,
          );
    return fold(this.patch.slot, due, method, count);
  }
}
