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
  /** Only its exact name selects it, and no RegExp or predicate. */
  readonly isByNameOnly?: boolean;
  /** Throws if the group knows of a reason why it can't be hooked. */
  check?(): void;
  /** To be called when its hooks have changed. */
  changed?(): void;
}

/** A registration, as a group sees it. It is offered each member that loads later. */
export interface Follower {
  take(member: Member): void;
  /**
   * Lists something as skipped. A guard throws the error instead, unless `isDoubt` says that calls
   * only may get past.
   */
  skip(label: string, error: Error, isDoubt?: boolean): void;
  readonly isGuard: boolean;
  readonly selectors: readonly unknown[];
  /** The selectors that have matched nothing so far. */
  readonly unmatched: ReadonlySet<unknown>;
}

export interface Group {
  readonly [GROUP]: true;
  /** The objects on which a registration's `key` replaces an earlier one. */
  readonly anchors: readonly object[];
  /** The active handles of `before` and `after` on this group, for `removeAllCallbacks`. */
  readonly handles: Set<Handle>;
  members(): Member[];
  /** Tells of later members. Returns a function to stop. */
  follow?(follower: Follower): () => void;
}

export function isGroup(holder: object): holder is Group {
  return hasOwn(holder, GROUP);
}
