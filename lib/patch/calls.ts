// What a wrapper runs for each count of arguments.
import type { Callable } from '../core/platform/intrinsics';
import { memoized } from '../core/platform/lists';

/** A wrapper's way to the call for the usual count. */
export class Shortcut {
  /** -1 until it is filled, and again once it is closed. */
  count = -1;
  /** Added once and never changed, so V8 takes it for a constant and inlines through it. */
  declare call: Callable;
}

/** Whoever builds a call must take this count to mean so many arguments or more. */
const MOST_COUNTED = 8;

/** With optional and rest parameters, only the calls themselves tell which count is usual. */
const CALLS_TO_WATCH = 16;

export class Calls {
  #watched = 0;
  #leader = -1;
  #lead = 0;
  #latestCount = -1;
  #latest: Callable | undefined = undefined;
  #others: ((count: number) => Callable) | undefined = undefined;

  constructor(
    private readonly shortcut: Shortcut,
    private readonly build: (count: number) => Callable,
  ) {}

  callFor(count: number): Callable {
    const { shortcut } = this;
    if (count === shortcut.count) return shortcut.call;
    if (count !== this.#latestCount) {
      // Most methods see one count only, and need no table.
      const build = this.#latest ? (this.#others ??= memoized(this.build)) : this.build;
      this.#latest = build(count < MOST_COUNTED ? count : MOST_COUNTED);
      this.#latestCount = count;
    }
    if (shortcut.count === -1 && this.#isUsual(count)) {
      shortcut.call = this.#latest!;
      shortcut.count = count;
    }
    return this.#latest!;
  }

  /** A majority vote. */
  #isUsual(count: number): boolean {
    if (this.#lead === 0) this.#leader = count;
    this.#lead += count === this.#leader ? 1 : -1;
    return ++this.#watched >= CALLS_TO_WATCH && count === this.#leader;
  }
}
