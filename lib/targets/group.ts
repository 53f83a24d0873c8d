// A target that stands for functions in many places: what `AfterDo.all` and `modules` give.
import { hasOwn, type Key } from '../core/platform/intrinsics';
import type { Handle } from '../core/registration/handle';
import type { MemberInfo } from './types';

// Registered, so that a second copy of this package accepts our groups.
export const GROUP: unique symbol = Symbol.for('after-do.group');

/** One function of a group, under one name. */
export interface Member extends MemberInfo {
  readonly name: Key;
  /** The function is in `holder[key]`. */
  readonly holder: object;
  readonly key: Key;
  /** The name of the file that it was found in, for `modules()`. */
  readonly fileName?: string;
  /** Patterns pass it over. */
  readonly isByNameOnly?: boolean;
  /** Throws if the group knows of a reason why it can't be hooked. */
  check?(): void;
  /** To be called when its hooks have changed. */
  changed?(): void;
}

/** What a registration shows to a group that is still growing. */
export interface Follower {
  take(member: Member): void;
  /** Lists something as skipped. A guard throws the error instead, unless it `isDoubt`. */
  skip(label: string, error: Error, isDoubt?: boolean): void;
  readonly isGuard: boolean;
  readonly selectors: readonly unknown[];
  /** The selectors that have matched nothing so far. */
  readonly unmatched: ReadonlySet<unknown>;
}

export interface Group {
  readonly [GROUP]: true;
  /** What a `key` is taken on. */
  readonly anchors: readonly object[];
  /** Those that `before` and `after` have given for it, and that are still active. */
  readonly handles: Set<Handle>;
  members(): Member[];
  /** Tells of later members. Returns the way to stop. */
  follow?(follower: Follower): () => void;
}

export function isGroup(holder: object): holder is Group {
  return hasOwn(holder, GROUP);
}
