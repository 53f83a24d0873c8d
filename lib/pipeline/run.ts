// The vocabulary of the pipeline, which hooks, chains and events share.
//
// A stage is a small closure over constants. V8 then inlines a whole call, into its caller or its lane,
// and allocates nothing, as long as it all fits in about 750 bytes of bytecode. So a stage holds the usual
// case alone, and leaves the rest to a function apart. Check `npm run bench` after a change.
import type { Callable, Key } from '../core/platform/intrinsics';
import type { CallbackSettings } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';

/** A yes or no that may have to be waited for. */
export type Verdict = boolean | Promise<boolean>;

/** Names the method, chain or event that is being run. */
export interface RunSite {
  readonly method: Key;
  /** `Dog#bark`. */
  label(run: Pick<Run, 'target'>): string;
  /** Where this call came from, if any registration on the method has said `caller: true`. */
  readonly caller?: SourceLocation;
}

/** One call of a method, run of a chain, or listener's part in a trigger. */
export interface Run {
  readonly site: RunSite;
  readonly target: unknown;
  /** The arguments as they were passed. */
  readonly args: readonly unknown[];
  /** The arguments as the latest `proceed` gave them. */
  current: readonly unknown[];
  /** What a callback gets in place of the arguments: a hook's `call`, or a chain's object. */
  readonly subject: unknown;
  /** The result or error so far. */
  outcome: unknown;
  /** The latest error of the method or a callback. */
  failure: { readonly error: unknown } | null;
  /** Data that one stage keeps for a later one. A trace keeps its open span here. */
  note: unknown;
  /** Whether the run is known to be asynchronous, and so may wait for a callback's promise. */
  awaits: boolean;
  /** The cached result of the conditions of the first registration that needs one. See ask-once.ts. */
  verdict: Verdict | null;
  /** The cached results for all further registrations. */
  verdicts: Map<CallbackSettings, Verdict> | null;
}

/**
 * Runs the rest of a call, and returns what the caller gets: a promise, once anything had to be awaited. `fn`
 * is the function that the innermost stage calls. It is a parameter because V8 could not tell which function
 * it is if it were a field of the run.
 */
export type Stage<R = Run> = (run: R, fn: Callable) => unknown;

/** Runs one callback or condition, or a list of them, and says whether to go on. */
export type Step<R = Run> = (run: R) => Verdict;

/** Makes the run for one call. */
export type Start<R = Run> = (site: RunSite, target: unknown, args: readonly unknown[]) => R;

/** A method's whole pipeline. The site and the method are passed in, so that methods can share a fold. */
export interface Fold<R = Run> {
  readonly start: Start<R>;
  readonly stage: Stage<R>;
}

export function startRun(
  site: RunSite,
  target: unknown,
  args: readonly unknown[],
  subject?: unknown,
): Run {
  // V8 stores `null` and `false` in the literal's template, so those fields cost no bytecode.
  return {
    site,
    target,
    args,
    current: args,
    subject,
    outcome: null,
    failure: null,
    note: null,
    awaits: false,
    verdict: null,
    verdicts: null,
  };
}
