import {
  type Callback,
  methodOf,
  type Proceed,
  reportFailure,
  type Run,
} from '../core/registration/callback';
import { applies } from './conditions';
import { apply, isSame } from '../core/platform/intrinsics';
import { appended, some } from '../core/platform/lists';
import { chain, isPlainPromise, isThenable, standingFor } from '../core/platform/promises';

/** Arounds nest, so each takes stack. No other kind does. */
const MOST_AROUNDS = 1000;
const NOTHING: readonly unknown[] = [];

export function assertRoomForArounds(
  existing: readonly Callback[],
  adding: number,
  label: string,
): void {
  if (existing.filter(({ phase }) => phase === 'around').length + adding <= MOST_AROUNDS) return;
  throw new RangeError(
    `${label} would have more than 1,000 around callbacks, which would overflow the stack. Remove some, or use before and after, which have no limit.`,
  );
}

/**
 * What `proceed` has done for one around callback in one run. It tells the callback's own errors,
 * which the `errors` option governs, from those that only pass through it.
 */
export class Passage {
  proceeded = false;
  /** What the latest `proceed` returned or threw. */
  outcome: unknown = undefined;
  /** That outcome is a promise which has not settled. */
  waiting = false;
  private threw = false;
  private innerErrors = NOTHING;

  /** Notes a result from inside, and returns what `proceed` gives the callback. */
  returned(result: unknown): unknown {
    this.threw = false;
    return (this.outcome =
      typeof result === 'object' && isPlainPromise(result) ? this.noteRejection(result) : result);
  }

  /** Notes an error from inside, and returns it to be thrown. */
  failed(error: unknown): unknown {
    this.threw = true;
    this.innerErrors = appended(this.innerErrors, error);
    return (this.outcome = error);
  }

  /** Whether the callback returned a promise of its own, which may yet fail. */
  isOwnPromise(value: unknown): value is Promise<unknown> {
    return value !== this.outcome && isPlainPromise(value);
  }

  /** Deals with an error that came out of the callback. */
  recover(run: Run, callback: Callback, proceed: Proceed, error: unknown): unknown {
    if (some(this.innerErrors, (inner) => isSame(inner, error))) throw error;
    reportFailure(run, callback, error);
    if (!this.proceeded) return proceed();
    if (this.threw) throw this.outcome;
    return this.outcome;
  }

  recoverLater(run: Run, callback: Callback, proceed: Proceed, own: Promise<unknown>): unknown {
    const recovered = chain(own, undefined, (error) => {
      // A foreign thenable can't be watched, so the error may well be its own.
      if (!this.threw && isThenable(this.outcome) && !isPlainPromise(this.outcome)) throw error;
      return this.recover(run, callback, proceed, error);
    });
    standingFor(own, recovered);
    return isPlainPromise(this.outcome) ? standingFor(this.outcome, recovered) : recovered;
  }

  private noteRejection(result: Promise<unknown>): Promise<unknown> {
    this.waiting = true;
    const noted = chain(
      result,
      (value) => ((this.waiting = false), value),
      (error) => {
        this.waiting = false;
        this.innerErrors = appended(this.innerErrors, error);
        throw error;
      },
    );
    return standingFor(result, noted);
  }
}

export interface Enclosing extends Run {
  /** What an around is called with, as a function or as a method given by name. */
  aroundArguments(isFunction: boolean, proceed: Proceed): unknown[];
  /** Runs what the around at `position` encloses. `args` are those that reached the around. */
  inside(position: number, args: readonly unknown[], replacements: readonly unknown[]): unknown;
}

/**
 * Returns what the around returns, or what is inside it if its conditions fail. It calls the callback
 * with no helper in between, because every frame here is on the stack up to 1,000 times.
 */
export function runAround<R extends Enclosing>(
  run: R,
  callback: Callback<R>,
  position: number,
  args: readonly unknown[],
  passage = new Passage(),
  applying = applies(run, callback),
): unknown {
  if (applying === false) return run.inside(position, args, NOTHING);
  if (applying !== true) {
    return chain(applying, (verdict) => runAround(run, callback, position, args, passage, verdict));
  }
  const proceed: Proceed = (...replacements) => {
    passage.proceeded = true;
    // What an around proceeds to is the method, whose own recursion stays hooked.
    const wasBusy = callback.reentry?.swap(false);
    try {
      return passage.returned(run.inside(position, args, replacements));
    } catch (error) {
      throw passage.failed(error);
    } finally {
      callback.reentry?.swap(wasBusy);
    }
  };
  const { source } = callback;
  const wasBusy = callback.reentry?.swap(true);
  let value: unknown;
  try {
    const fn = typeof source === 'function' ? source : methodOf(run.target, source);
    value = apply(fn, run.target, run.aroundArguments(fn === source, proceed));
  } catch (error) {
    return passage.recover(run, callback, proceed, error);
  } finally {
    callback.reentry?.swap(wasBusy);
  }
  return passage.isOwnPromise(value) ? passage.recoverLater(run, callback, proceed, value) : value;
}
