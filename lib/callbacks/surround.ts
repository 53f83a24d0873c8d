// Runs chains around a method that exists, and generates the class methods that add to them.
import type { Proceed } from '../core/registration/callback';
import { locateCaller } from '../core/errors/location';
import { type Members, membersOf } from '../core/members/members';
import { isDeclaredAsync } from '../core/platform/promises';
import { findDescriptor } from '../core/platform/properties';
import type { Handle } from '../core/registration/registration';
import { hookRequest } from '../hook';
import type { CallReport } from '../hooks/invocation';
import { hooksAt } from '../hooks/registry';
import { register } from '../hooks/register';
import type { SourceLocation } from '../core/stack-frame';
import type { Slot } from '../patch/slot';
import { capitalized } from './arguments';
import type { Kind } from './chain';
import { ChainRun, type RunContext } from './chain-run';
import { setCallbacks, type Style } from './changes';
import { ownChains } from './class-chains';
import { scheduleOf } from './run-chain';

type Surrounding = (target: unknown, proceed: Proceed, context: RunContext) => unknown;

export function runningChain(name: string): Surrounding {
  return (target, proceed, context) =>
    new ChainRun(scheduleOf(target, name), target, proceed, context).start();
}

/** As an around hook, so that the method keeps one wrapper and a guard on it still comes first. */
export function surround(
  slot: Slot,
  async: boolean | undefined,
  run: Surrounding,
  location: SourceLocation | undefined,
): void {
  const awaits =
    async === true || isDeclaredAsync(findDescriptor(slot.holder, slot.key)![slot.part]);
  const runCallbacks = ({ target, args }: CallReport, proceed: Proceed): unknown =>
    run(target, proceed, { awaits, args });
  register(
    [hooksAt(slot)],
    hookRequest({ around: runCallbacks, errors: 'rethrow', async }),
    location,
  );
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
