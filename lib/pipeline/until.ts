// Ends a call for each hook at the moment that it asked for.
import { hasMethod } from '../core/members/method-names';
import { execute, isObject, isSame } from '../core/platform/intrinsics';
import { memoized, some } from '../core/platform/lists';
import {
  isPlainPromise,
  isThenable,
  rejected,
  silence,
  standingFor,
  derive,
  toPromise,
} from '../core/platform/promises';
import { type Ending, type Follow, thenReturn, whenSettled } from './after';
import { afterOrError } from './error';
import { thenThrow } from './finally';
import type { Run, Stage, Verdict } from './run';
import { watchStream } from './streams';
import {
  isAsyncIterator,
  isWatchableIterator,
  watchCallback,
  watchIterator,
  type WatchPromise,
} from './watchers';

/** The moments at which a call can count as finished, as bits, since hooks on one method may differ. */
export const UNTIL = {
  promise: 1,
  return: 2,
  thenable: 4,
  callback: 8,
  iteration: 16,
  stream: 32,
} as const;

export type { WatchPromise };

/** The closing callbacks of one method. */
export interface Endings {
  /** The bits that some callback waits for. */
  readonly moments: number;
  at(moments: number): Ending;
  /** A promise watcher, if the callbacks at `moments` only observe the call, as a trace's callbacks do. */
  watcherAt(moments: number): WatchPromise | undefined;
  readonly isAsync: boolean;
  readonly hasArounds: boolean;
  redirect(run: Run, args: readonly unknown[]): void;
}

const LISTENER_METHOD =
  /^(?:on|off|once|onceOn|untilTrueOn|listenerCount|(?:on|off|prepend)Any|(?:add|remove|prepend)(?:Once|Event)?Listener)$/;

/**
 * Whether the method is an emitter's `on` or the like. Its listener must not be wrapped, or `off`
 * would not find it.
 */
function takesListener({ site: { method }, target }: Run): boolean {
  return (
    typeof method === 'string' &&
    execute(LISTENER_METHOD, method) !== null &&
    some(['emit', 'dispatchEvent', 'trigger', 'removeListener'], (name) => hasMethod(target, name))
  );
}

/** Runs the ending, then returns or throws `value`: at once, or as a promise. */
function end({ onResult, onError }: Ending, run: Run, failed: boolean, value: unknown): unknown {
  if (!failed) return thenReturn(onResult(run, value), value);
  return onError ? onError(run, value) : thenThrow(true, value);
}

/** Runs the ending where no caller is left to fail, so a callback's error becomes an unhandled rejection. */
function endAlone({ onResult, onError }: Ending, run: Run, failed: boolean, value: unknown): void {
  run.awaits = false;
  try {
    if (failed) onError?.(run, value);
    else onResult(run, value);
  } catch (error) {
    if (!failed || !isSame(error, value)) void rejected(error);
  }
}

/** Returns the method's original promise if `watch` can observe it. Any other result goes to `follow`. */
export function watchOrFollow(
  watch: WatchPromise | undefined,
  ending: Ending,
  follow: Follow,
): Follow {
  if (!watch) return follow;
  return (run, result) =>
    watch(result, (failed, value) => endAlone(ending, run, failed, value))
      ? result
      : follow(run, result);
}

/** Wraps `at` so that, if the result is a stream, the callbacks with `until: 'stream'` wait for its end. */
export function deferringStreams(at: Endings['at'], watch?: WatchPromise): Endings['at'] {
  return memoized((moments: number): Ending => {
    const all = at(moments);
    if (!(moments & UNTIL.stream)) return all;
    function onResult(run: Run, result: unknown): Verdict {
      const { awaits } = run;
      const isDeferred = watchStream(
        result,
        (failed, error) => endAlone(at(UNTIL.stream), run, failed, failed ? error : result),
        watch,
      );
      run.awaits = awaits; // If the stream had already ended, `endAlone` has just cleared the flag.
      return (isDeferred ? at(moments & ~UNTIL.stream) : all).onResult(run, result);
    }
    return { onResult, onError: all.onError };
  });
}

function followerForMoments(endings: Endings, due: number): Follow {
  const watchStep = endings.watcherAt(UNTIL.iteration);
  return (run, result) => {
    let later = 0;
    let returned = result;
    const settle = (promise: Promise<unknown>): unknown =>
      standingFor(result as object, whenSettled(run, promise, endings.at(later)));
    if (isPlainPromise(result)) {
      run.awaits = true;
      later = due & ~UNTIL.return;
      if (later !== 0)
        returned = watchOrFollow(endings.watcherAt(later), endings.at(later), () => settle(result))(
          run,
          result,
        );
    } else if (due & UNTIL.thenable && isThenable(result)) {
      later = UNTIL.thenable;
      // The result is no plain promise, so hooks that end now must not be awaited: restore `run.awaits`.
      const { awaits } = run;
      const promise = toPromise(result);
      const resume = (): unknown => (run.awaits = true);
      derive(promise, resume, resume);
      returned = settle(promise);
      run.awaits = awaits;
    } else if (due & UNTIL.iteration && isWatchableIterator(result)) {
      const ending = endings.at(UNTIL.iteration);
      const isWatched = watchIterator(
        result,
        (failed, value) => {
          run.awaits = isAsyncIterator(result);
          return end(ending, run, failed, value);
        },
        watchStep,
      );
      if (isWatched) later = UNTIL.iteration;
    }
    if (later === due) return returned;
    const ended = thenReturn(endings.at(due & ~later).onResult(run, result), returned);
    if (ended === returned || !isPlainPromise(returned)) return ended;
    silence(returned); // `ended` passes this rejection on only later, so it must not count as unhandled.
    return standingFor(returned, ended as Promise<unknown>);
  };
}

function untilCalledBack(inner: Stage, endings: Endings): Stage {
  const others = endings.moments & ~UNTIL.callback;
  const follow = followerForMoments(endings, others);
  return (run, fn) => {
    let due = endings.moments;
    const finish = (moments: number, failed: boolean, value: unknown): unknown => {
      const finished = endings.at(moments & due);
      due &= ~moments;
      if (!endings.hasArounds) run.current = run.args;
      return end(finished, run, failed, value);
    };
    run.current = watchCallback(run.args, (failed, value) => finish(UNTIL.callback, failed, value));
    // An around may pass `call.args` on, so it must see the watched callback too.
    if (endings.hasArounds) endings.redirect(run, run.current);
    let result: unknown;
    try {
      result = inner(run, fn);
    } catch (error) {
      return finish(due, true, error);
    }
    if (!endings.hasArounds) run.current = run.args;
    return others === 0 ? result : follow(run, result);
  };
}

/** The `after` stage, for a method on which some hook has said `until`. */
export function until(method: Stage, endings: Endings): Stage {
  const { moments, isAsync } = endings;
  const inner: Stage = isAsync ? (run, fn) => toPromise(method(run, fn)) : method;
  const usual = afterOrError(
    inner,
    endings.at(moments),
    isObject,
    followerForMoments(endings, moments),
  );
  if (!(moments & UNTIL.callback)) return usual;
  const calledBack = untilCalledBack(inner, endings);
  return (run, fn) => {
    const { args } = run;
    const hasCallback = args.length > 0 && typeof args[args.length - 1] === 'function';
    return hasCallback && !takesListener(run) ? calledBack(run, fn) : usual(run, fn);
  };
}
