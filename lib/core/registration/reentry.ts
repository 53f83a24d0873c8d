import { type AnyFunction, apply, type Callable } from '../platform/intrinsics';

/** Knows when the callbacks of a `reentrant: false` registration are running, so that their calls can skip it. */
export class Reentry {
  busy = false;

  /** Returns the earlier state, to be put back. */
  swap(busy: boolean | undefined): boolean {
    const before = this.busy;
    this.busy = busy === true;
    return before;
  }

  /** Wraps `fn` so that the registration is busy while it runs. */
  tracking(fn: AnyFunction): Callable {
    return (...args) => {
      const before = this.swap(true);
      try {
        return apply(fn, undefined, args);
      } finally {
        this.swap(before);
      }
    };
  }
}
