// The innermost stages, which call a function with the target as `this`. V8 inlines a call only if it
// knows the number of arguments, so each is written out per count, and a method is folded per count.
import { apply, call, type Callable } from '../core/platform/intrinsics';
import { appended, copyOf, prepended } from '../core/platform/lists';
import type { Stage } from './run';

/** One entry for each count of arguments. The last takes any count. */
export type ByCount<T = Stage> = readonly T[];

export function forCount<T>(table: ByCount<T>, count: number): T {
  return table[count < table.length ? count : table.length - 1];
}

/** `(...args)`, as the latest `proceed` gave them. */
// prettier-ignore
export const PLAIN: ByCount = [
  (r, f) => call(f, r.target),
  (r, f) => call(f, r.target, r.current[0]),
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1]); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2]); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3]); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4]); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], a[5]); },
  (r, f) => apply(f, r.target, r.current),
];

/** Like `PLAIN`, but `f()` returns the function to call. */
// prettier-ignore
export const LOOKED_UP: ByCount = [
  (r, f) => call(f() as Callable, r.target),
  (r, f) => call(f() as Callable, r.target, r.current[0]),
  (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1]); },
  (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2]); },
  (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2], a[3]); },
  (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2], a[3], a[4]); },
  (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2], a[3], a[4], a[5]); },
  (r, f) => apply(f() as Callable, r.target, r.current),
];

/** `(...args, result)` or `(...args, error)`, as the latest `proceed` gave them. */
// prettier-ignore
export const WITH_OUTCOME: ByCount = [
  (r, f) => call(f, r.target, r.outcome),
  (r, f) => call(f, r.target, r.current[0], r.outcome),
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], r.outcome); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], r.outcome); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], r.outcome); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], r.outcome); },
  (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], a[5], r.outcome); },
  (r, f) => apply(f, r.target, appended(r.current, r.outcome)),
];

/** `(target, ...args)`, as they were passed. */
// prettier-ignore
export const WITH_TARGET_FIRST: ByCount = [
  (r, f) => call(f, r.target, r.target),
  (r, f) => call(f, r.target, r.target, r.args[0]),
  (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1]); },
  (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2]); },
  (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2], a[3]); },
  (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2], a[3], a[4]); },
  (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2], a[3], a[4], a[5]); },
  (r, f) => apply(f, r.target, prepended(r.target, r.args)),
];

/** `(...args, target)`, as they were passed. */
// prettier-ignore
export const WITH_TARGET_LAST: ByCount = [
  (r, f) => call(f, r.target, r.target),
  (r, f) => call(f, r.target, r.args[0], r.target),
  (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], r.target); },
  (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], r.target); },
  (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], a[3], r.target); },
  (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], r.target); },
  (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], a[5], r.target); },
  (r, f) => apply(f, r.target, appended(r.args, r.target)),
];

export type Copy = (args: readonly unknown[]) => unknown[];

export const COPY: ByCount<Copy> = [
  () => [],
  (a) => [a[0]],
  (a) => [a[0], a[1]],
  (a) => [a[0], a[1], a[2]],
  (a) => [a[0], a[1], a[2], a[3]],
  (a) => [a[0], a[1], a[2], a[3], a[4]],
  (a) => [a[0], a[1], a[2], a[3], a[4], a[5]],
  copyOf,
];

/** `(subject)` */
// `call` is passed in, since a closure reads a captured parameter with the least bytecode.
export const withSubject = /* @__PURE__ */ (
  (invoke): Stage =>
  (run, fn) =>
    invoke(fn, run.target, run.subject)
)(call);

function eitherCount(count: number, usual: Stage, any: Stage, method?: Callable): Stage {
  if (!method) return (run, fn) => (run.current.length === count ? usual(run, fn) : any(run, fn));
  return (run) => (run.current.length === count ? usual(run, method) : any(run, method));
}

/**
 * The stage from `table` for a method with arounds, whose `proceed` may change the argument count. If
 * `method` is given, the stage calls it in place of `fn`, since V8 can't track `fn` through `proceed`.
 */
export function forChangingCount(table: ByCount, count: number, method?: Callable): Stage {
  return eitherCount(count, forCount(table, count), forCount(table, Infinity), method);
}
