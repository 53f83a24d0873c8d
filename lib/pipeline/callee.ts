// Which function a callback stands for, and which stage calls it.
import { missingMethod } from '../core/members/method-names';
import { apply, type Callable, type Key } from '../core/platform/intrinsics';
import type { Properties } from '../core/platform/properties';
import type { Stage } from './run';

/** The member that a callback or condition names. It is looked up per call, so overrides and fields count. */
export function memberOf(target: unknown, name: Key): unknown {
  const member = (target as Properties | undefined)?.[name];
  if (member === undefined && !(name in Object(target))) refuse(target, name);
  return member;
}

function refuse(target: unknown, name: Key): never {
  throw missingMethod(Object(target), name);
}

export function methodOf(target: unknown, name: Key): Callable {
  const method = (target as Properties | undefined)?.[name];
  return typeof method === 'function' ? (method as Callable) : refuse(target, name);
}

/** A function that calls the method of that name on its `this`. */
function byName(name: Key): Callable {
  return function (this: unknown): unknown {
    return apply(methodOf(this, name), this, arguments);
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
