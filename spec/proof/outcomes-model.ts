// The documented rules, as generators that yield what they wait for. It shares no code with lib/.
import { HALT } from '../../lib/callbacks';

/** Stands for a CallbackError. */
export class Failure {
  constructor(
    public phase,
    public cause,
    public args,
  ) {}
}

const self = {};
const isThenable = (value) => typeof value?.then === 'function';
const ofPhase = (callbacks, wanted) => callbacks.filter(({ phase }) => phase === wanted);

/** Runs a generator synchronously until it yields. An async call always gives a promise. */
function drive(generator, isAsync) {
  function step(method, input) {
    const { done, value } = generator[method](input);
    if (done) return value;
    return Promise.resolve(value).then(
      (settled) => step('next', settled),
      (error) => step('throw', error),
    );
  }
  return isAsync ? (async () => step('next'))() : step('next');
}

/** The `errors` option. It returns if the call goes on. */
function report({ errors }, phase, cause, args) {
  if (errors === 'rethrow') throw cause;
  const failure = cause instanceof Failure ? cause : new Failure(phase, cause, args);
  if (errors === 'wrap') throw failure;
  errors(failure);
}

/** Gives a callback's answer, or `undefined` if it failed or can't be waited for. */
function* tell(callback, given, call, phase = callback.phase) {
  try {
    const answer = callback.fn(...given);
    if (!isThenable(answer)) return answer;
    if (call.awaits) return yield answer;
    if (answer instanceof Promise)
      answer.catch((error) => report(callback, phase, error, call.args));
  } catch (error) {
    report(callback, phase, error, call.args);
  }
}

/** Befores, the method and afters. `argumentsFor` gives what a callback gets. */
function observed(argumentsFor, { callbacks, method, isAsync, args }) {
  const call = { awaits: isAsync, args };
  function* run() {
    for (const before of ofPhase(callbacks, 'before'))
      yield* tell(before, argumentsFor(args), call);
    let result = method(...args);
    const afters = ofPhase(callbacks, 'after');
    if (afters.length > 0 && result instanceof Promise) {
      call.awaits = true;
      result = yield result;
    }
    for (const after of afters) yield* tell(after, argumentsFor(args, result), call);
    return result;
  }
  return drive(run(), isAsync);
}

function guarded({ callbacks, method, isAsync, args }) {
  function* run() {
    for (const { fn } of callbacks) {
      try {
        let answer = fn(self, ...args);
        if (isThenable(answer) && !isAsync) {
          if (answer instanceof Promise) answer.catch(() => {});
          throw new TypeError();
        }
        if (isThenable(answer)) answer = yield answer;
        if (answer === false || answer === undefined) return false;
        if (answer !== true) throw new TypeError();
      } catch (error) {
        throw new Failure('guard', error, args);
      }
    }
    return method(...args);
  }
  return drive(run(), isAsync);
}

/** A 'before' around proceeds unless it has an answer. An 'after' one proceeds with 7, and gives its own. */
function surrounded({ callbacks, method, isAsync, args }) {
  let current = args;
  function level(depth, given) {
    if (depth === callbacks.length) return method(...given);
    const callback = callbacks[depth];
    const fromInside = [];
    let last;
    function proceed(...replacements) {
      current = replacements.length > 0 ? replacements : given;
      try {
        let value = level(depth + 1, current);
        if (isAsync || value instanceof Promise) {
          value = Promise.resolve(value).catch((error) =>
            Promise.reject((fromInside.push(error), error)),
          );
        }
        return (last = { value }).value;
      } catch (error) {
        fromInside.push((last = { error }).error);
        throw error;
      }
    }
    function recover(error) {
      if (fromInside.includes(error)) throw error;
      report(callback, 'around', error, args);
      if (last && 'error' in last) throw last.error;
      return last ? last.value : proceed();
    }
    let value;
    try {
      const { phase, fn } = callback;
      value = phase === 'after' ? fn(proceed(7), current) : (fn(current) ?? proceed());
    } catch (error) {
      return recover(error);
    }
    if (!(value instanceof Promise) || value === last?.value) return value;
    // A thenable from inside can't be watched, so the error may be its own.
    const isUnknown = () => isThenable(last?.value) && !(last.value instanceof Promise);
    return value.catch((error) => (isUnknown() ? Promise.reject(error) : recover(error)));
  }
  return isAsync ? (async () => level(0, args))() : level(0, args);
}

function chained({ callbacks, method, isAsync }) {
  const call = { awaits: isAsync, args: [] };
  function* run() {
    let halted = false;
    for (const before of ofPhase(callbacks, 'before')) {
      halted ||= (yield* tell(before, [self], call)) === HALT;
    }
    let value = !halted && method();
    const afters = ofPhase(callbacks, 'after').reverse();
    if (afters.length > 0 && value instanceof Promise) {
      call.awaits = true;
      value = yield value;
    }
    for (const after of afters) yield* tell(after, [self], call);
    return value;
  }
  return drive(run(), isAsync);
}

function triggered({ callbacks, args }) {
  const answers = callbacks.map((listener) => {
    // One whose error is handled counts as absent.
    let isTruthy = true;
    const fn = (...given) => {
      const answer = listener.fn(...given);
      isTruthy = !!answer && !isThenable(answer);
      return answer;
    };
    drive(tell({ ...listener, fn }, args, { awaits: false, args }, 'event'), false);
    return isTruthy;
  });
  return !answers.includes(false);
}

export const MODELS = {
  AfterDo: (program) => observed((args) => [...args, self], program),
  hook: (program) => observed((args, result) => [args, result], program),
  around: surrounded,
  provision: guarded,
  chain: chained,
  event: triggered,
};
