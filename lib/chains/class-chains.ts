// Which chains a class has. A subclass gets a copy of its parent's, and every later change as it is made.
import { prototypeOfClass } from '../core/members/classes';
import { type ClassNode, Lineage } from '../core/members/lineage';
import { suggestion } from '../core/errors/suggestion';
import { nameOf, quote, quoteAll, typeName } from '../core/errors/naming';
import { getPrototypeOf, isObject, mapGet, outOfLine } from '../core/platform/intrinsics';
import { Chain } from './chain';
import type { FoldedChain } from './fold';
import type { ChainSettings, Kind } from './settings';

export type CustomCondition = (value: unknown, object: unknown) => unknown;

export class ClassChains {
  readonly chains = new Map<string, Chain>();
  /** The options added by `setCallbackOptions` on this class itself. */
  readonly customConditions = new Map<string, CustomCondition>();
  private latest: Chain | undefined = undefined;

  constructor(readonly node: ClassNode<ClassChains>) {
    for (const [name, chain] of node.parent?.state.chains ?? []) {
      this.chains.set(name, new Chain(name, chain.settings, chain));
    }
  }

  get inheritedConditions(): Map<string, CustomCondition> {
    return new Map([
      ...(this.node.parent?.state.inheritedConditions ?? []),
      ...this.customConditions,
    ]);
  }

  chain(name: unknown): Chain {
    return mapGet(this.chains, name as string) ?? this.refuse(name);
  }

  /**
   * The folded chain for `runCallbacks`. Most classes run one chain over and over, so the latest is cached:
   * comparing its name is cheaper than a Map lookup.
   */
  folded(name: unknown): FoldedChain {
    const { latest } = this;
    return (latest !== undefined && latest.name === name && latest.whole) || lookUp(this, name);
  }

  lookUp(name: unknown): FoldedChain {
    this.latest = mapGet(this.chains, name as string);
    if (this.latest) return this.latest.folded;
    // On a model, 'beforeSave' names only the befores of the chain 'save', and 'afterSave' only its afters.
    const [, kind, initial, rest] =
      (typeof name === 'string' && /^(before|after)([A-Z])(.*)/.exec(name)) || [];
    const whole = kind && this.chains.get(initial.toLowerCase() + rest);
    return whole && whole.settings.lifecycle ? whole.only(kind as Kind) : this.refuse(name);
  }

  /** The chain of that name here and in every subclass. */
  family(name: string): Chain[] {
    return this.node.family().map(({ state }) => state.chain(name));
  }

  /** Defining a name again starts it afresh, as in ActiveSupport. */
  define(name: string, settings: ChainSettings): void {
    for (const { state } of this.node.family()) {
      const old = state.chains.get(name);
      for (const callback of old?.callbacks ?? []) old!.drop(callback);
      state.chains.set(name, new Chain(name, settings));
      state.latest = undefined;
    }
  }

  private refuse(name: unknown): never {
    const names = [...this.chains.keys()];
    throw new TypeError(
      `${nameOf(this.node.prototype)} has no chain ${quote(name)}.${suggestion(name, names)} Its chains: ${quoteAll(names)}. Add one with defineCallbacks.`,
    );
  }
}

const lookUp = outOfLine((chains: ClassChains, name: unknown) => chains.lookUp(name));

export const lineage: Lineage<ClassChains> = new Lineage((node) => new ClassChains(node));

/** The chains of a class that is about to be changed. Throws if its prototype is frozen or sealed. */
export function ownChains(Class: unknown, caller: string): ClassChains {
  return lineage.ownNodeOf(prototypeOfClass(Class, caller)).state;
}

function refuseReceiver(receiver: unknown): never {
  throw new TypeError(
    `Callbacks run on an instance of their class, but the receiver is ${typeName(receiver)}. Call the method on its object, or bind it.`,
  );
}

export function chainsOf(instance: unknown): ClassChains {
  return lineage.nodeOf(
    (isObject(instance) && getPrototypeOf(instance)) || refuseReceiver(instance),
  ).state;
}
