import type { Callable } from '../core/platform/intrinsics';
import type { Callback } from '../core/registration/registration';
import type { Convention, Passing } from '../pipeline/passing';
import type { Run, Stage, Step } from '../pipeline/run';
import type { Reading } from '../pipeline/step';
import type { until } from '../pipeline/until';

/** What a callback may use to become part of one method's call. */
export interface Folding {
  /** The method, for what it tells about itself. */
  readonly model: Callable;
  readonly passing: Passing;
  readonly isAsync: boolean;
  readonly hasArounds: boolean;
  /** Makes these the arguments for what is inside. */
  readonly redirect: (run: Run, args: readonly unknown[]) => void;
  /** Whether the callback's registration applies to a run. */
  applies(callback: MethodCallback, convention: Convention): Step;
  /** Calls the callback where it applies. */
  step(callback: MethodCallback, convention: Convention, reading?: Reading): Step;
}

/**
 * Makes a callback's step, or for an around its stage. Each API brings its own, so that a bundle
 * holds only the rules of those that it uses.
 */
export type FoldOne = (callback: MethodCallback, folding: Folding, inner: Stage) => Stage;

/** What the callbacks of one registration have in common. */
export interface Settings {
  readonly addedBy: 'AfterDo' | 'hook' | 'provision';
  readonly async: boolean;
  readonly reentrant: boolean;
  readonly alias: boolean;
  /** Its conditions may be reached more than once in a call, and are then asked only once. */
  readonly sharesVerdict: boolean;
  /** Some function of it gets the `call` object. */
  readonly needsReport: boolean;
  /** When a call is finished, if that is not the default. */
  readonly until: { readonly moment: number; readonly stage: typeof until } | undefined;
}

/** A callback on a method, whichever API added it. */
export interface MethodCallback extends Callback {
  /** For `listCallbacks`. */
  readonly name: string;
  readonly settings: Settings;
  readonly fold: FoldOne;
}
