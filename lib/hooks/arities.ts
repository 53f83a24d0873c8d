// Lets a fast path hold up to three arguments in variables, so that a call allocates nothing.
import * as calls from '../pipeline/calls';
import * as intrinsics from '../core/platform/intrinsics';
import type { Callable } from '../core/platform/intrinsics';
import { copyOf } from '../core/platform/lists';

// Local constants, because V8 can't assume that a module's exports stay the same.
const { callWithFirst, callWithLast } = calls;
const { apply, call } = intrinsics;

type Held = [a?: unknown, b?: unknown, c?: unknown];

export type FastRun = (self: unknown, ...held: Held) => unknown;

/** How one number of arguments is taken from a call and passed on. */
export interface Arity {
  /** Calls with another number of arguments go to `otherwise`. */
  enter(run: FastRun, otherwise: Callable): Callable;
  readonly pass: (fn: Callable, self: unknown, ...held: Held) => unknown;
  readonly passThenSelf: (fn: Callable, self: unknown, ...held: Held) => unknown;
  readonly passAfterSelf: (fn: Callable, self: unknown, ...held: Held) => unknown;
  readonly list: (...held: Held) => unknown[];
}

/** Holds any number of arguments, as an array in the first variable. */
export const ANY_ARITY = {
  enter: (run: FastRun): Callable =>
    function (this: unknown, ...args: unknown[]): unknown {
      return run(this, args);
    },
  pass: (fn, self, args) => apply(fn, self, args as unknown[]),
  passThenSelf: (fn, self, args) => callWithLast(fn, self, args as unknown[], self),
  passAfterSelf: (fn, self, args) => callWithFirst(fn, self, self, args as unknown[]),
  list: (args) => copyOf(args as unknown[]),
} satisfies Arity;

export const ARITIES: readonly Arity[] = [
  {
    enter: (run, otherwise) =>
      function (this: unknown) {
        return arguments.length === 0 ? run(this) : apply(otherwise, this, arguments);
      },
    pass: (fn, self) => call(fn, self),
    passThenSelf: (fn, self) => call(fn, self, self),
    passAfterSelf: (fn, self) => call(fn, self, self),
    list: () => [],
  },
  {
    enter: (run, otherwise) =>
      function (this: unknown, a) {
        return arguments.length === 1 ? run(this, a) : apply(otherwise, this, arguments);
      },
    pass: (fn, self, a) => call(fn, self, a),
    passThenSelf: (fn, self, a) => call(fn, self, a, self),
    passAfterSelf: (fn, self, a) => call(fn, self, self, a),
    list: (a) => [a],
  },
  {
    enter: (run, otherwise) =>
      function (this: unknown, a, b) {
        return arguments.length === 2 ? run(this, a, b) : apply(otherwise, this, arguments);
      },
    pass: (fn, self, a, b) => call(fn, self, a, b),
    passThenSelf: (fn, self, a, b) => call(fn, self, a, b, self),
    passAfterSelf: (fn, self, a, b) => call(fn, self, self, a, b),
    list: (a, b) => [a, b],
  },
  {
    enter: (run, otherwise) =>
      function (this: unknown, a, b, c) {
        return arguments.length === 3 ? run(this, a, b, c) : apply(otherwise, this, arguments);
      },
    pass: (fn, self, a, b, c) => call(fn, self, a, b, c),
    passThenSelf: (fn, self, a, b, c) => call(fn, self, a, b, c, self),
    passAfterSelf: (fn, self, a, b, c) => call(fn, self, self, a, b, c),
    list: (a, b, c) => [a, b, c],
  },
];
