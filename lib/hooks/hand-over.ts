import type { Proceed } from '../core/registration/callback';
import type { Callable } from '../core/platform/intrinsics';
import { type Replay, replayingFrom, returning } from '../pipeline/replay';
import type { Passage } from '../pipeline/run-around';
import { type CallReport, Invocation } from './invocation';
import { Plan, UNTIL } from './plan';

/** Continues on the general path a call that a fast path has begun, by replaying its latest step. */
export class HandOver {
  constructor(
    private readonly plan: Plan,
    private readonly original: Callable,
    private readonly declaredAsync: boolean,
  ) {}

  atGuard(source: Replay, target: unknown, args: unknown[]): unknown {
    const plan = new Plan(this.plan.site, replayingFrom(this.plan.guards, 0, source));
    return new Invocation(plan, this.original, this.declaredAsync, target, args).start();
  }

  atBefore(
    source: Replay,
    target: unknown,
    args: unknown[],
    index = 0,
    report?: CallReport,
  ): unknown {
    const { plan, original, declaredAsync } = this;
    const befores = replayingFrom(plan.befores, index, source);
    return new Invocation(plan, original, declaredAsync, target, args, report).start(befores);
  }

  atMethod(method: Replay, target: unknown, args: unknown[], report?: CallReport): unknown {
    return new Invocation(this.plan, method, this.declaredAsync, target, args, report).start([]);
  }

  atAround(
    source: Replay,
    passage: Passage,
    proceed: Proceed,
    target: unknown,
    args: unknown[],
  ): unknown {
    const run = new Invocation(this.plan, this.original, this.declaredAsync, target, args);
    const around = this.plan.arounds[0];
    try {
      return passage.recoverLater(run, around, proceed, source() as Promise<unknown>);
    } catch (error) {
      return passage.recover(run, around, proceed, error);
    }
  }

  atAfter(source: Replay, result: unknown, target: unknown, args: unknown[], index = 0): unknown {
    const { afters } = this.plan.endingAt(UNTIL.promise);
    const plan = new Plan(this.plan.site, replayingFrom(afters, index, source));
    return new Invocation(plan, returning(result), this.declaredAsync, target, args).start();
  }
}
