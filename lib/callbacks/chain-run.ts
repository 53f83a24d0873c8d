import type { Proceed, Verdict } from '../core/registration/callback';
import { call, type Callable, getPrototypeOf } from '../core/platform/intrinsics';
import { methodLabel } from '../core/errors/naming';
import {
  chain,
  isPlainPromise,
  isThenable,
  standingFor,
  toPromise,
} from '../core/platform/promises';
import type { Registration } from '../core/registration/registration';
import { type Enclosing, Passage, runAround } from '../pipeline/run-around';
import { type Judge, refusePromise, runEach, runEachRegardless } from '../pipeline/run-callbacks';
import type { ChainCallback } from './chain';
import { HALT } from './halt';
import type { Level, Schedule } from './schedule';

const NO_ARGUMENTS: readonly unknown[] = [];

const HALT_JUDGE: Judge<ChainRun> = { goesOn: (value) => value !== HALT };

const TERMINATOR_JUDGE: Judge<ChainRun> = {
  onUnawaited: refusePromise,
  goesOn(value, run, callback) {
    if (value === HALT) return false;
    const halts = run.schedule.settings.terminator!(value, run.target);
    if (!isThenable(halts)) return !halts;
    if (!run.awaits) refusePromise(halts, run, callback);
    return chain(toPromise(halts), (answer) => !answer);
  },
};

const LIFECYCLE_AFTER_JUDGE: Judge<ChainRun> = { goesOn: (value) => value !== false };

export interface RunContext {
  /** Whether the run is known to be asynchronous from the start. */
  readonly awaits: boolean;
  /** Those of the method that the chain surrounds. */
  readonly args?: readonly unknown[];
  /** What the run is for, where a condition wants to know: a model's 'create' or 'update'. */
  readonly purpose?: string;
}

/** One run of a chain. Each stage returns the run's value so far, or a promise of it from the first wait on. */
export class ChainRun implements Enclosing {
  awaits: boolean;
  verdicts: Map<Registration, Verdict> | undefined = undefined;
  readonly args: readonly unknown[];
  readonly purpose: string | undefined;
  /** A model's body also sets this, when a chain inside it has halted. */
  halted = false;
  private value: unknown = undefined;
  private deepest = 0;

  constructor(
    readonly schedule: Schedule,
    readonly target: unknown,
    private readonly body: Callable | undefined,
    { awaits, args = NO_ARGUMENTS, purpose }: RunContext,
    private readonly levels: readonly Level[] = schedule.levels,
  ) {
    this.awaits = awaits;
    this.args = args;
    this.purpose = purpose;
  }

  get method(): string {
    return this.schedule.name;
  }

  private get result(): unknown {
    return this.halted ? false : this.value;
  }

  label(): string {
    return methodLabel(getPrototypeOf(this.target as object)!, this.method, this.target);
  }

  aroundArguments(isFunction: boolean, proceed: Proceed): unknown[] {
    return isFunction ? [this.target, proceed] : [proceed];
  }

  start(): unknown {
    return this.inside(-1);
  }

  /** Runs the level after `position`: its befores, what they lead to, and its afters. */
  inside(position: number): unknown {
    const depth = (this.deepest = position + 1);
    let middle: unknown;
    try {
      middle = this.runMiddle(depth, !this.halted && this.runBefores(depth));
    } catch (error) {
      return this.rescue(depth, error);
    }
    return isPlainPromise(middle) ? this.runAftersLater(depth, middle) : this.runAfters(depth);
  }

  private runBefores(depth: number): Verdict {
    const judge = this.schedule.settings.terminator ? TERMINATOR_JUDGE : HALT_JUDGE;
    return runEach<ChainRun, ChainCallback>(this, this.levels[depth].befores, judge);
  }

  /** The around or the body. Returns a plain promise if it has to be waited for. */
  private runMiddle(depth: number, ready: Verdict): unknown {
    if (typeof ready !== 'boolean') return this.runMiddleLater(depth, ready);
    this.halted ||= !ready;
    const { around } = this.levels[depth];
    if (!around) return this.halted || this.runBody();
    // The afters of the later levels run after a halt too.
    if (this.halted) return this.inside(depth);
    const passage = new Passage();
    return this.leave(runAround<ChainRun>(this, around, depth, NO_ARGUMENTS, passage), passage);
  }

  private runMiddleLater(depth: number, ready: Promise<boolean>): unknown {
    return chain(ready, (verdict) => this.runMiddle(depth, verdict));
  }

  private runBody(): unknown {
    const returned = this.body ? call(this.body, this.target) : true;
    const value = this.awaits && isThenable(returned) ? toPromise(returned) : returned;
    if (!isPlainPromise(value)) return void (this.value = value);
    this.awaits = true;
    if (this.levels.length === 1 && this.levels[0].afters.length === 0) {
      // Nothing waits for it, so the caller gets the very same promise.
      this.value = value;
      return undefined;
    }
    return standingFor(
      value,
      chain(value, (settled) => void (this.value = settled)),
    );
  }

  /** An around's own value is ignored. The run waits for what is inside it, even if the around did not. */
  private leave(returned: unknown, passage: Passage): unknown {
    const unfinished = (): unknown => (passage.waiting ? passage.outcome : undefined);
    if (!this.awaits || !isThenable(returned)) return unfinished();
    return standingFor(returned, chain(toPromise(returned), unfinished));
  }

  private runAftersLater(depth: number, middle: Promise<unknown>): unknown {
    const finished = chain(
      middle,
      () => this.runAfters(depth),
      (error) => this.rescue(depth, error),
    );
    return standingFor(middle, finished);
  }

  private aftersAt(depth: number): ChainCallback[] {
    return this.halted && this.schedule.settings.skipAfterIfHalted ? [] : this.levels[depth].afters;
  }

  private runAfters(depth: number): unknown {
    const { rescuable, lifecycle } = this.schedule.settings;
    if (rescuable) return this.runRegardless(this.aftersAt(depth), []);
    const done = runEach<ChainRun, ChainCallback>(
      this,
      this.aftersAt(depth),
      lifecycle ? LIFECYCLE_AFTER_JUDGE : undefined,
    );
    return typeof done === 'boolean' ? this.result : chain(done, () => this.result);
  }

  private rescue(depth: number, error: unknown): unknown {
    if (!this.schedule.settings.rescuable) throw error;
    // The levels that the error kept the run from entering come first, as they lie further in.
    const unentered = this.levels.map((_, index) => index).slice(this.deepest + 1);
    this.deepest = this.levels.length;
    const afters = [depth, ...unentered].reverse().flatMap((index) => this.aftersAt(index));
    return this.runRegardless(afters, [error]);
  }

  /** Runs all of the afters, and then throws the first error, if there was one. */
  private runRegardless(afters: ChainCallback[], errors: unknown[]): unknown {
    const conclude = (): unknown => {
      if (errors.length > 0) throw errors[0];
      return this.result;
    };
    const done = runEachRegardless<ChainRun>(this, afters, (error) => errors.push(error));
    return typeof done === 'boolean' ? conclude() : chain(done, conclude);
  }
}
