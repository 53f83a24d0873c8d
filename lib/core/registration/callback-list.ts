import type { Callback } from './callback';
import { push } from '../platform/lists';

/**
 * An ordered list of callbacks. Adding and removing take constant time on average, and what `all`
 * returns never changes, so a call in progress keeps the list it started with.
 */
export class CallbackList<C extends Callback> {
  /** Prepended callbacks, the first last. */
  private front: C[] = [];
  private back: C[] = [];
  private snapshot: readonly C[] | undefined = undefined;
  private removals = 0;

  get all(): readonly C[] {
    // Collecting costs as much as sweeping, so removed callbacks are let go now.
    if (this.removals > 0) this.replace(this.collect());
    return (this.snapshot ??= this.collect());
  }

  add(callback: C, prepend = false): void {
    push(prepend ? this.front : this.back, callback);
    this.snapshot = undefined;
  }

  /** To be called when a registration has ended. Its callbacks are swept out by the next read, or once enough have gathered. */
  noteRemoval(): void {
    this.snapshot = undefined;
    if (++this.removals * 8 >= this.front.length + this.back.length) this.replace(this.collect());
  }

  replace(callbacks: C[]): void {
    this.front = [];
    this.back = callbacks;
    this.snapshot = undefined;
    this.removals = 0;
  }

  private collect(): C[] {
    const { front, back } = this;
    const active: C[] = [];
    for (let index = -front.length; index < back.length; index++) {
      const callback = index < 0 ? front[-index - 1] : back[index];
      if (callback.registration.active) push(active, callback);
    }
    return active;
  }
}
