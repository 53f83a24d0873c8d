// The first stage: makes the run, and for an async method turns every outcome into a promise.
import type { Callable } from '../core/platform/intrinsics';
import { rejected, toNative, toPromise } from '../core/platform/promises';
import { type Run, type Site, type Stage, startRun } from './run';

type Args = readonly unknown[];

/** Gives the run's subject. */
export type Describe = (target: unknown, args: Args) => unknown;

export function enter(stage: Stage, fn: Callable, site: Site, describe: Describe): Callable {
  return function enter(this: unknown, ...args: unknown[]): unknown {
    return stage(startRun(site, this, args, describe(this, args)), fn);
  };
}

type Adopt = (result: unknown) => Promise<unknown>;

const asNative: Adopt = (result) => toNative(toPromise(result));

/**
 * Makes a result a plain promise: a native one if the function `isDeclared` async.
 * With `isPromised`, it is known to be a plain promise already.
 */
export function promiseAdapter(isDeclared: boolean, isPromised = false): Adopt {
  if (!isDeclared) return toPromise;
  return isPromised ? (toNative as Adopt) : asNative;
}

/** Never throws, and always returns a promise. */
export function enterAsync<R extends Run>(
  stage: Stage<R>,
  fn: Callable,
  start: (target: unknown, args: Args) => R,
  adopt: Adopt,
): Callable {
  return function enter(this: unknown, ...args: unknown[]): unknown {
    try {
      const run = start(this, args);
      run.awaits = true;
      return adopt(stage(run, fn));
    } catch (error) {
      return adopt(rejected(error));
    }
  };
}
