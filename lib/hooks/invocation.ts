import type { Proceed, Verdict } from '../core/registration/callback';
import { recordVerdict } from '../pipeline/conditions';
import { apply, type Callable, isObject, type Key } from '../core/platform/intrinsics';
import { appended, copyOf, each } from '../core/platform/lists';
import { methodLabel } from '../core/errors/naming';
import {
  chain,
  isPlainPromise,
  isThenable,
  promising,
  silence,
  standingFor,
  toPromise,
} from '../core/platform/promises';
import type { Properties } from '../core/platform/properties';
import type { Registration } from '../core/registration/registration';
import { type Enclosing, runAround } from '../pipeline/run-around';
import { runEach, runEachRegardless } from '../pipeline/run-callbacks';
import { GUARD_JUDGE } from './guards';
import { type Callbacks, type Ending, type Plan, UNTIL } from './plan';
import { isAsyncIterator, isWatchableIterator, watchCallback, watchIterator } from './until';

/** The `call` that `hook` callbacks get. It is a report: writing to it changes nothing. */
export interface CallReport {
  target: unknown;
  method: Key;
  args: unknown[];
  result: unknown;
  error: unknown;
}

function settle(failed: boolean, value: unknown): unknown {
  if (failed) throw value;
  return value;
}

/**
 * One call of a hooked method: guards, befores, arounds, the method, afters or errors, finallies.
 * Each stage returns what the caller gets, which is a promise from the first wait on.
 */
export class Invocation implements Enclosing {
  awaits: boolean;
  verdicts: Map<Registration, Verdict> | undefined = undefined;
  /** The arguments as the latest `proceed` gave them. */
  currentArgs: readonly unknown[];
  denial: unknown = undefined;
  private readonly alwaysAsync: boolean;
  /** The `UNTIL` bits whose callbacks have yet to run. */
  private unfinished: number;

  constructor(
    readonly plan: Plan,
    private readonly original: Callable,
    declaredAsync: boolean,
    readonly target: unknown,
    readonly args: readonly unknown[],
    private report?: CallReport,
  ) {
    this.awaits = this.alwaysAsync = declaredAsync || plan.async;
    this.currentArgs = args;
    this.unfinished = plan.moments;
  }

  get method(): Key {
    return this.plan.method;
  }

  get call(): CallReport {
    return (this.report ??= {
      target: this.target,
      method: this.plan.method,
      args: copyOf(this.currentArgs),
      result: undefined,
      error: undefined,
    });
  }

  label(): string {
    return methodLabel(this.plan.site.slot.holder, this.method, this.target);
  }

  /** `befores` lets a fast path hand over a call that it has begun. */
  start(befores = this.plan.befores): unknown {
    if (this.plan.hasReentryRules) this.skipBusyHooks();
    return this.alwaysAsync ? this.startAsync(befores) : this.guard(befores);
  }

  aroundArguments(isFunction: boolean, proceed: Proceed): unknown[] {
    return isFunction ? [this.call, proceed] : appended(this.currentArgs, proceed);
  }

  /** Runs the arounds after `position`, and the method. */
  inside(position: number, given: readonly unknown[], replacements = given): unknown {
    const args = replacements.length > 0 ? replacements : given;
    const { arounds } = this.plan;
    // An around may pass `call.args` on, so it must see a watched callback too.
    if (arounds.length > 0) this.useArgs(args);
    const result =
      ++position < arounds.length
        ? runAround<Invocation>(this, arounds[position], position, args)
        : apply(this.original, this.target, args);
    return this.alwaysAsync ? toPromise(result) : result;
  }

  private useArgs(args: readonly unknown[]): void {
    if (args === this.currentArgs) return;
    this.currentArgs = args;
    if (this.report) this.report.args = copyOf(args);
  }

  /** Decided at the start, since the call's afters may run when the hook is no longer busy. */
  private skipBusyHooks(): void {
    each(this.plan.callbacks, (callback) => {
      if (callback.reentry?.busy) recordVerdict(this, callback, false);
    });
  }

  // A method that makes closures pays for them on every call, so the waiting ones stand apart.

  private startAsync(befores: Callbacks): unknown {
    return promising(() => this.guard(befores));
  }

  private guard(befores: Callbacks): unknown {
    const { guards } = this.plan;
    return this.pass(guards.length === 0 || runEach(this, guards, GUARD_JUDGE), befores);
  }

  private pass(allowed: Verdict, befores: Callbacks): unknown {
    if (allowed === true) return befores.length === 0 ? this.perform() : this.prepare(befores);
    return allowed === false ? this.denial : this.passLater(allowed, befores);
  }

