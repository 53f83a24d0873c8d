// Setting, skipping and resetting callbacks, on a class and its subclasses at once.
import { callbackName, methodLabel, nameOf, quote, quoteAll } from '../core/errors/naming';
import { isKey } from '../core/platform/intrinsics';
import { readConditions, type Requirement } from '../core/registration/requirements';
import type { Handle } from '../core/registration/handle';
import {
  CONDITION_RULES,
  FLAG,
  readOptions,
  type Rule,
  type Rules,
  SHARED_RULES,
  type SharedOptions,
} from '../core/registration/options';
import { Registration } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import { assertRoomForArounds } from '../pipeline/around';
import { sourceOf, splitOptions } from './arguments';
import type { Chain, ChainCallback } from './chain';
import type { ClassChains } from './class-chains';
import type { Kind } from './settings';

const ANYTHING: Rule = { expected: 'anything', accepts: () => true };

type GivenOptions = SharedOptions & Record<string, unknown>;

/** How one way of adding callbacks differs from `setCallback`. */
export interface Style {
  readonly caller: string;
  /** Afters run in the order added, rather than in reverse. */
  readonly aftersInOrder?: boolean;
  /**
   * What to do when a callback is added again with the same options. `'replace'` applies to method names
   * only. By default, a method name replaces its earlier entry whatever the options.
   */
  readonly repeats?: 'replace' | 'refuse';
  readonly rules?: Rules;
  /** Turns the extra options that `rules` allows, such as a model's `on`, into conditions. */
  conditions?(options: Record<string, unknown>): Requirement[];
}

function isSameValue(one: unknown, other: unknown): boolean {
  const [ones, others] = [[one].flat(), [other].flat()];
  return ones.length === others.length && ones.every((item, index) => item === others[index]);
}

function hasSameOptions({ options: ones }: ChainCallback, { options }: ChainCallback): boolean {
  return Object.keys({ ...ones, ...options }).every((key) => isSameValue(ones[key], options[key]));
}

/** The entries of a chain that a new callback replaces. */
function replacedBy(added: ChainCallback, chain: Chain, { repeats }: Style): ChainCallback[] {
  if (!isKey(added.given) || repeats === 'refuse') return [];
  return chain
    .find(added.phase, added.given)
    .filter((old) => old !== added && (repeats !== 'replace' || hasSameOptions(old, added)));
}

function assertNoRepeats(chain: Chain, added: ChainCallback[], { caller }: Style): void {
  const seen = new Set<unknown>();
  const repeated = added.find((callback) => {
    const { phase, given, registration } = callback;
    if (seen.size === seen.add(given).size) return true;
    // A repeat with a `key` is allowed, since it replaces the earlier registration with that key.
    if (registration.key !== undefined) return false;
    return chain.find(phase, given).some((old) => hasSameOptions(old, callback));
  });
  if (!repeated) return;
  throw new TypeError(
    `${caller} already has the callback ${quote(callbackName(repeated.given))} with these options. Add it once, or with other options.`,
  );
}

function readCallbackOptions(
  chains: ClassChains,
  given: unknown,
  style: Style,
): [GivenOptions, Requirement[]] {
  const custom = [...chains.inheritedConditions];
  const customRules = Object.fromEntries(custom.map(([key]) => [key, ANYTHING]));
  const options = readOptions<GivenOptions>(
    given,
    { ...SHARED_RULES, ...customRules, ...style.rules },
    style.caller,
  );
  const conditions = custom
    .filter(([key]) => key in options)
    .map(([key, holds]) => ({
      test: (object: unknown) => holds(options[key], object),
      expected: true,
      seesRun: false,
    }));
  return [options, [...(style.conditions?.(options) ?? []), ...conditions]];
}

export function setCallbacks(
  chains: ClassChains,
  name: unknown,
  kind: Kind,
  args: unknown[],
  style: Style,
  location: SourceLocation | undefined,
): Handle {
  const owner = chains.chain(name);
  const { prototype } = chains.node;
  const [givens, givenOptions] = splitOptions(owner, kind, args, style.caller);
  const [options, conditions] = readCallbackOptions(chains, givenOptions, style);
  // A custom option named `key`, from `setCallbackOptions`, overrides the built-in `key` option.
  const shared = chains.inheritedConditions.has('key')
    ? Object.create(options, { key: { value: undefined } })
    : options;
  const all = [...conditions, ...readConditions(options.if, options.unless)];
  const registration = new Registration(shared, location, all);
  const siblings = { left: givens.length };
  const added = givens.map((given): ChainCallback => ({
    phase: kind,
    source: sourceOf(owner, kind, given, style.caller),
    settings: registration.settings,
    registration,
    given,
    options,
    sharesVerdict: givens.length > 1 || kind === 'around',
    owner,
    siblings,
  }));
  if (style.repeats === 'refuse') assertNoRepeats(owner, added, style);
  for (const chain of kind === 'around' ? chains.family(owner.name) : []) {
    const leaving = new Set(added.flatMap((callback) => replacedBy(callback, chain, style)));
    const count = chain.arounds - leaving.size + added.length;
    assertRoomForArounds(count, () => methodLabel(prototype, owner.name));
  }

  const prepend = (options.prepend === true) !== (kind === 'after' && style.aftersInOrder === true);
  const attach = (): void => {
    for (const chain of chains.family(owner.name)) {
      for (const callback of added) {
        chain.add(callback, prepend);
        for (const old of replacedBy(callback, chain, style)) chain.drop(old);
      }
    }
  };
  return registration.open(prototype, attach, () => dropAll(chains.family(owner.name), added));
}

function dropAll(family: readonly Chain[], callbacks: readonly ChainCallback[]): void {
  for (const chain of family) for (const callback of callbacks) chain.drop(callback);
}

export function skipCallbacks(
  chains: ClassChains,
  name: unknown,
  kind: Kind,
  args: unknown[],
): void {
  const receiver = chains.chain(name);
  const [givens, givenOptions] = splitOptions(receiver, kind, args, 'skipCallback');
  const options = readOptions<SharedOptions & { raise?: boolean }>(
    givenOptions,
    { ...CONDITION_RULES, raise: FLAG },
    'skipCallback',
  );
  const missing = givens.filter((given) => receiver.find(kind, given).length === 0);
  if (missing.length > 0 && options.raise !== false) {
    const names = receiver.callbacks
      .filter(({ phase }) => phase === kind)
      .map(({ given }) => callbackName(given));
    throw new TypeError(
      `The chain ${quote(name)} of ${nameOf(chains.node.prototype)} has no ${kind} callback ${quote(callbackName(missing[0]))}. Its ${kind} callbacks: ${quoteAll(names)}. Pass raise: false if it may be absent.`,
    );
  }
  // To skip a callback if a condition holds is to run it unless that holds, so the two are swapped.
  const conditions = readConditions(options.unless, options.if);
  for (const chain of chains.family(receiver.name)) {
    for (const callback of givens.flatMap((given) => chain.find(kind, given))) {
      if (conditions.length === 0) chain.drop(callback);
      else chain.restrict(callback, conditions);
    }
  }
}

export function resetCallbacks(chains: ClassChains, name: unknown): void {
  const family = chains.family(chains.chain(name).name);
  const subclasses = new Set(family.slice(1));
  for (const chain of family) {
    dropAll(
      [chain],
      chain.callbacks.filter(({ owner }) => !subclasses.has(owner)),
    );
  }
}
