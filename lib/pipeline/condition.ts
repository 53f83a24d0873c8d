// `if`, `unless` and `once`: whether a callback takes part in a run.
import { apply, type Callable, isKey, isObject, type Key } from '../core/platform/intrinsics';
import { mapped } from '../core/platform/lists';
import { chain, isThenable, toPromise } from '../core/platform/promises';
import type { Requirement } from '../core/registration/requirements';
import type { Callback, SingleTurn } from '../core/registration/registration';
import { refusePromise, reportFailure } from './failure';
import { inTurn } from './in-turn';
import { type Convention, memberOf } from './callee';
import type { Run, Stage, Step, Verdict } from './run';
import { yes } from './step';

/** A name stands for a method to call, or for a property to read. */
function memberReader(name: Key): Callable {
  return function (this: unknown): unknown {
    const member = memberOf(this, name);
    return typeof member === 'function' ? apply(member as Callable, this, arguments) : member;
  };
}

const withRun: Stage = (run, test) => test(run);

function requirementStep(
  callback: Callback,
  requirement: Requirement,
  convention: Convention,
): Step {
  const { test, expected, seesRun } = requirement;
  if (isKey(test)) return testStep(convention.method, memberReader(test), expected, callback);
  if (typeof test !== 'function') return testStep(withRun, () => test, expected, callback);
  return testStep(seesRun ? withRun : convention.fn, test as Callable, expected, callback);
}

function testStep(pass: Stage, test: Callable, expected: boolean, callback: Callback): Step {
  function fail(run: Run, error: unknown): boolean {
    return !reportFailure(run, callback, error);
  }
  function read(run: Run, answer: unknown): Verdict {
    return isObject(answer) ? readObject(run, answer) : !!answer === expected;
  }
  function readObject(run: Run, answer: object): Verdict {
    if (!isThenable(answer)) return expected;
    if (!run.awaits) refusePromise(answer, run, callback);
    const onError = (error: unknown): boolean => fail(run, error);
    return chain(toPromise(answer), (settled) => !!settled === expected, onError);
  }
  return (run) => {
    try {
      const answer = pass(run, test);
      return answer === expected || read(run, answer);
    } catch (error) {
      return fail(run, error);
    }
  };
}

/** Whether all of the requirements hold. Their functions are called as the callback would be. */
export function allHold(
  callback: Callback,
  requirements: readonly Requirement[],
  convention: Convention,
): Step {
  return inTurn(mapped(requirements, (each) => requirementStep(callback, each, convention)));
}

/**
 * For `once`. Another call may take the one turn while the conditions run, so `isSpent` is checked
 * before and after them.
 */
function firstTime(turn: SingleTurn, holds: Step): Step {
  const claim = (): boolean => {
    if (turn.isSpent) return false;
    turn.isSpent = true;
    turn.remove();
    return true;
  };
  return inTurn([() => !turn.isSpent, holds, claim]);
}

/** Whether the callback's registration applies, or `yes` if it always does. */
export function conditionStep(callback: Callback, convention: Convention): Step {
  const { conditions, once } = callback.settings;
  const holds = allHold(callback, conditions, convention);
  return once ? firstTime(once, holds) : holds;
}

/** Runs `inner` if the test says yes, and `otherwise` if it says no. Both are stages, or both steps. */
export function when<R extends Run>(test: Step<R>, inner: Step<R>, otherwise: Step<R>): Step<R>;
export function when<R extends Run>(test: Step<R>, inner: Stage<R>, otherwise: Stage<R>): Stage<R>;
export function when<R extends Run>(test: Step<R>, inner: Stage<R>, otherwise: Stage<R>): Stage<R> {
  if (test === yes) return inner;
  function skipOrWait(run: R, fn: Callable, verdict: Verdict): unknown {
    return verdict ? later(run, fn, verdict as Promise<boolean>) : otherwise(run, fn);
  }
  function later(run: R, fn: Callable, verdict: Promise<boolean>): unknown {
    const { current } = run;
    return chain(verdict, (holds) => {
      run.current = current; // Restore the arguments: an outer around may have called `proceed` again.
      return (holds ? inner : otherwise)(run, fn);
    });
  }
  return (run, fn) => {
    const verdict = test(run);
    return verdict === true ? inner(run, fn) : skipOrWait(run, fn, verdict);
  };
}
