// Heuristics for what another patcher has done to a slot, since patchers don't announce their changes. The
// guesses decide only what the alias calls, whether an inner layer is expected, and how a wrapper exposes
// properties.
import { pointsAt } from '../core/platform/functions';
import { type Callable, execute, hasOwn, type Key, sourceText } from '../core/platform/intrinsics';
import { some } from '../core/platform/lists';
import { peek } from '../core/platform/properties';

/**
 * Whether the stub or spy `beneath`, which we wrapped, seems to have been restored: `top`, the function now
 * in the slot, looks like the original that the stub replaced.
 */
export function isRestored(top: Callable, beneath: Callable, key: Key): boolean {
  if (top === beneath || pointsAt(beneath, top)) return true;
  return peek(top, 'name') === key && peek(beneath, 'name') !== key && !passesCallsOn(top);
}

/** Whether a function reads like a wrapper, as opposed to a new method. */
export function passesCallsOn(fn: Callable): boolean {
  const signs = /\b(?:apply|call|arguments|native code)\b|\(\.\.\.|_orig_|ALIAS_PREFIX/;
  return execute(signs, sourceText(fn)) !== null;
}

/**
 * Whether a function has the means to take itself off: a stub or spy of sinon, Jest or Vitest, or
 * shimmer's wrapper.
 */
export function isStub(fn: Callable): boolean {
  return some(['restore', 'mockRestore', '__unwrap'], (key) => hasOwn(fn, key));
}
