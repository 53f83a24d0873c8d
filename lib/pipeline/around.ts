// An around callback, which runs in place of what is inside it.
import {
  apply,
  call,
  type Callable,
  isObject,
  isSame,
  type Key,
  NativeWeakMap,
  weakMapGet,
  weakMapSet,
} from '../core/platform/intrinsics';
import { appended, push, some } from '../core/platform/lists';
import {
  chain,
  isPlainPromise,
  isThenable,
  standingFor,
  toPromise,
} from '../core/platform/promises';
import type { Callback } from '../core/registration/registration';
import { reportFailure } from './failure';
import { functionFor } from './callee';
import type { Run, Stage } from './run';

export type Proceed = (...args: unknown[]) => unknown;

/** Arounds nest, so each takes stack. No other kind does. */
const MOST_AROUNDS = 1000;

export function assertRoomForArounds(count: number, label: () => string): void {
  if (count <= MOST_AROUNDS) return;
  throw new RangeError(
    `${label()} would have more than 1,000 around callbacks, which would overflow the stack. Remove some, or use before and after, which have no limit.`,
  );
}

const MOST_PRIMITIVES = 100;

/** The errors that came from inside. An around may retry for ever, so none is kept alive by this. */
class InnerErrors {
  private readonly objects = new NativeWeakMap<object, true>();
  /** The first ones, and the latest. */
  private readonly primitives: unknown[] = [];

  add(error: unknown): void {
    if (isObject(error)) weakMapSet(this.objects, error, true);
    else if (this.primitives.length < MOST_PRIMITIVES) push(this.primitives, error);
    else this.primitives[MOST_PRIMITIVES - 1] = error;
  }

  has(error: unknown): boolean {
    if (isObject(error)) return weakMapGet(this.objects, error) === true;
    return some(this.primitives, (inner) => isSame(inner, error));
  }
}

/** What `proceed` has done for one around in one run. */
export interface Attempt {
  state: 'none' | 'returned' | 'waiting' | 'threw';
  /** What the latest `proceed` returned or threw. */
  outcome: unknown;
  errors: InnerErrors | null;
}

function noteThrow(attempt: Attempt, error: unknown): unknown {
  (attempt.errors ??= new InnerErrors()).add(error);
  attempt.state = 'threw';
  return (attempt.outcome = error);
}

function notePromise(attempt: Attempt, result: unknown): Promise<unknown> {
  const promise = toPromise(result);
  const settle = (): void => {
    if (attempt.outcome === noted) attempt.state = 'returned';
  };
  const noted: Promise<unknown> = chain(
    promise,
    (value) => (settle(), value),
    (error) => {
      settle();
      (attempt.errors ??= new InnerErrors()).add(error);
      throw error;
    },
  );
  attempt.state = 'waiting';
  return standingFor(promise, noted);
}

/** The `errors` option governs the callback's own errors, and not those that only pass through it. */
function recover(
  run: Run,
  callback: Callback,
  attempt: Attempt,
  proceed: Proceed,
  error: unknown,
): unknown {
  if (attempt.errors?.has(error)) throw error;
  reportFailure(run, callback, error);
  if (attempt.state === 'none') return proceed();
  if (attempt.state === 'threw') throw attempt.outcome;
  return attempt.outcome;
}

function recoverLater(
  run: Run,
  callback: Callback,
  attempt: Attempt,
  proceed: Proceed,
  own: Promise<unknown>,
): unknown {
  const recovered = chain(own, undefined, (error) => {
    const { state, outcome } = attempt;
    // A foreign thenable can't be watched, so the error may well be its own.
    if (state !== 'threw' && isThenable(outcome) && !isPlainPromise(outcome)) throw error;
    return recover(run, callback, attempt, proceed, error);
  });
  standingFor(own, recovered);
  return isPlainPromise(attempt.outcome) ? standingFor(attempt.outcome, recovered) : recovered;
}

/** Calls a function as `(subject, proceed)`, and a method given by name as `(...args, proceed)`. */
export function enclosing(source: Callable | Key): (run: Run, proceed: Proceed) => unknown {
  if (typeof source === 'function') {
    return (run, proceed) => call(source, run.target, run.subject, proceed);
  }
  const method = functionFor(source);
  return (run, proceed) => apply(method, run.target, appended(run.current, proceed));
}

/** How a feature's arounds differ. */
export interface AroundRules<R> {
  /** Makes these the arguments for what is inside. */
  readonly redirect: (run: R, args: readonly unknown[]) => void;
  /** Whether a result from inside is to be waited for. */
  readonly isPending: (result: unknown) => boolean;
  /** What the stage returns, given what the callback did. */
  readonly leave: (returned: unknown, run: R, attempt: Attempt) => unknown;
}

export function around<R extends Run>(
  callback: Callback,
  invoke: (run: R, proceed: Proceed) => unknown,
  inner: Stage<R>,
  { redirect, isPending, leave }: AroundRules<R>,
): Stage<R> {
  function conclude(run: R, attempt: Attempt, proceed: Proceed, value: unknown): unknown {
    return isPlainPromise(value) ? recoverLater(run, callback, attempt, proceed, value) : value;
  }
  return (run, fn) => {
    const given = run.current;
    const attempt: Attempt = { state: 'none', outcome: null, errors: null };
    const proceed: Proceed = (...replacements) => {
      if (replacements.length > 0) redirect(run, replacements);
      else if (run.current !== given) redirect(run, given);
      try {
        const result = inner(run, fn);
        attempt.state = 'returned';
        return (attempt.outcome = isPending(result) ? notePromise(attempt, result) : result);
      } catch (error) {
        throw noteThrow(attempt, error);
      }
    };
    let value: unknown;
    try {
      value = invoke(run, proceed);
      if (value !== attempt.outcome) value = conclude(run, attempt, proceed, value);
    } catch (error) {
      value = recover(run, callback, attempt, proceed, error);
    }
    return leave(value, run, attempt);
  };
}
