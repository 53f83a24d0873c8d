// The first stage of a synchronous method, which makes the run. Each copy of it is a lane.
//
// V8 learns what a function calls, and compiles it, once for each place in the source. In a function
// that serves many folds, it has to look up each stage as the call runs. Where it meets only one, it
// compiles the stages and the callbacks into a single function, which may need no allocation.
import type { Callable } from '../core/platform/intrinsics';
import type { Fold, RunSite } from './run';

/** Makes the function that runs in place of `fn`. */
export type FoldLane = (fold: Fold, site: RunSite, fn: Callable) => Callable;

/** The first is open to all folds. Each of the others is for one fold at a time. */
// prettier-ignore
export const LANES: readonly FoldLane[] = [
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
  (fold, site, fn) => function enter(...args) { return fold.stage(fold.start(site, this, args), fn); },
];
