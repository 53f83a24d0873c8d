// The stage for an around callback, which runs the inner stages by calling `proceed`.
import {
  apply,
  call,
  type Callable,
  isObject,
  isSame,
  NativeWeakMap,
  outOfLine,
  weakMapGet,
  weakMapSet,
} from '../core/platform/intrinsics';
import { appended, push, some } from '../core/platform/lists';
import {
  chain,
  isPlainPromise,
  isThenable,
  standingFor,
  derive,
  toPromise,
} from '../core/platform/promises';
import type { Callback } from '../core/registration/registration';
import { reportFailure } from './failure';
import { methodOf } from './callee';
import type { Run, Stage } from './run';
import { NO_ANSWER } from './step';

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

/** The errors that came out of `proceed`. They are held weakly, since an around may retry for ever. */
class InnerErrors {
  private readonly objects = new NativeWeakMap<object, true>();
  /** Thrown primitives, which can't be held weakly. In a full list, a new one overwrites the last. */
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

class Thrown {
  readonly #error: unknown;

  constructor(error: unknown) {
    this.#error = error;
  }

  /** Tests by a private field, since `instanceof` would run a proxy's trap. */
  static rethrow(outcome: unknown): void {
    if (isObject(outcome) && #error in outcome) throw outcome.#error;
  }
}

/** The state of one around callback during one run. */
export interface Attempt<R extends Run = Run> {
  readonly run: R;
  readonly fn: Callable;
  /** The arguments that reached the around. */
  readonly given: readonly unknown[];
  /** What the latest `proceed` returned, or a `Thrown`. Before the first, `NO_ANSWER`. */
  outcome: unknown;
  /** The latest promise that `proceed` returned, until it settles. */
  pending: Promise<unknown> | null;
  errors: InnerErrors | null;
}

function noteThrow(attempt: Attempt, error: unknown): never {
  (attempt.errors ??= new InnerErrors()).add(error);
  attempt.outcome = new Thrown(error);
  throw error;
}

const notePromise = /* @__PURE__ */ outOfLine((attempt: Attempt, result: unknown): unknown => {
  const promise = toPromise(result);
  const settle = (): void => {
    if (attempt.pending === noted) attempt.pending = null;
  };
  const noted: Promise<unknown> = derive(
    promise,
    (value) => (settle(), value),
    (error) => {
      settle();
      (attempt.errors ??= new InnerErrors()).add(error);
      throw error;
    },
  );
  return (attempt.pending = standingFor(promise, noted));
});

type Invoke = (run: Run, proceed: Proceed) => unknown;

/**
 * Calls a function as `(subject, proceed)`, and a method given by name as `(...args, proceed)`. The busy flag
 * is set inline, since `withBusyFlag` would add a stack frame for each of up to 1,000 arounds.
 */
export function aroundInvoker({ source, settings: { busyFlag } }: Callback): Invoke {
  if (typeof source === 'function' && !busyFlag) {
    return (run, proceed) => call(source, run.target, run.subject, proceed);
  }
  const flag = busyFlag ?? { busy: false };
  return (run, proceed) => {
    const before = flag.busy;
    flag.busy = true;
    try {
      if (typeof source === 'function') return call(source, run.target, run.subject, proceed);
      return apply(methodOf(run.target, source), run.target, appended(run.current, proceed));
    } finally {
      flag.busy = before;
    }
  };
}

/** How a feature's arounds differ. */
export interface AroundRules<R extends Run> {
  /** Sets the arguments that the inner stages get. */
  readonly redirect: (run: R, args: readonly unknown[]) => void;
  /** Whether a result of the inner stages has to be waited for. */
  readonly isPending: (result: unknown) => boolean;
  /** Maps the callback's return value to the stage's. By default the value is returned unchanged. */
  readonly leave?: (returned: unknown, attempt: Attempt<R>) => unknown;
}

function proceedMaker<R extends Run>(
  inner: Stage<R>,
  redirect: AroundRules<R>['redirect'],
  isPending: AroundRules<R>['isPending'],
): (attempt: Attempt<R>) => Proceed {
  function steer({ run, given }: Attempt<R>, replacements: readonly unknown[]): void {
    if (replacements.length > 0) redirect(run, replacements);
    else redirect(run, given);
  }
  return (attempt) =>
    (...replacements) => {
      const { run } = attempt;
      if (replacements.length > 0 || run.current !== attempt.given) steer(attempt, replacements);
      try {
        const result = inner(run, attempt.fn);
        return (attempt.outcome = isPending(result) ? notePromise(attempt, result) : result);
      } catch (error) {
        return noteThrow(attempt, error);
      }
    };
}

function attemptStage<R extends Run>(
  invoke: Invoke,
  proceedFor: (attempt: Attempt<R>) => Proceed,
  leave: (returned: unknown, attempt: Attempt<R>) => unknown,
  fail: (error: unknown, attempt: Attempt<R>) => unknown,
): Stage<R> {
  return (run, fn) => {
    const attempt = {
      run,
      fn,
      given: run.current,
      outcome: NO_ANSWER,
      pending: null,
      errors: null,
    };
    let returned: unknown;
    try {
      returned = invoke(run, proceedFor(attempt));
    } catch (error) {
      return fail(error, attempt);
    }
    return leave(returned, attempt);
  };
}

export function around<R extends Run>(
  callback: Callback,
  invoke: Invoke,
  inner: Stage<R>,
  { redirect, isPending, leave }: AroundRules<R>,
): Stage<R> {
  const proceedFor = proceedMaker(inner, redirect, isPending);

  /** The `errors` option governs the callback's own errors, and not those that only pass through it. */
  function recover(error: unknown, attempt: Attempt<R>): unknown {
    if (attempt.errors?.has(error)) throw error;
    reportFailure(attempt.run, callback, error);
    const { outcome } = attempt;
    Thrown.rethrow(outcome);
    return outcome === NO_ANSWER ? proceedFor(attempt)() : outcome;
  }

  /** Applies `recover` if the promise that the callback returned rejects. */
  function recoverLater(own: Promise<unknown>, attempt: Attempt<R>): unknown {
    const recovered = chain(own, undefined, (error) => {
      // We can't see how a non-native thenable from `proceed` ended, so the error is taken for the method's.
      if (isThenable(attempt.outcome) && !isPlainPromise(attempt.outcome)) throw error;
      return recover(error, attempt);
    });
    standingFor(own, recovered);
    return isPlainPromise(attempt.outcome) ? standingFor(attempt.outcome, recovered) : recovered;
  }

  function inspect(returned: unknown, attempt: Attempt<R>): unknown {
    return isPlainPromise(returned) ? recoverLater(returned, attempt) : returned;
  }

  function conclude(returned: unknown, attempt: Attempt<R>): unknown {
    return returned === attempt.outcome ? returned : inspect(returned, attempt);
  }

  if (!leave) return attemptStage(invoke, proceedFor, conclude, outOfLine(recover));
  return attemptStage(
    invoke,
    proceedFor,
    (returned, attempt) => leave(conclude(returned, attempt), attempt),
    (error, attempt) => leave(recover(error, attempt), attempt),
  );
}
