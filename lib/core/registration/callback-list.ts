import { NativeSet, setAdd, setDelete, setEach } from '../platform/intrinsics';
import { copyOf, push, reversed } from '../platform/lists';

/**
 * An ordered list of callbacks. Adding and deleting take constant time, and what `all` returns
 * never changes, so a call in progress keeps the list that it started with.
 */
export class CallbackList<C> {
  size = 0;
  /** The prepended callbacks, in reverse: the one that runs first is at the end. */
  #front: Set<C> | undefined;
  readonly #back = new NativeSet<C>();
  #snapshot: readonly C[] | undefined;

  get all(): readonly C[] {
    return (this.#snapshot ??= this.#collect());
  }

  has(callback: C): boolean {
    return this.#back.has(callback) || this.#front?.has(callback) === true;
  }

  add(callback: C, prepend = false): void {
    setAdd(prepend ? (this.#front ??= new NativeSet()) : this.#back, callback);
    this.size++;
    this.#snapshot = undefined;
  }

  /** Returns whether the callback was in the list. */
  delete(callback: C): boolean {
    if (!setDelete(this.#back, callback) && !(this.#front && setDelete(this.#front, callback))) {
      return false;
    }
    this.size--;
    this.#snapshot = undefined;
    return true;
  }

  #collect(): C[] {
    const front: C[] = [];
    if (this.#front) setEach(this.#front, (callback) => push(front, callback));
    const all = reversed(front);
    setEach(this.#back, (callback) => push(all, callback));
    return copyOf(all); // The copy drops the spare capacity of a grown array.
  }
}
