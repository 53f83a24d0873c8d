// One class's list of callbacks for one chain name.
import { mapGet } from '../core/platform/intrinsics';
import { filtered, mapped, memoized, NONE } from '../core/platform/lists';
import { CallbackList } from '../core/registration/callback-list';
import type { Requirement } from '../core/registration/requirements';
import type { Callback, Registration } from '../core/registration/registration';
import { type Entry, foldChain, type FoldedChain } from './fold';
import type { ChainSettings, Kind } from './settings';

export interface ChainCallback extends Callback {
  readonly phase: Kind;
  readonly registration: Registration;
  /** The name, function or object as the user gave it. */
  readonly given: unknown;
  readonly options: Readonly<Record<string, unknown>>;
  readonly sharesVerdict: boolean;
  /** The chain that the callback was set on. The chains of subclasses hold the callback too. */
  readonly owner: Chain;
  /** Shared by a registration's callbacks: how many of them are still in `owner`. */
  readonly siblings: { left: number };
}

/** One class's list for one chain name. */
export class Chain {
  arounds = 0;
  private readonly list = new CallbackList<ChainCallback>();
  /** Callbacks indexed by `given`, so that `find` need not search the list. */
  private readonly byGiven = new Map<unknown, Set<ChainCallback>>();
  private readonly skips: Map<ChainCallback, readonly Requirement[]>;
  /** The cache for `folded`, cleared by every change. */
  whole: FoldedChain | undefined = undefined;
  private halves: ((kind: Kind) => FoldedChain) | undefined = undefined;

  constructor(
    readonly name: string,
    readonly settings: ChainSettings,
    parent?: Chain,
  ) {
    this.skips = new Map(parent?.skips);
    for (const callback of parent?.callbacks ?? NONE) this.add(callback, false);
  }

  get callbacks(): readonly ChainCallback[] {
    return this.list.all;
  }

  get folded(): FoldedChain {
    return (this.whole ??= this.fold(this.callbacks));
  }

  only(kind: Kind): FoldedChain {
    this.halves ??= memoized((wanted: Kind) =>
      this.fold(filtered(this.callbacks, ({ phase }) => phase === wanted)),
    );
    return this.halves(kind);
  }

  find(kind: Kind, given: unknown): ChainCallback[] {
    return [...(this.byGiven.get(given) ?? NONE)].filter(({ phase }) => phase === kind);
  }

  add(callback: ChainCallback, prepend: boolean): void {
    this.list.add(callback, prepend);
    this.byGiven.set(callback.given, (this.byGiven.get(callback.given) ?? new Set()).add(callback));
    if (callback.phase === 'around') this.arounds++;
    this.whole = this.halves = undefined;
  }

  /** Lets the callback run only where these conditions hold too. */
  restrict(callback: ChainCallback, conditions: readonly Requirement[]): void {
    this.skips.set(callback, [...(this.skips.get(callback) ?? NONE), ...conditions]);
    this.whole = this.halves = undefined;
  }

  /** Removes the callback, and ends its registration if that was its last callback in `owner`. */
  drop(callback: ChainCallback): void {
    if (!this.list.delete(callback)) return;
    const same = this.byGiven.get(callback.given)!;
    same.delete(callback);
    if (same.size === 0) this.byGiven.delete(callback.given);
    this.skips.delete(callback);
    if (callback.phase === 'around') this.arounds--;
    this.whole = this.halves = undefined;
    if (callback.owner === this && --callback.siblings.left === 0) callback.registration.remove();
  }

  private fold(callbacks: readonly ChainCallback[]): FoldedChain {
    const entryOf = (callback: ChainCallback): Entry => ({
      callback,
      skips: mapGet(this.skips, callback) ?? NONE,
    });
    return foldChain(this.name, this.settings, mapped(callbacks, entryOf));
  }
}