  private passLater(allowed: Promise<boolean>, befores: Callbacks): unknown {
    return chain(allowed, (verdict) => this.pass(verdict, befores));
  }

  private prepare(befores: Callbacks): unknown {
    let ready: Verdict;
    try {
      ready = runEach(this, befores);
    } catch (error) {
      return this.abort(error);
    }
    return typeof ready === 'boolean' ? this.perform() : this.performLater(ready);
  }

  private performLater(ready: Promise<boolean>): unknown {
    return chain(
      ready,
      () => this.perform(),
      (error) => this.abort(error),
    );
  }

  private abort(error: unknown): unknown {
    return this.cleanUp(this.plan.endingAt(this.unfinished), true, error);
  }

  private perform(): unknown {
    const args = this.unfinished & UNTIL.callback ? this.endWhenCalledBack() : this.args;
    let result: unknown;
    try {
      result = this.inside(-1, args);
    } catch (error) {
      return this.end(this.unfinished, true, error);
    }
    const due = args === this.args ? this.unfinished : this.unfinished & ~UNTIL.callback;
    if (due === 0) return result;
    return isObject(result) ? this.follow(due, result) : this.end(due, false, result);
  }

  /** Ends the call for each hook at the moment that it asked for. */
  private follow(due: number, result: object): unknown {
    let later = 0;
    let returned = result;
    if (isPlainPromise(result)) {
      this.awaits = true;
      later = due & ~UNTIL.return;
      if (later !== 0) returned = this.endWhenSettled(later, result);
    } else if (due & UNTIL.thenable && isThenable(result)) {
      later = UNTIL.thenable;
      returned = this.endWhenSettled(later, result);
    } else if (due & UNTIL.iteration && isWatchableIterator(result)) {
      later = UNTIL.iteration;
      this.endWhenIterated(result);
    }
    if (later === due) return returned;
    const ended = this.end(due & ~later, false, result, returned);
    if (ended === returned || !isPlainPromise(returned)) return ended;
    silence(returned); // Its rejection reaches the caller through `ended`, but only after a wait.
    return standingFor(returned, ended as Promise<unknown>);
  }

  private endWhenSettled(moments: number, result: PromiseLike<unknown>): Promise<unknown> {
    const end = (failed: boolean, value: unknown): unknown => {
      this.awaits = true;
      return this.end(moments, failed, value);
    };
    const derived = chain(
      toPromise(result),
      (value) => end(false, value),
      (error) => end(true, error),
    );
    return standingFor(result, derived);
  }

  /** Returns the arguments for the method: the same ones if the last is no callback. */
  private endWhenCalledBack(): readonly unknown[] {
    if (typeof this.args[this.args.length - 1] !== 'function') return this.args;
    return watchCallback(this.args, (failed, value) => this.end(UNTIL.callback, failed, value));
  }

  private endWhenIterated(iterator: Properties): void {
    watchIterator(iterator, (failed, value) => {
      this.awaits = isAsyncIterator(iterator);
      return this.end(UNTIL.iteration, failed, value);
    });
  }

  private end(moments: number, failed: boolean, value: unknown, returned = value): unknown {
    const ending = this.plan.endingAt(moments & this.unfinished);
    this.unfinished &= ~moments;
    if (ending.readsReport && failed) this.call.error = value;
    if (ending.readsReport && !failed) this.call.result = value;
    let done: Verdict;
    try {
      done = runEach(this, failed ? ending.errors : ending.afters);
    } catch (error) {
      return this.cleanUp(ending, true, error);
    }
    if (typeof done === 'boolean') return this.cleanUp(ending, failed, returned);
    return this.cleanUpLater(done, ending, failed, returned);
  }

  private cleanUpLater(
    done: Promise<boolean>,
    ending: Ending,
    failed: boolean,
    value: unknown,
  ): unknown {
    return chain(
      done,
      () => this.cleanUp(ending, failed, value),
      (error) => this.cleanUp(ending, true, error),
    );
  }

  private cleanUp({ finallies }: Ending, failed: boolean, value: unknown): unknown {
    return finallies.length === 0
      ? settle(failed, value)
      : this.runFinallies(finallies, failed, value);
  }

  /** As with nested `finally` blocks: all of them run, and the latest error wins. */
  private runFinallies(finallies: Callbacks, failed: boolean, value: unknown): unknown {
    if (failed) this.call.error = value;
    const done = runEachRegardless(this, finallies, (error) => {
      failed = true;
      value = this.call.error = error;
    });
    if (typeof done === 'boolean') return settle(failed, value);
    return chain(done, () => settle(failed, value));
  }
}
