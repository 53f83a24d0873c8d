import { deref, NativeWeakRef } from './intrinsics';
import { push } from './lists';

const SMALLEST_SWEEP = 16;

/** An ordered list that does not keep its items alive. */
export class WeakList<T extends object> {
  private refs: WeakRef<T>[] = [];
  private sweepAt = SMALLEST_SWEEP;

  /** Items that `isWanted` turns down are dropped like collected ones. */
  constructor(private readonly isWanted: (item: T) => boolean = () => true) {}

  add(item: T): void {
    // Sweeping whenever the list has doubled keeps adding cheap and the list bounded.
    if (this.refs.length >= this.sweepAt) this.items();
    push(this.refs, new NativeWeakRef(item));
  }

  items(): T[] {
    const items: T[] = [];
    const refs: WeakRef<T>[] = [];
    for (let index = 0; index < this.refs.length; index++) {
      const item = deref(this.refs[index]);
      if (item === undefined || !this.isWanted(item)) continue;
      push(items, item);
      push(refs, this.refs[index]);
    }
    this.refs = refs;
    this.sweepAt = refs.length * 2 + SMALLEST_SWEEP;
    return items;
  }
}
