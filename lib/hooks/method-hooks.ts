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
  arounds = 0;
  readonly #list = new CallbackList<MethodCallback>();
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
    this.#count(callbacks, 1);
    this.patch.install(callbacks[0].registration.order);
    this.patch.showAlias(this.#aliasUsers > 0);
  }

  remove(callbacks: readonly MethodCallback[]): void {
    each(callbacks, (callback) => this.#list.delete(callback));
    this.#count(callbacks, -1);
    if (this.#list.size === 0) this.patch.uninstall();
    else this.patch.refresh();
    if (this.#aliasUsers === 0) this.patch.showAlias(false);
  }

  wrap(method: Method, count: number): Callable {
    return fold(this.patch.slot, this.callbacks, method, count);
  }

  /** For a call that another patcher may have changed: the guards run again, and the other callbacks don't. */
  wrapAgain(method: Method, count: number, below: number): Callable {
    const guards = filtered(
      this.callbacks,
      ({ phase, registration }) => phase === 'guard' && registration.order < below,
    );
    return fold(this.patch.slot, guards, method, count);
  }

  #count(callbacks: readonly MethodCallback[], change: number): void {
    each(callbacks, ({ phase, settings }) => {
      if (phase === 'around') this.arounds += change;
      if (settings.alias) this.#aliasUsers += change;
    });
  }
}
