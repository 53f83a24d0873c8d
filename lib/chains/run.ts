// The state of one run of a chain.
import { NONE } from '../core/platform/lists';
import type { Run, RunSite } from '../pipeline/run';

/** One run of a chain. Its `outcome` is the body's value. */
export interface ChainRun extends Run {
  /** What the run is for, where a condition wants to know: a model's 'create' or 'update'. */
  readonly purpose: string | null;
  /** A model's body also sets this, when a chain inside it has halted. */
  halted: boolean;
  /** The innermost level that has been entered. */
  deepest: number;
}

export interface RunContext {
  /** Whether the run is known to be asynchronous from the start. */
  readonly awaits: boolean;
  /** The arguments of the method that the chain surrounds. */
  readonly args: readonly unknown[];
  readonly purpose: string | null;
}

export function startChain(site: RunSite, target: unknown): ChainRun {
  return {
    site,
    target,
    args: NONE,
    current: NONE,
    subject: target,
    outcome: undefined,
    failure: null,
    note: null,
    awaits: false,
    verdict: null,
    verdicts: null,
    purpose: null,
    halted: false,
    deepest: 0,
  };
}

/** A run that is part of a method's call. */
export function startWithin(site: RunSite, target: unknown, context: RunContext): ChainRun {
  const run: { -readonly [Field in keyof ChainRun]: ChainRun[Field] } = startChain(site, target);
  run.args = context.args;
  run.awaits = context.awaits;
  run.purpose = context.purpose;
  return run;
}
