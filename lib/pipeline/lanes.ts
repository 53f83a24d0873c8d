// The first stage of a synchronous method, which makes the run. Each copy of it is a lane.
//
// V8 keeps type feedback and compiled code per function literal, so closures of one literal share them. In a
// lane that serves many folds, V8 has to look up each stage at run time. In a lane with only one fold, V8
// inlines the stages and callbacks into a single function, which may need no allocation.
import type { Callable } from '../core/platform/intrinsics';
import type { Fold, RunSite } from './run';

/** Makes the function that runs in place of `fn`. */
export type FoldLane = (fold: Fold, site: RunSite, fn: Callable) => Callable;

/** Any number of folds share the first lane. Each other lane serves one fold at a time. */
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
