import {
  type Callback,
  cannotWait,
  memberOf,
  reportFailure,
  type Run,
  type Verdict,
} from '../core/registration/callback';
import { type Callable, isKey, mapGet, mapSet, NativeMap } from '../core/platform/intrinsics';
import { chain, isThenable, toPromise } from '../core/platform/promises';

/** One `if` or `unless`. */
export interface Requirement {
  readonly test: unknown;
  readonly expected: boolean;
  /** The test is this library's own, and takes the run. */
  readonly seesRun?: boolean;
}

const NONE: readonly Requirement[] = [];

function requirements(given: unknown, expected: boolean): Requirement[] {
  return [given]
    .flat(Infinity)
    .filter((test) => test !== null && test !== undefined)
    .map((test) => ({ test, expected }));
}

export function readConditions(options: {
  if?: unknown;
  unless?: unknown;
}): readonly Requirement[] {
  if (options.if === undefined && options.unless === undefined) return NONE;
  return requirements(options.if, true).concat(requirements(options.unless, false));
}

function evaluate<R extends Run>(run: R, { convention }: Callback<R>, test: unknown): unknown {
  if (typeof test === 'function') return convention.callFunction(test as Callable, run);
  if (!isKey(test)) return test;
  const member = memberOf(run.target, test);
  return typeof member === 'function' ? convention.callMethod(member as Callable, run) : member;
}

function allHold<R extends Run>(
  run: R,
  callback: Callback<R>,
  conditions: readonly Requirement[],
  from: number,
): Verdict {
  for (let index = from; index < conditions.length; index++) {
    const { test, expected, seesRun } = conditions[index];
    const value = seesRun ? (test as Callable)(run) : evaluate(run, callback, test);
    if (isThenable(value)) {
      if (!run.awaits) throw cannotWait(run, callback, value);
      return chain(
        toPromise(value),
        (answer) => !!answer === expected && allHold(run, callback, conditions, index + 1),
      );
    }
    if (!!value !== expected) return false;
  }
  return true;
}

function check<R extends Run>(
  run: R,
  callback: Callback<R>,
  conditions: readonly Requirement[],
): Verdict {
  try {
    const verdict = allHold(run, callback, conditions, 0);
    if (typeof verdict === 'boolean') return verdict;
    return chain(verdict, undefined, (error) => refuse(run, callback, error));
  } catch (error) {
    return refuse(run, callback, error);
  }
}

function refuse(run: Run, callback: Callback, error: unknown): false {
  reportFailure(run, callback, error);
  return false;
}

function both(first: Verdict, second: () => Verdict): Verdict {
  return typeof first === 'boolean' ? first && second() : chain(first, (yes) => yes && second());
}

/** Uses up a `once` registration. Another call may have done so while the conditions ran. */
function claim({ registration }: Callback): boolean {
  if (registration.spent) return false;
  if (registration.once) {
    registration.spent = true;
    registration.remove();
  }
  return true;
}

function decide<R extends Run>(run: R, callback: Callback<R>): Verdict {
  const { spent, conditions } = callback.registration;
  return !spent && both(check(run, callback, conditions), () => claim(callback));
}

export function recordVerdict(run: Run, { registration }: Callback, verdict: Verdict): void {
  mapSet((run.verdicts ??= new NativeMap()), registration, verdict);
}

function registrationApplies<R extends Run>(run: R, callback: Callback<R>): Verdict {
  const { registration } = callback;
  const known = run.verdicts && mapGet(run.verdicts, registration);
  if (known !== undefined) return known;
  if (registration.unconditional) return true;
  // An around is reached again when an outer one proceeds twice.
  if (!registration.sharesVerdict && callback.phase !== 'around') return decide(run, callback);
  recordVerdict(run, callback, false); // Stands if a condition throws.
  const verdict = decide(run, callback);
  recordVerdict(run, callback, verdict);
  return verdict;
}

/** Whether a callback takes part in this run. */
export function applies<R extends Run>(run: R, callback: Callback<R>): Verdict {
  return callback.conditions === undefined
    ? registrationApplies(run, callback)
    : appliesWithOwnConditions(run, callback);
}

function appliesWithOwnConditions<R extends Run>(run: R, callback: Callback<R>): Verdict {
  return both(check(run, callback, callback.conditions!), () => registrationApplies(run, callback));
}
