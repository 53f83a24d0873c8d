// One callback as a step: call it, read its answer, wait for its promise, and deal with its error.
import { type Callable, isObject, outOfLine } from '../core/platform/intrinsics';
import { chain, isThenable, toPromise, watch } from '../core/platform/promises';
import type { Callback } from '../core/registration/registration';
import { reportFailure } from './failure';
import { type Convention, functionFor, passFor } from './callee';
import type { Run, Stage, Step, Verdict } from './run';

/** What a callback's answer means. */
export interface AnswerRules {
  /** The commonest answer, which lets the call go on without a further test. */
  readonly usual: unknown;
  /** The verdict on any answer but a promise. */
  readonly verdict: (answer: unknown, run: Run, callback: Callback) => Verdict;
  /** The verdict on a promise that can't be awaited. */
  readonly unawaited: (promise: PromiseLike<unknown>, run: Run, callback: Callback) => boolean;
}

/** Equal to nothing that a callback could return. */
export const NO_ANSWER = {};

export const yes = (): true => true;

/** For callbacks whose answers change nothing. */
export const IGNORED: AnswerRules = {
  usual: undefined,
  verdict: yes,
  unawaited: yes,
};

export function conclude(
  run: Run,
  callback: Callback,
  answer: unknown,
  answerRules: AnswerRules,
): Verdict {
  return isThenable(answer)
    ? concludeLater(run, callback, answer, answerRules)
    : answerRules.verdict(answer, run, callback);
}

function concludeLater(
  run: Run,
  callback: Callback,
  promise: PromiseLike<unknown>,
  answerRules: AnswerRules,
): Verdict {
  const onError = (error: unknown): true => reportFailure(run, callback, error);
  if (!run.awaits) {
    const verdict = answerRules.unawaited(promise, run, callback);
    watch(promise, onError);
    return verdict;
  }
  const onAnswer = (answer: unknown): Verdict => {
    try {
      const verdict = answerRules.verdict(answer, run, callback);
      return typeof verdict === 'boolean' ? verdict : chain(verdict, undefined, onError);
    } catch (error) {
      return onError(error);
    }
  };
  return chain(toPromise(promise), onAnswer, onError);
}

const concludeApart = /* @__PURE__ */ outOfLine(conclude);
const reportApart = /* @__PURE__ */ outOfLine(reportFailure);

function callbackStep(
  pass: Stage,
  fn: Callable,
  usual: unknown,
  answerRules: AnswerRules,
  callback: Callback,
): Step {
  const { verdict } = answerRules;
  // Apart from the step, whose bytecode counts against what V8 will inline.
  function fail(run: Run, error: unknown): true {
    return reportApart(run, callback, error);
  }
  function read(run: Run, answer: unknown): Verdict {
    return isObject(answer)
      ? concludeApart(run, callback, answer, answerRules)
      : verdict(answer, run, callback);
  }
  return (run) => {
    try {
      const answer = pass(run, fn);
      return answer === usual || read(run, answer);
    } catch (error) {
      return fail(run, error);
    }
  };
}

/** For a function, or a method that was given by name. */
export function step(callback: Callback, convention: Convention, answerRules = IGNORED): Step {
  const { source } = callback;
  return callbackStep(
    passFor(source, convention),
    functionFor(source),
    answerRules.usual,
    answerRules,
    callback,
  );
}
