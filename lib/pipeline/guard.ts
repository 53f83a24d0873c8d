// What a guard's answer means. It fails closed: only `true` goes on.
import { typeName } from '../core/errors/naming';
import { apply, type Callable, construct, isObject } from '../core/platform/intrinsics';
import { prepended } from '../core/platform/lists';
import { chain, isPlainPromise } from '../core/platform/promises';
import { peek } from '../core/platform/properties';
import { callbackError, refusePromise, reportFailure } from './failure';
import type { Run } from './run';
import { conclude, type AnswerRules } from './step';

interface Provisioner {
  provision: Callable;
}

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

function finalAnswer(deny: (run: Run) => unknown): AnswerRules {
  return {
    usual: true,
    unawaited: refusePromise,
    verdict(answer, run, guard) {
      if (answer === true) return true;
      if (answer !== false && answer !== null && answer !== undefined) {
        const cause = new TypeError(
          `A guard must return true to allow, or false, null or undefined to deny, but it returned ${typeName(answer)}.`,
        );
        throw callbackError(run, guard, cause);
      }
      const denial = deny(run);
      run.outcome = isPlainPromise(denial)
        ? chain(denial, undefined, (error) => reportFailure(run, guard, error))
        : denial;
      return false;
    },
  };
}

/**
 * The rules for a guard's answer. `deny` gives the return value of a denied call. A guard may return a
 * provisioner to decide in its place, but that provisioner can't return another.
 */
export function guardAnswerRules(deny: (run: Run) => unknown): AnswerRules {
  const final = finalAnswer(deny);
  return {
    usual: true,
    unawaited: refusePromise,
    verdict: (answer, run, guard) =>
      isProvisioner(answer)
        ? conclude(run, guard, consult(answer, prepended(run.target, run.args)), final)
        : final.verdict(answer, run, guard),
  };
}
