// `ModelCallbacks.extend`: checks the host class, and defines a model's chains on it.
import { INSTANCE_MEMBERS, STATICS } from '../chains/callbacks';
import type { Style } from '../chains/changes';
import { lineage, ownChains } from '../chains/class-chains';
import type { ChainRun } from '../chains/run';
import { type ChainSettings, chainSettings, type Kind } from '../chains/settings';
import { adders, runningChain, surround } from '../chains/surround';
import type { AddStep, CallbackStatics, RunsCallbacks } from '../chains/types';
import {
  assertExtendable,
  type Class,
  extendClass,
  type InstanceOf,
  prototypeOfClass,
  type WithMembers,
} from '../core/members/classes';
import type { Requirement } from '../core/registration/requirements';
import { type Callable, isKey, type Key } from '../core/platform/intrinsics';
import { locateCaller } from '../core/errors/location';
import { hasMethod, missingMethod } from '../core/members/method-names';
import { nameOf, quote } from '../core/errors/naming';
import {
  FLAG,
  type MemberName,
  NAME_OR_FUNCTION,
  oneOf,
  readOptions,
  type Rule,
} from '../core/registration/options';
import { chain, isThenable, toPromise } from '../core/platform/promises';
import type { SourceLocation } from '../core/stack-frame';
import { hookableSlot } from '../targets/hookable';
import { type Host, operationFor, readIsNew, Save } from './lifecycle';

const PAIRS = [
  'validation',
  'validationOnCreate',
  'validationOnUpdate',
  'save',
  'create',
  'update',
  'destroy',
] as const;

/**
 * The names of the host class's members.
 *
 * @example
 * ModelCallbacks.extend(BasePost, { isNew: (post) => post.id === undefined, destroy: 'remove' });
 */
export interface ModelOptions<T> {
  /** A property, method or function that tells create from update; `'isNew'` by default. */
  isNew?: MemberName<T> | ((this: T, record: T) => unknown);
  /** `'save'` by default. */
  save?: MemberName<T>;
  /** `'validate'` by default, which may be absent. `false` for a host whose `save` validates by itself. */
  validate?: MemberName<T> | false;
  /** `'destroy'` by default, which may be absent. */
  destroy?: MemberName<T>;
  /** The methods return promises without being declared `async`. */
  async?: boolean;
}

/**
 * What `ModelCallbacks.extend` adds to the class: `beforeSave`, `afterCreate` and the rest, and the chain
 * methods.
 *
 * @example
 * Post.beforeSave('slugify', 'stamp', { if: 'isPublished', on: 'create' });
 */
export type ModelStatics = CallbackStatics &
  Record<
    `${'before' | 'after'}${Capitalize<(typeof PAIRS)[number]>}` | 'afterInitialize',
    AddStep<{ on?: 'create' | 'update' }>
  >;

/**
 * A class after `ModelCallbacks.extend`.
 *
 * @example
 * const Post: WithModelCallbacks<typeof BasePost> = ModelCallbacks.extend(BasePost);
 */
export type WithModelCallbacks<C> = WithMembers<C, ModelStatics, RunsCallbacks>;

interface GivenOptions {
  isNew?: Key | Callable;
  save?: Key;
  validate?: Key | false;
  destroy?: Key;
  async?: boolean;
}

const CALLER = 'ModelCallbacks.extend';
const METHOD_NAME: Rule = { expected: 'a method name', accepts: isKey };
const RULES = {
  isNew: NAME_OR_FUNCTION,
  save: METHOD_NAME,
  validate: {
    expected: 'a method name or false',
    accepts: (value: unknown) => value === false || isKey(value),
  },
  destroy: METHOD_NAME,
  async: FLAG,
};
const DEFAULTS = {
  isNew: 'isNew',
  save: 'save',
  validate: 'validate',
  destroy: 'destroy',
  async: false,
};
const SETTINGS: ChainSettings = {
  terminator: (result) => result === false,
  skipAfterIfHalted: true,
  lifecycle: true,
};

/** Each model's `extend` options. The key is its 'save' chain's settings, which its subclasses share. */
const extendedWith = new WeakMap<ChainSettings, Required<GivenOptions>>();

