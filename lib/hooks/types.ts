// The types that registering and folding a method's callbacks share.
import type { Key } from '../core/platform/intrinsics';
import type { Callback, CallbackSettings, Registration } from '../core/registration/registration';
import type { Method } from '../patch/layer';
import type { Memory } from '../pipeline/ask-once';
import type { ByCount } from '../pipeline/passing';
import type { Stage } from '../pipeline/run';
import type { WatchPromise } from '../pipeline/until';

/** What a fold depends on, besides the callbacks. */
export interface Traits {
  /** The number of arguments. */
  readonly count: number;
  readonly isAsync: boolean;
  /** The result is certain to be a new native promise, as an `async` function returns. */
  readonly isPromised: boolean;
  readonly hasArounds: boolean;
  /** How the innermost stage calls the method. */
  readonly passing: ByCount;
  /** Set only if there are arounds, which need it. A fold without it can be shared between methods. */
  readonly method: Method | undefined;
}

/** What is known while a method's callbacks are folded. */
export interface Folding extends Traits, Memory {
  readonly callbacks: readonly MethodCallback[];
}

/** Makes a callback's step, or for an around its stage. Each API brings its own. */
export type FoldOne = (callback: MethodCallback, folding: Folding, inner: Stage) => Stage;

/** Makes the stage that ends a call, when some `closing` callback has an `until` other than `'promise'`. */
export type FoldUntil = (
  closing: readonly MethodCallback[],
  folding: Folding,
  inner: Stage,
) => Stage;

/** One function that a group registration has hooked. `leave` takes the registration off it alone. */
export interface GroupMember {
  readonly name: Key;
  readonly label: string;
  readonly fileName?: string;
  leave(): void;
}

/** What the callbacks of one registration on a method have in common. */
export interface MethodSettings extends CallbackSettings {
  readonly addedBy: 'AfterDo' | 'hook' | 'provision';
  readonly async: boolean;
  /** The conditions may be reached more than once in a call, so their first verdict is remembered. */
  readonly sharesVerdict: boolean;
  /** A callback or condition is a function that gets the `call` object. */
  readonly needsCall: boolean;
  readonly needsCaller: boolean;
  /** When a call is finished, as one of the `UNTIL` bits. */
  readonly until: number;
  /** Passed in by the APIs that offer `until`, so that a bundle without them has no code for streams. */
  readonly foldUntil: FoldUntil | undefined;
  /**
   * Present if the callbacks can neither delay nor fail a call, as a trace's can't. The method's promise is
   * then only watched, and the caller gets it unchanged.
   */
  readonly watchPromise: WatchPromise | undefined;
  /**
   * The hooked group member. Set only if the registration has an around, since a fold without arounds may be
   * shared and must not depend on one method.
   */
  readonly member: GroupMember | undefined;
}

/** A callback on a method, whichever API added it. */
export interface MethodCallback extends Callback {
  /** For `listCallbacks`. */
  readonly name: string;
  readonly settings: MethodSettings;
  readonly fold: FoldOne;
}

/** What one registration has put on a method. A fold is made from the callbacks alone. */
export interface Attachment {
  readonly registration: Registration;
  readonly callbacks: readonly MethodCallback[];
  readonly wantsAlias: boolean;
  readonly member: GroupMember | undefined;
}
