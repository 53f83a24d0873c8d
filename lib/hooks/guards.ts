// How a guard is called, and what its answer means.
import {
  callbackError,
  type Convention,
  methodOf,
  reportFailure,
} from '../core/registration/callback';
import { callWithFirst } from '../pipeline/calls';
import { apply, type Callable, construct, isObject } from '../core/platform/intrinsics';
import { prepended } from '../core/platform/lists';
import { typeName } from '../core/errors/naming';
import { chain, isPlainPromise } from '../core/platform/promises';
import { peek } from '../core/platform/properties';
import { conclude, type Judge, refusePromise } from '../pipeline/run-callbacks';
import type { Invocation } from './invocation';
import type { HookCallback } from './plan';

interface Provisioner {
  provision: Callable;
}

export const GUARD_CONVENTION: Convention<Invocation> = {
  callFunction: (fn, { target, args }) => callWithFirst(fn, target, target, args),
  callMethod: (method, { target, args }) => apply(method, target, args),
};

function hasProvision(value: unknown): value is Provisioner {
  return isObject(value) && typeof (value as Provisioner).provision === 'function';
}

/** An object with `provision`, or a class whose instances have it. */
export function isProvisioner(value: unknown): boolean {
  return (
    hasProvision(value) || (typeof value === 'function' && hasProvision(peek(value, 'prototype')))
  );
}

export function consult(provisioner: unknown, senderAndArgs: readonly unknown[]): unknown {
  const asked: Provisioner = hasProvision(provisioner)
    ? provisioner
    : construct(provisioner as Callable, []);
  return apply(asked.provision, asked, senderAndArgs);
}

function denialOf(run: Invocation, guard: HookCallback): unknown {
  const { otherwise } = guard;
  if (otherwise === undefined) return false;
  const denial =
    typeof otherwise === 'function'
      ? GUARD_CONVENTION.callFunction(otherwise, run)
      : GUARD_CONVENTION.callMethod(methodOf(run.target, otherwise), run);
  if (!isPlainPromise(denial)) return denial;
  return chain(denial, undefined, (error) => reportFailure(run, guard, error));
}

const FINAL_ANSWER: Judge<Invocation, HookCallback> = {
  onUnawaited: refusePromise,
  goesOn(answer, run, guard) {
    if (answer === true) return true;
    if (answer !== false && answer !== null && answer !== undefined) {
      const cause = new TypeError(
        `A guard must return true to allow, or false, null or undefined to deny, but it returned ${typeName(answer)}.`,
      );
      throw callbackError(run, guard, cause);
    }
    run.denial = denialOf(run, guard);
    return false;
  },
};

/** Fails closed: only `true` goes on. A guard may hand the question to a provisioner, once. */
export const GUARD_JUDGE: Judge<Invocation, HookCallback> = {
  onUnawaited: refusePromise,
  goesOn(answer, run, guard) {
    if (answer === true || !isProvisioner(answer)) return FINAL_ANSWER.goesOn(answer, run, guard);
    return conclude(run, guard, consult(answer, prepended(run.target, run.args)), FINAL_ANSWER);
  },
};