/** The condition for the `on` option. A save calls `isNew` once, at its start; other runs call it here. */
function onCondition(host: Host, on: unknown): Requirement {
  const ofRun = (run: ChainRun): unknown => {
    if (run.purpose) return run.purpose === on;
    const isNew = readIsNew(host, run.target);
    const matches = (answer: unknown): boolean => operationFor(answer) === on;
    return isThenable(isNew) ? chain(toPromise(isNew), matches) : matches(isNew);
  };
  return { test: ofRun, expected: true, seesRun: true };
}

function lifecycleMembers(host: Host): ReturnType<typeof adders> {
  const style: Omit<Style, 'caller'> = {
    repeats: 'replace',
    rules: { on: oneOf(['create', 'update']) },
    conditions: ({ on }) => (on === undefined ? [] : [onCondition(host, on)]),
  };
  const halves: Kind[] = ['before', 'after'];
  return Object.assign(
    adders('initialize', ['after'], style),
    ...PAIRS.map((name) => adders(name, halves, style)),
  );
}

/**
 * Whether the class is a model already. Throws if it was extended with other options, or has a chain of its
 * own with a name that a model needs, since defining the chains again would lose their callbacks.
 */
function isExtended(target: object, given: GivenOptions): boolean {
  const { chains } = lineage.nodeOf(target).state;
  const earlier = extendedWith.get(chains.get('save')?.settings ?? SETTINGS);
  if (earlier) {
    const changed = (Object.keys(given) as (keyof GivenOptions)[]).find(
      (key) => given[key] !== earlier[key],
    );
    if (!changed) return true;
    throw new TypeError(
      `${nameOf(target)} is a model already, with another ${quote(changed)}. Extend it once, on the base class.`,
    );
  }
  const taken = [...PAIRS, 'initialize'].find((name) => chains.has(name));
  if (!taken) return false;
  throw new TypeError(
    `${nameOf(target)} already has a chain ${quote(taken)}, which ${CALLER} needs. Rename that chain.`,
  );
}

function install(
  target: Class,
  names: Required<GivenOptions>,
  location: SourceLocation | undefined,
): void {
  const prototype = prototypeOfClass(target, CALLER);
  const host: Host = { isNew: names.isNew, validate: names.validate, location };
  const statics = { ...STATICS, ...lifecycleMembers(host) };
  assertExtendable(target, CALLER, statics, INSTANCE_MEMBERS);
  // The default names may be absent, but any other name that is missing is a mistake.
  const { validate } = names;
  if (validate !== false && validate !== DEFAULTS.validate && !hasMethod(prototype, validate)) {
    throw missingMethod(prototype, validate);
  }
  const save = hookableSlot(prototype, names.save);
  const hasDestroy = names.destroy !== DEFAULTS.destroy || names.destroy in prototype;
  const destroy = hasDestroy && hookableSlot(prototype, names.destroy);

  const chains = ownChains(target, CALLER);
  const settings = chainSettings(SETTINGS);
  extendedWith.set(settings, names);
  for (const name of [...PAIRS, 'initialize']) chains.define(name, settings);
  extendClass(target, CALLER, statics, INSTANCE_MEMBERS);
  surround(
    save,
    names.async,
    (record, proceed, context) => new Save(host, record, proceed, context).start(),
    location,
  );
  if (destroy) surround(destroy, names.async, runningChain('destroy'), location);
}

/**
 * The Active Record lifecycle for any class with a `save` method.
 *
 * @example
 * const Post = ModelCallbacks.extend(BasePost);
 * Post.beforeSave('slugify');
 */
export const ModelCallbacks = Object.freeze({
  /**
   * Runs the lifecycle around the class's `save` and `destroy`, and returns it typed with `beforeSave` and
   * the rest.
   *
   * @example
   * class Post extends ModelCallbacks.extend(BaseEntity, { isNew: 'isNew', destroy: 'remove', async: true }) {}
   */
  extend<C extends Class>(target: C, options?: ModelOptions<InstanceOf<C>>): WithModelCallbacks<C> {
    const location = locateCaller(ModelCallbacks.extend);
    const prototype = prototypeOfClass(target, CALLER);
    const given = readOptions<GivenOptions>(options, RULES, CALLER);
    if (!isExtended(prototype, given)) install(target, { ...DEFAULTS, ...given }, location);
    return target as unknown as WithModelCallbacks<C>;
  },
});
