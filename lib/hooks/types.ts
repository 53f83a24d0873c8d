// The types that registering and folding a method's callbacks share.
import type { Key } from '../core/platform/intrinsics';
import type { Callback } from '../core/registration/registration';
import type { Method } from '../patch/layer';
import type { Slot } from '../patch/slot';
import type { Memory } from '../pipeline/ask-once';
import type { Describe } from '../pipeline/enter';
import type { Site, Stage, Step } from '../pipeline/run';
import type { WatchPromise } from '../pipeline/until';

/** What is known while one method's callbacks are folded, for one count of arguments. */
export interface Folding extends Memory {
  readonly callbacks: readonly MethodCallback[];
  readonly method: Method;
  readonly count: number;
  readonly isAsync: boolean;
  readonly hasArounds: boolean;
}

/** Makes a callback's step, or for an around its stage. Each API brings its own. */
export type FoldOne = (callback: MethodCallback, folding: Folding, inner: Stage) => Stage;

/** The parts of a fold that only `hook` needs. Its registrations bring them, so a bundle of `AfterDo` goes without. */
export interface HookParts {
  /** The arounds, the method beneath them, and the afters, errors and finallies. */
  inside(folding: Folding): Stage;
  /** Runs the finallies if a before fails. */
  withCleanUpOnError(befores: Step, folding: Folding): Step;
  /** Makes the `call` object, if anything gets it. */
  reportMaker(
    site: Site,
    callbacks: readonly MethodCallback[],
    count: number,
  ): Describe | undefined;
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
  readonly fileName: string | undefined;
  leave(): void;
}

export interface HookSettings {
  readonly parts: HookParts;
  /** Throws if a method that has so many arounds can take no more of this registration's. */
  assertRoom(arounds: number, slot: Slot): void;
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
