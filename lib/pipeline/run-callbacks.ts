// Runs lists of callbacks: synchronously until one has to be waited for, and without recursion.
import {
  type Callback,
  cannotWait,
  methodOf,
  reportFailure,
  type Run,
  type Verdict,
} from '../core/registration/callback';
import { applies } from './conditions';
import { chain, isThenable, toPromise, watch } from '../core/platform/promises';

/** Reads what a callback returned, and says whether the list goes on. */
export interface Judge<R extends Run, C extends Callback<R> = Callback<R>> {
  /** Told of a promise that can't be awaited, in place of `goesOn`. */
  onUnawaited?(promise: PromiseLike<unknown>, run: R, callback: C): void;
  goesOn(value: unknown, run: R, callback: C): Verdict;
}

/** For a judge that needs an answer: a promise is never taken as a yes. */
export function refusePromise(promise: PromiseLike<unknown>, run: Run, callback: Callback): never {
  throw cannotWait(run, callback, promise);
}

function carryOn(run: Run, callback: Callback, error: unknown): true {
  reportFailure(run, callback, error);
  return true;
}

function concludeLater<R extends Run, C extends Callback<R>>(
  run: R,
  callback: C,
  promise: PromiseLike<unknown>,
  judge: Judge<R, C> | undefined,
): Verdict {
  const onError = (error: unknown): true => carryOn(run, callback, error);
  if (!run.awaits) {
    judge?.onUnawaited?.(promise, run, callback);
    watch(promise, onError);
    return true;
  }
  const judged = chain(toPromise(promise), (value) => conclude(run, callback, value, judge));
  return chain(judged, undefined, onError);
}

/** Deals with the value that a callback returned. */
export function conclude<R extends Run, C extends Callback<R>>(
  run: R,
  callback: C,
  value: unknown,
  judge?: Judge<R, C>,
): Verdict {
  if (value !== undefined && isThenable(value)) return concludeLater(run, callback, value, judge);
  return judge === undefined || judge.goesOn(value, run, callback);
}

function execute<R extends Run, C extends Callback<R>>(
  run: R,
  callback: C,
  judge: Judge<R, C> | undefined,
): Verdict {
  const { source, convention } = callback;
  try {
    const value =
      typeof source === 'function'
        ? convention.callFunction(source, run)
        : convention.callMethod(methodOf(run.target, source), run);
    return conclude(run, callback, value, judge);
  } catch (error) {
    return carryOn(run, callback, error);
  }
}

function executeIf<R extends Run, C extends Callback<R>>(
  applying: Promise<boolean>,
  run: R,
  callback: C,
  judge: Judge<R, C> | undefined,
): Verdict {
  return chain(applying, (yes) => !yes || execute(run, callback, judge));
}

/** Runs one callback if its conditions hold. The verdict says whether its list goes on. */
export function runOne<R extends Run, C extends Callback<R>>(
  run: R,
  callback: C,
  judge?: Judge<R, C>,
): Verdict {
  const applying = applies(run, callback);
  if (applying === true) return execute(run, callback, judge);
  return applying === false || executeIf(applying, run, callback, judge);
}

async function runRest<R extends Run, C extends Callback<R>>(
  pending: Promise<boolean>,
  run: R,
  callbacks: readonly C[],
  from: number,
  judge: Judge<R, C> | undefined,
): Promise<boolean> {
  let goesOn = await pending;
  for (let index = from; goesOn && index < callbacks.length; index++) {
    const verdict = runOne(run, callbacks[index], judge);
    goesOn = typeof verdict === 'boolean' ? verdict : await verdict;
  }
  return goesOn;
}

/** Runs callbacks in order until one fails or the judge stops them. `false` means stopped. */
export function runEach<R extends Run, C extends Callback<R>>(
  run: R,
  callbacks: readonly C[],
  judge?: Judge<R, C>,
): Verdict {
  for (let index = 0; index < callbacks.length; index++) {
    const verdict = runOne(run, callbacks[index], judge);
    if (verdict === false) return false;
    if (verdict !== true) return runRest(verdict, run, callbacks, index + 1, judge);
  }
  return true;
}

/** Runs every callback, whichever of them fail. Failures go to `onFailure`. */
export function runEachRegardless<R extends Run>(
  run: R,
  callbacks: readonly Callback<R>[],
  onFailure: (error: unknown) => void,
): Verdict {
  const recover = (error: unknown): true => (onFailure(error), true);
  const attempt = (index: number): Verdict => {
    try {
      const verdict = runOne(run, callbacks[index]);
      return typeof verdict === 'boolean' ? verdict : chain(verdict, undefined, recover);
    } catch (error) {
      return recover(error);
    }
  };
  const finish = async (pending: Verdict, from: number): Promise<boolean> => {
    await pending;
    for (let index = from; index < callbacks.length; index++) await attempt(index);
    return true;
  };
  for (let index = 0; index < callbacks.length; index++) {
    const verdict = attempt(index);
    if (verdict !== true) return finish(verdict, index + 1);
  }
  return true;
}
