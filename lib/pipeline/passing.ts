// How a function is found and gets its arguments. V8 inlines a call only if it knows their number,
// so a method is folded once for each number that it is called with.
import { missingMethod } from '../core/members/method-names';
import { apply, call, type Callable, type Key } from '../core/platform/intrinsics';
import { appended, copyOf, prepended } from '../core/platform/lists';
import type { Properties } from '../core/platform/properties';
import type { Stage } from './run';

/** The innermost stages, each of which calls `fn` with the target as `this`. */
export interface Passing {
  /** `(...args)`, as the latest `proceed` gave them. */
  readonly plain: Stage;
  /** The same, where `fn` gives the function to call. */
  readonly lookedUp: Stage;
  /** `(target, ...args)`, as they were passed. */
  readonly withTargetFirst: Stage;
  /** `(...args, target)`, as they were passed. */
  readonly withTargetLast: Stage;
  /** `(...args, result)` or `(...args, error)`, as the latest `proceed` gave them. */
  readonly withOutcome: Stage;
  readonly copy: (args: readonly unknown[]) => unknown[];
}

const ANY_COUNT: Passing = {
  plain: (r, f) => apply(f, r.target, r.current),
  lookedUp: (r, f) => apply(f() as Callable, r.target, r.current),
  withTargetFirst: (r, f) => apply(f, r.target, prepended(r.target, r.args)),
  withTargetLast: (r, f) => apply(f, r.target, appended(r.args, r.target)),
  withOutcome: (r, f) => apply(f, r.target, appended(r.current, r.outcome)),
  copy: copyOf,
};

// prettier-ignore
const BY_COUNT: readonly Passing[] = [
  {
    plain: (r, f) => call(f, r.target),
    lookedUp: (r, f) => call(f() as Callable, r.target),
    withTargetFirst: (r, f) => call(f, r.target, r.target),
    withTargetLast: (r, f) => call(f, r.target, r.target),
    withOutcome: (r, f) => call(f, r.target, r.outcome),
    copy: () => [],
  },
  {
    plain: (r, f) => call(f, r.target, r.current[0]),
    lookedUp: (r, f) => call(f() as Callable, r.target, r.current[0]),
    withTargetFirst: (r, f) => call(f, r.target, r.target, r.args[0]),
    withTargetLast: (r, f) => call(f, r.target, r.args[0], r.target),
    withOutcome: (r, f) => call(f, r.target, r.current[0], r.outcome),
    copy: (a) => [a[0]],
  },
  {
    plain: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1]); },
    lookedUp: (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1]); },
    withTargetFirst: (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1]); },
    withTargetLast: (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], r.target); },
    withOutcome: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], r.outcome); },
    copy: (a) => [a[0], a[1]],
  },
  {
    plain: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2]); },
    lookedUp: (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2]); },
    withTargetFirst: (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2]); },
    withTargetLast: (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], r.target); },
    withOutcome: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], r.outcome); },
    copy: (a) => [a[0], a[1], a[2]],
  },
  {
    plain: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3]); },
    lookedUp: (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2], a[3]); },
    withTargetFirst: (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2], a[3]); },
    withTargetLast: (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], a[3], r.target); },
    withOutcome: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], r.outcome); },
    copy: (a) => [a[0], a[1], a[2], a[3]],
  },
  {
    plain: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4]); },
    lookedUp: (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2], a[3], a[4]); },
    withTargetFirst: (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2], a[3], a[4]); },
    withTargetLast: (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], r.target); },
    withOutcome: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], r.outcome); },
    copy: (a) => [a[0], a[1], a[2], a[3], a[4]],
  },
  {
    plain: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], a[5]); },
    lookedUp: (r, f) => { const a = r.current; return call(f() as Callable, r.target, a[0], a[1], a[2], a[3], a[4], a[5]); },
    withTargetFirst: (r, f) => { const a = r.args; return call(f, r.target, r.target, a[0], a[1], a[2], a[3], a[4], a[5]); },
    withTargetLast: (r, f) => { const a = r.args; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], a[5], r.target); },
    withOutcome: (r, f) => { const a = r.current; return call(f, r.target, a[0], a[1], a[2], a[3], a[4], a[5], r.outcome); },
    copy: (a) => [a[0], a[1], a[2], a[3], a[4], a[5]],
  },
];

export function passingOf(count: number): Passing {
  return count < BY_COUNT.length ? BY_COUNT[count] : ANY_COUNT;
}

function eitherCount(count: number, usual: Stage, any: Stage): Stage {
  return (run, fn) => (run.current.length === count ? usual(run, fn) : any(run, fn));
}

/** For a method with arounds, which may change the number of arguments. */
export function passingAround(count: number): Passing {
  const usual = passingOf(count);
  return {
    ...usual,
    plain: eitherCount(count, usual.plain, ANY_COUNT.plain),
    withOutcome: eitherCount(count, usual.withOutcome, ANY_COUNT.withOutcome),
  };
}

/** The innermost stage beneath arounds. It holds the method, as V8 loses sight of it inside `proceed`. */
export function beneathArounds(count: number, way: 'plain' | 'lookedUp', method: Callable): Stage {
  return holding(count, passingOf(count)[way], ANY_COUNT[way], method);
}

function holding(count: number, usual: Stage, any: Stage, method: Callable): Stage {
  return (run) => (run.current.length === count ? usual(run, method) : any(run, method));
}

/** `(subject)` */
export const withSubject: Stage = (run, fn) => call(fn, run.target, run.subject);

/** The member that a callback or condition names. It is looked up per call, so overrides and fields count. */
export function memberOf(target: unknown, name: Key): unknown {
  const member = (target as Properties | undefined)?.[name];
  if (member === undefined && !(name in Object(target))) refuse(target, name);
  return member;
}

function refuse(target: unknown, name: Key): never {
  throw missingMethod(Object(target), name);
}

/** A function that calls the method of that name on its `this`. */
function byName(name: Key): Callable {
  return function (this: unknown): unknown {
    const method = (this as Properties | undefined)?.[name];
    if (typeof method !== 'function') refuse(this, name);
    return apply(method as Callable, this, arguments);
  };
}

/** How one feature calls a function, and a method that was given by name. */
export interface Convention {
  readonly fn: Stage;
  readonly method: Stage;
}

export function passFor(source: Callable | Key, convention: Convention): Stage {
  return typeof source === 'function' ? convention.fn : convention.method;
}

export function functionFor(source: Callable | Key): Callable {
  return typeof source === 'function' ? source : byName(source);
}
