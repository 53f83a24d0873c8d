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
  /** The result is surely a native promise that nobody else has seen. */
  readonly isPromised: boolean;
  readonly hasArounds: boolean;
  /** How the innermost stage calls the method. */
  readonly passing: ByCount;
  /** Only arounds get the method, so that a fold without them can be shared with other methods. */
  readonly method: Method | undefined;
}

/** What is known while a method's callbacks are folded. */
export interface Folding extends Traits, Memory {
  readonly callbacks: readonly MethodCallback[];
}

/** Makes a callback's step, or for an around its stage. Each API brings its own. */
export type FoldOne = (callback: MethodCallback, folding: Folding, inner: Stage) => Stage;

/** Makes the stage that ends a call where some of the `closing` callbacks have an `until` of their own. */
export type FoldUntil = (
  closing: readonly MethodCallback[],
  folding: Folding,
  inner: Stage,
) => Stage;

/** For a registration on a group: what it calls this one function, and the way to take it off that alone. */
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
  /** The conditions may be reached more than once in a call. */
  readonly sharesVerdict: boolean;
  /** A callback or condition is a function that gets the `call` object. */
  readonly needsCall: boolean;
  readonly needsCaller: boolean;
  /** When a call is finished, as one of the `UNTIL` bits. */
  readonly until: number;
  /** An API that offers `until` brings this, so that a bundle without one has no code for streams. */
  readonly foldUntil: FoldUntil | undefined;
  /** Present if the callbacks can neither delay a call nor fail it, and so need no promise of their own. */
  readonly watchPromise: WatchPromise | undefined;
  /** Only a registration with an around gets its member, as only arounds get the method. */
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
