// Setting, skipping and resetting callbacks, on a class and its subclasses at once.
import type { Convention } from '../core/registration/callback';
import { readConditions, type Requirement } from '../pipeline/conditions';
import { call, isKey } from '../core/platform/intrinsics';
import { callbackName, methodLabel, nameOf, quote, quoteAll } from '../core/errors/naming';
import {
  CONDITION_RULES,
  FLAG,
  readOptions,
  type Rule,
  type Rules,
  SHARED_RULES,
  type SharedOptions,
} from '../core/registration/options';
import { type Handle, Registration } from '../core/registration/registration';
import { assertRoomForArounds } from '../pipeline/run-around';
import type { SourceLocation } from '../core/stack-frame';
import { sourceOf, splitOptions } from './arguments';
import type { Chain, ChainCallback, Kind } from './chain';
import type { ChainRun } from './chain-run';
import type { ClassChains } from './class-chains';

const CONVENTION: Convention<ChainRun> = {
  callFunction: (fn, { target }) => call(fn, target, target),
  callMethod: (method, { target }) => call(method, target),
};

const ANYTHING: Rule = { expected: 'anything', accepts: () => true };

type GivenOptions = SharedOptions & Record<string, unknown>;

/** How one way of adding callbacks differs from `setCallback`. */
export interface Style {
  readonly caller: string;
  /** Afters run in the order added, rather than in reverse. */
  readonly aftersInOrder?: boolean;
  /** What becomes of the same callback with the same options. Without it, any earlier entry of a name is replaced. */
  readonly repeats?: 'replace' | 'refuse';
  readonly rules?: Rules;
  /** Conditions that follow from those further options. */
  conditions?(options: Record<string, unknown>): Requirement[];
}

function entryFor(kind: Kind, given: unknown): (callback: ChainCallback) => boolean {
  return (callback) => callback.phase === kind && callback.given === given;
}

function isSameValue(one: unknown, other: unknown): boolean {
  const [ones, others] = [[one].flat(), [other].flat()];
  return ones.length === others.length && ones.every((item, index) => item === others[index]);
}

function isRepeat(one: ChainCallback, other: ChainCallback): boolean {
  if (!entryFor(one.phase, one.given)(other)) return false;
  const [ones, others] = [one.options, other.options] as Record<string, unknown>[];
  return Object.keys({ ...ones, ...others }).every((key) => isSameValue(ones[key], others[key]));
}

/** Drops callbacks from all the chains, and ends each registration that has none left where it was made. */
function dropFrom(family: Chain[], isDropped: (callback: ChainCallback) => boolean): void {
  const dropped = family.flatMap((chain) => chain.drop(isDropped));
  const owners = new Set(dropped.map(({ owner }) => owner));
  const kept = new Set(
    [...owners].flatMap(({ callbacks }) => callbacks.map(({ registration }) => registration)),
  );
  for (const { registration } of dropped) if (!kept.has(registration)) registration.remove();
}

/** Tells which earlier entries a new callback replaces, if it can replace any. */
function replacedBy(
  added: ChainCallback,
  { repeats }: Style,
): ((old: ChainCallback) => boolean) | undefined {
  if (!isKey(added.given) || repeats === 'refuse') return undefined;
  if (repeats === 'replace') return (old) => isRepeat(old, added);
  return entryFor(added.phase, added.given);
}

function assertNoRepeats(chain: Chain, added: ChainCallback[], { caller }: Style): void {
  const repeated = added.find((callback, index) =>
    [...chain.callbacks, ...added.slice(0, index)].some((other) => isRepeat(other, callback)),
  );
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
    { ...customRules, ...SHARED_RULES, ...style.rules },
    style.caller,
  );
  const conditions = custom
    .filter(([key]) => key in options)
    .map(([key, holds]) => ({
      test: (object: unknown) => holds(options[key], object),
      expected: true,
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
  const [givens, givenOptions] = splitOptions(owner, kind, args, style.caller);
  const [options, conditions] = readCallbackOptions(chains, givenOptions, style);
  const registration = new Registration(options, location, givens.length > 1, conditions);
  const added = givens.map((given): ChainCallback => ({
    phase: kind,
    source: sourceOf(owner, kind, given, style.caller),
    convention: CONVENTION,
    registration,
    given,
    options,
    owner,
  }));
  if (style.repeats === 'refuse') assertNoRepeats(owner, added, style);
  const replacements = added.map((callback) => replacedBy(callback, style));
  for (const { callbacks } of kind === 'around' ? chains.family(owner.name) : []) {
    const staying = callbacks.filter((old) => !replacements.some((replaces) => replaces?.(old)));
    assertRoomForArounds(staying, added.length, methodLabel(chains.node.prototype, owner.name));
  }

  const prepend = (options.prepend === true) !== (kind === 'after' && style.aftersInOrder === true);
  const attach = (): void => {
    const family = chains.family(owner.name);
    added.forEach((callback, index) => {
      const replaces = replacements[index];
      // Added first, so that a name given twice in one call does not end its own registration.
      for (const chain of family) chain.add(callback, prepend);
      if (replaces) dropFrom(family, (old) => old !== callback && replaces(old));
    });
  };
  return registration.open(attach, () =>
    chains.family(owner.name).forEach((chain) => chain.noteRemoval()),
  );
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
  const missing = givens.filter((given) => !receiver.callbacks.some(entryFor(kind, given)));
  if (missing.length > 0 && options.raise !== false) {
    const names = receiver.callbacks
      .filter(({ phase }) => phase === kind)
      .map(({ given }) => callbackName(given));
    throw new TypeError(
      `The chain ${quote(name)} of ${nameOf(chains.node.prototype)} has no ${kind} callback ${quote(callbackName(missing[0]))}. Its ${kind} callbacks: ${quoteAll(names)}. Pass raise: false if it may be absent.`,
    );
  }
  // Skipping when something holds is running unless it holds.
  const conditions = readConditions({ if: options.unless, unless: options.if });
  const family = chains.family(receiver.name);
  for (const given of givens) {
    const matches = entryFor(kind, given);
    if (conditions.length === 0) dropFrom(family, matches);
    else for (const chain of family) chain.restrict(matches, conditions);
  }
}

export function resetCallbacks(chains: ClassChains, name: unknown): void {
  const family = chains.family(chains.chain(name).name);
  const subclasses = new Set(family.slice(1));
  dropFrom(family, ({ owner }) => !subclasses.has(owner));
}
