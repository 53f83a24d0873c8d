// The first stage of an async method: makes the run, and turns every outcome into a promise.
import type { Callable } from '../core/platform/intrinsics';
import { rejected, toNative, toPromise } from '../core/platform/promises';
import type { Fold, Run, RunSite } from './run';

type Adopt = (result: unknown) => Promise<unknown>;

const asNative: Adopt = (result) => toNative(toPromise(result));

/**
 * Makes a result a plain promise: a native one if the function `isDeclared` async.
 * With `isPromised`, it is known to be a plain promise already.
 */
export function promiseAdapter(isDeclared: boolean, isPromised?: boolean): Adopt {
  if (!isDeclared) return toPromise;
  return isPromised ? (toNative as Adopt) : asNative;
}

/** Never throws, and always returns a promise. */
export function enterAsync<R extends Run>(
  { start, stage }: Fold<R>,
  site: RunSite,
  fn: Callable,
  adopt: Adopt,
): Callable {
  return function enter(this: unknown, ...args: unknown[]): unknown {
    try {
      const run = start(site, this, args);
      run.awaits = true;
      return adopt(stage(run, fn));
    } catch (error) {
      return adopt(rejected(error));
    }
  };
}
