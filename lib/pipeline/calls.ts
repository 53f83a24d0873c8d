// Calls a function with a list of arguments and one more. Passing by count spares building an array.
import { apply, call, type Callable } from '../core/platform/intrinsics';
import { appended, prepended } from '../core/platform/lists';

type List = ArrayLike<unknown>;

export function callWithLast(fn: Callable, self: unknown, args: List, last: unknown): unknown {
  switch (args.length) {
    case 0:
      return call(fn, self, last);
    case 1:
      return call(fn, self, args[0], last);
    case 2:
      return call(fn, self, args[0], args[1], last);
    case 3:
      return call(fn, self, args[0], args[1], args[2], last);
    case 4:
      return call(fn, self, args[0], args[1], args[2], args[3], last);
    case 5:
      return call(fn, self, args[0], args[1], args[2], args[3], args[4], last);
    case 6:
      return call(fn, self, args[0], args[1], args[2], args[3], args[4], args[5], last);
    default:
      return apply(fn, self, appended(args, last));
  }
}

export function callWithFirst(fn: Callable, self: unknown, first: unknown, args: List): unknown {
  switch (args.length) {
    case 0:
      return call(fn, self, first);
    case 1:
      return call(fn, self, first, args[0]);
    case 2:
      return call(fn, self, first, args[0], args[1]);
    default:
      return apply(fn, self, prepended(first, args));
  }
}
