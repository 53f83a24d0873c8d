import { deref, NativeWeakRef } from './intrinsics';
import { push } from './lists';

const SMALLEST_SWEEP = 16;

/**
 * An item's entry in a `WeakList`. The item must keep a reference to its entry. The list's WeakRef points at
 * the entry, because a WeakRef keeps its target alive until the event loop turns. Clearing `item` thus takes
 * the item out of the list and frees it at once.
 */
export interface Membership<T> {
  item: T | undefined;
}

/** An ordered list that does not keep its items alive. */
export class WeakList<T extends object> {
  private refs: WeakRef<Membership<T>>[] = [];
  private sweepAt = SMALLEST_SWEEP;

  add(item: T): Membership<T> {
    // Sweeping whenever the list has doubled keeps adding cheap and the list bounded.
    if (this.refs.length >= this.sweepAt) this.items();
    const membership = { item };
    push(this.refs, new NativeWeakRef(membership));
    return membership;
  }

  items(): T[] {
    const items: T[] = [];
    const refs: WeakRef<Membership<T>>[] = [];
    for (let index = 0; index < this.refs.length; index++) {
      const item = deref(this.refs[index])?.item;
      if (item === undefined) continue;
      push(items, item);
      push(refs, this.refs[index]);
    }
    this.refs = refs;
    this.sweepAt = refs.length * 2 + SMALLEST_SWEEP;
    return items;
  }
}
