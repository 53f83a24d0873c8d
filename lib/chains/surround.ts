// Runs chains around a method that exists, and generates the class methods that add to them.
import { locateCaller } from '../core/errors/location';
import { type Members, membersOf } from '../core/members/members';
import { isDeclaredAsync } from '../core/platform/functions';
import { findDescriptor } from '../core/platform/properties';
import type { Handle } from '../core/registration/handle';
import type { SourceLocation } from '../core/stack-frame';
import { hookRequest } from '../hook';
import { addHooks } from '../hooks/add';
import type { Slot } from '../patch/slot';
import type { Proceed } from '../pipeline/around';
import type { HookCall } from '../pipeline/hook-call';
import { capitalized } from './arguments';
import { setCallbacks, type Style } from './changes';
import { ownChains } from './class-chains';
import { type RunContext, startWithin } from './run';
import { chainOf } from './start';
import type { Kind } from './settings';

type Surrounding = (target: unknown, proceed: Proceed, context: RunContext) => unknown;

export function runningChain(name: string): Surrounding {
  return (target, proceed, context) => {
    const { folded } = chainOf(target, name);
    return folded.stage(startWithin(folded.site, target, context), proceed);
  };
}

/**
 * Runs `run` around a method. It is added as an ordinary around hook, so that the method keeps one wrapper
 * and its guards still come first.
 */
export function surround(
  slot: Slot,
  async: boolean | undefined,
  run: Surrounding,
  location: SourceLocation | undefined,
): void {
  const awaits =
    async === true || isDeclaredAsync(findDescriptor(slot.holder, slot.key)![slot.part]);
  const runCallbacks = ({ target, args }: HookCall, proceed: Proceed): unknown =>
    run(target, proceed, { awaits, args, purpose: null });
  addHooks([slot], hookRequest({ around: runCallbacks, errors: 'rethrow', async }), location);
}

/** `beforeSave` and its like, for one chain. */
export function adders(
  name: string,
  kinds: readonly Kind[],
  style: Omit<Style, 'caller'>,
): Members {
  const entries = kinds.map((kind) => {
    const caller = kind + capitalized(name);
    const { [caller]: add } = {
      [caller](this: unknown, ...args: unknown[]): Handle {
        const styled = { ...style, caller, aftersInOrder: true };
        return setCallbacks(ownChains(this, caller), name, kind, args, styled, locateCaller(add));
      },
    };
    return [caller, add] as const;
  });
  return membersOf(`chain ${name}`, Object.fromEntries(entries));
}
