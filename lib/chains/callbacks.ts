// `Callbacks.extend`, and the methods that it adds to a class.
import { assertExtendable, type Class, extendClass } from '../core/members/classes';
import { isKey } from '../core/platform/intrinsics';
import { locateCaller } from '../core/errors/location';
import { membersOf } from '../core/members/members';
import { methodLabel, nameOf, quote } from '../core/errors/naming';
import {
  FLAG,
  FUNCTION,
  readOptions,
  type Rule,
  type Rules,
  SHARED_RULES,
} from '../core/registration/options';
import type { Handle } from '../core/registration/handle';
import { hookableSlot } from '../targets/hookable';
import { splitKind } from './arguments';
import { resetCallbacks, setCallbacks, skipCallbacks } from './changes';
import { type CustomCondition, ownChains } from './class-chains';
import { runCallbacks } from './start';
import { type ChainSettings, chainSettings, KINDS } from './settings';
import { adders, runningChain, surround } from './surround';
import type { WithCallbacks } from './types';

const NAME: Rule = {
  expected: 'a name',
  accepts: (value) => typeof value === 'string' && value !== '',
};

const CHAIN_RULES: Rules = {
  terminator: FUNCTION,
  skipAfterIfHalted: FLAG,
  rescuable: FLAG,
  scope: {
    expected: `a list of 'kind' and 'name'`,
    accepts(value) {
      const parts = [value].flat();
      return parts.length > 0 && parts.every((part) => part === 'kind' || part === 'name');
    },
  },
  async: FLAG,
};

export const STATICS = membersOf('callbacks', {
  defineCallbacks(this: unknown, ...args: unknown[]): void {
    const chains = ownChains(this, 'defineCallbacks');
    const given = typeof args.at(-1) === 'string' ? undefined : args.pop();
    const settings = readOptions<ChainSettings>(given, CHAIN_RULES, 'defineCallbacks');
    if (args.length === 0 || !args.every(NAME.accepts)) {
      throw new TypeError(
        `defineCallbacks needs one or more names, as in defineCallbacks('save').`,
      );
    }
    for (const name of args as string[]) chains.define(name, chainSettings(settings));
  },

  setCallback(this: unknown, name: unknown, ...args: unknown[]): Handle {
    const location = locateCaller(STATICS.setCallback);
    const chains = ownChains(this, 'setCallback');
    const [kind, rest] = splitKind(chains, name, args);
    return setCallbacks(chains, name, kind, rest, { caller: 'setCallback' }, location);
  },

  skipCallback(this: unknown, name: unknown, ...args: unknown[]): void {
    const chains = ownChains(this, 'skipCallback');
    skipCallbacks(chains, name, ...splitKind(chains, name, args));
  },

  resetCallbacks(this: unknown, name: unknown): void {
    resetCallbacks(ownChains(this, 'resetCallbacks'), name);
  },

  defineHooksFor(this: unknown, method: unknown, options: unknown): unknown {
    const location = locateCaller(STATICS.defineHooksFor);
    const chains = ownChains(this, 'defineHooksFor');
    const { prototype } = chains.node;
    const settings = readOptions<ChainSettings & { name?: string }>(
      options,
      { name: NAME, ...CHAIN_RULES },
      'defineHooksFor',
    );
    const { name = method } = settings;
    if (!isKey(method) || typeof name !== 'string') {
      throw new TypeError(
        `defineHooksFor needs a method name, and the option 'name' for a symbol.`,
      );
    }
    const slot = hookableSlot(prototype, method);
    const taken = [...chains.chains.values()].find(
      (chain) => chain.name === name || chain.settings.method === method,
    );
    if (taken) {
      throw new TypeError(
        `${methodLabel(prototype, method)} can't get hooks, as ${nameOf(prototype)} already has the chain ${quote(taken.name)}. Add callbacks to that one.`,
      );
    }
    const members = adders(name, KINDS, { repeats: 'refuse' });
    assertExtendable(this, 'defineHooksFor', members);
    surround(slot, settings.async, runningChain(name), location);
    chains.define(name, chainSettings({ ...settings, method }));
    extendClass(this, 'defineHooksFor', members);
    return this;
  },

  setCallbackOptions(this: unknown, conditions: unknown): unknown {
    const { customConditions } = ownChains(this, 'setCallbackOptions');
    const names = Object.keys(Object(conditions));
    const rules = Object.fromEntries(names.map((name) => [name, FUNCTION]));
    const checked = readOptions<Record<string, CustomCondition>>(
      conditions ?? null,
      rules,
      'setCallbackOptions',
    );
    const builtIn = names.find((name) => name !== 'key' && Object.hasOwn(SHARED_RULES, name));
    if (builtIn)
      throw new TypeError(`The option ${quote(builtIn)} is built in. Choose another name.`);
    for (const [name, holds] of Object.entries(checked)) customConditions.set(name, holds);
    return this;
  },
});

export const INSTANCE_MEMBERS = membersOf('callbacks', { runCallbacks });

/**
 * Chains of callbacks that a class declares and runs itself, as in ActiveSupport::Callbacks.
 *
 * @example
 * const Account = Callbacks.extend(BaseAccount);
 * Account.defineCallbacks('save');
 * Account.setCallback('save', 'before', 'validate');
 */
export const Callbacks = Object.freeze({
  /**
   * Adds the chain methods to a class, and returns it typed with them.
   *
   * @example
   * class Account extends Callbacks.extend(BaseAccount) {}
   */
  extend<C extends Class>(target: C): WithCallbacks<C> {
    extendClass(target, 'Callbacks.extend', STATICS, INSTANCE_MEMBERS);
    return target as unknown as WithCallbacks<C>;
  },
});
