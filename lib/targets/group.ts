// A target that stands for functions in many places: what `AfterDo.all` and `modules` give.
import { hasOwn, type Key } from '../core/platform/intrinsics';
import type { Handle } from '../core/registration/handle';
import type { MemberInfo } from './types';

// `Symbol.for`, so that a second copy of this package accepts our groups.
export const GROUP: unique symbol = Symbol.for('after-do.group');

/** One function of a group, under one name. */
export interface Member extends MemberInfo {
  readonly name: Key;
  /** The function is in `holder[key]`. */
  readonly holder: object;
  readonly key: Key;
  /** The name of the file that it was found in, for `modules()`. */
  readonly fileName?: string;
  /** The member is selected only by its exact name, never by a RegExp or predicate. */
  readonly isByNameOnly?: boolean;
  /** Throws if the group knows of a reason why it can't be hooked. */
  check?(): void;
  /** To be called when its hooks have changed. */
  changed?(): void;
}

/** A registration's subscription to a group. `take` is called with each member that loads later. */
export interface Follower {
  take(member: Member): void;
  /**
   * Adds an entry to the handle's `skipped`. For a guard it throws `error` instead, unless `isDoubt` says
   * that it is uncertain whether any call will miss the hook.
   */
  skip(label: string, error: Error, isDoubt?: boolean): void;
  readonly isGuard: boolean;
  readonly selectors: readonly unknown[];
  /** The selectors that have matched nothing so far. */
  readonly unmatched: ReadonlySet<unknown>;
}

export interface Group {
  readonly [GROUP]: true;
  /** The scope of the `key` option: a registration replaces an earlier one with its key on any of these. */
  readonly anchors: readonly object[];
  /** The active handles of `before` and `after` on this group, for `removeAllCallbacks`. */
  readonly handles: Set<Handle>;
  members(): Member[];
  /** Subscribes to members that load later. Returns a function that unsubscribes. */
  follow?(follower: Follower): () => void;
}

export function isGroup(holder: object): holder is Group {
  return hasOwn(holder, GROUP);
}
