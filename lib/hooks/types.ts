// The types that registering and folding a method's callbacks share.
import type { Key } from '../core/platform/intrinsics';
import type { Callback } from '../core/registration/registration';
import type { Method, Patched } from '../patch/layer';
import type { Memory } from '../pipeline/ask-once';
import type { ByCount } from '../pipeline/passing';
import type { Stage, Start } from '../pipeline/run';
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
  /** Only arounds get it, since a fold without them may be shared with other methods. */
  readonly method: Method | undefined;
}

/** What is known while a method's callbacks are folded. */
export interface Folding extends Traits, Memory {
  readonly callbacks: readonly MethodCallback[];
}

/** Makes a callback's step, or for an around its stage. Each API brings its own. */
export type FoldOne = (callback: MethodCallback, folding: Folding, inner: Stage) => Stage;

/** The parts of a fold that only `hook` needs. Its registrations bring them, so a bundle of `AfterDo` goes without. */
export interface HookParts {
  stages(folding: Folding): Stage;
  /** Starts a run that has the `call` object, if anything gets that. */
  starter(callbacks: readonly MethodCallback[], count: number): Start | undefined;
}

/** What the callbacks of one registration have in common. */
export interface Settings {
  readonly addedBy: 'AfterDo' | 'hook' | 'provision';
  readonly async: boolean;
  readonly reentrant: boolean;
  readonly alias: boolean;
  readonly hook: HookSettings | undefined;
  readonly member: GroupMember | undefined;
}

/** For a registration on a group: what it calls this one function, and the way to take it off that alone. */
export interface GroupMember {
  readonly name: Key;
  readonly label: string;
  readonly fileName?: string;
  leave(): void;
}

export interface HookSettings {
  readonly parts: HookParts;
  /** Throws if the method has as many arounds as it can take, and this registration has one too. */
  assertRoom(hooks: { readonly callbacks: readonly Callback[]; readonly patch: Patched }): void;
  /** Its conditions may be reached more than once in a call. */
  readonly sharesVerdict: boolean;
  /** One of its callbacks or conditions is a function, and so needs the `call` object. */
  readonly needsReport: boolean;
  /** When a call is finished, as one of the `UNTIL` bits. */
  readonly until: number;
  /** Present if its callbacks can neither delay a call nor fail it, and so need no promise of their own. */
  readonly watchPromise: WatchPromise | undefined;
}

/** A callback on a method, whichever API added it. */
export interface MethodCallback extends Callback {
  /** For `listCallbacks`. */
  readonly name: string;
  readonly settings: Settings;
  readonly fold: FoldOne;
}
