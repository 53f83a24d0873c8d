// The public types of `after-do/callbacks`.
import type { Class, InstanceOf, WithMembers } from '../core/members/classes';
import type { AnyFunction } from '../core/platform/intrinsics';
import type { MemberName, Options } from '../core/registration/options';
import type { Handle } from '../core/registration/handle';
import type { Kind } from './settings';

type Test<T> = (this: T, object: T) => unknown;
type Around<T> = (this: T, object: T, proceed: () => unknown) => unknown;

/**
 * An object or class used as a callback. The types can't tell which method `scope` picks, so they only rule
 * out functions and options objects.
 */
type CallbackObject =
  | (object & { call?: never } & {
      [Key in Exclude<keyof Options<unknown, unknown>, 'key'>]?: never;
    })
  | Class;

/** A callback object as a literal. It may have only methods, so misspelt options don't pass for one. */
type CallbackLiteral<Fn> = Record<string, Fn> & { if?: never; unless?: never; errors?: never };

type Step<T, Fn> = Fn | MemberName<T> | CallbackObject | CallbackLiteral<Fn>;

/**
 * The shared options, for a chain's callbacks.
 *
 * @example
 * const whenDirty: CallbackOptions<Account> = { if: 'isDirty' };
 */
export type CallbackOptions<T> = Options<T, Test<T>>;

/**
 * How a chain runs.
 *
 * @example
 * Account.defineCallbacks('save', { terminator: (result) => result === false });
 */
export interface ChainOptions<T> {
  /** Says whether a before's result halts the chain, as `HALT` does. */
  terminator?: (result: unknown, object: T) => unknown;
  /** After a halt, skip the afters too. */
  skipAfterIfHalted?: boolean;
  /** After a throw, run the afters before it propagates. */
  rescuable?: boolean;
  /** Which method of a callback object to call: `before`, `beforeSave` or `save`. */
  scope?: 'kind' | 'name' | readonly ('kind' | 'name')[];
  /** Await callbacks and always return a promise. */
  async?: boolean;
}

declare const customOptions: unique symbol;

/** Carries the options that `setCallbackOptions` has added. It exists in the types only. */
export interface WithCustomOptions<Custom> {
  readonly [customOptions]: Custom;
}

type OneOrMore<T> = [T, ...T[]];
type OptionsOf<C> =
  C extends WithCustomOptions<infer Custom>
    ? Omit<CallbackOptions<InstanceOf<C>>, keyof Custom> & Custom
    : CallbackOptions<InstanceOf<C>>;
type StepsOf<C> = OneOrMore<Step<InstanceOf<C>, Test<InstanceOf<C>>>>;
type AroundsOf<C> = OneOrMore<Step<InstanceOf<C>, Around<InstanceOf<C>>>>;

/** A generated method such as `beforeSave`. */
export interface AddStep<More = unknown> {
  <C>(this: C, ...args: StepsOf<C>): Handle;
  <C>(this: C, ...args: [...StepsOf<C>, OptionsOf<C> & More]): Handle;
}

export interface AddAround {
  <C>(this: C, ...args: AroundsOf<C>): Handle;
  <C>(this: C, ...args: [...AroundsOf<C>, OptionsOf<C>]): Handle;
}

export type Adders<Name extends string> = Record<
  `${'before' | 'after'}${Capitalize<Name>}`,
  AddStep
> &
  Record<`around${Capitalize<Name>}`, AddAround>;

type MethodName<T> = { [Key in keyof T]: T[Key] extends AnyFunction ? Key : never }[keyof T] &
  string;

type Skipped<C> = OneOrMore<
  MemberName<InstanceOf<C>> | Kind | AnyFunction | CallbackObject | CallbackLiteral<AnyFunction>
>;
type SkipOptions<C> = Pick<CallbackOptions<InstanceOf<C>>, 'if' | 'unless'> & { raise?: boolean };

/**
 * What `Callbacks.extend` adds to the class.
 *
 * @example
 * const reset = (Class: CallbackStatics) => Class.resetCallbacks('save');
 */
export interface CallbackStatics {
  /**
   * Declares one or more chains. Options may follow the names.
   *
   * @example
   * Account.defineCallbacks('save', 'destroy', { skipAfterIfHalted: true });
   */
  defineCallbacks<C>(
    this: C,
    ...args: OneOrMore<string> | [...OneOrMore<string>, ChainOptions<InstanceOf<C>>]
  ): void;

  /**
   * Adds callbacks to a chain. The kind is `'before'` if left out, and options may follow.
   *
   * @example
   * Account.setCallback('save', 'before', 'validate', audit, { if: 'isDirty' });
   */
  setCallback<C>(this: C, chain: string, kind: 'around', ...args: AroundsOf<C>): Handle;
  setCallback<C>(
    this: C,
    chain: string,
    kind: 'around',
    ...args: [...AroundsOf<C>, OptionsOf<C>]
  ): Handle;
  setCallback<C>(this: C, chain: string, ...args: StepsOf<C>): Handle;
  setCallback<C>(this: C, chain: string, ...args: [...StepsOf<C>, OptionsOf<C>]): Handle;

  /**
   * Takes callbacks out of this class and its subclasses, always or under conditions.
   *
   * @example
   * Draft.skipCallback('save', 'before', 'validate', { if: 'isAutosave' });
   */
  skipCallback<C>(this: C, chain: string, ...args: Skipped<C>): void;
  skipCallback<C>(this: C, chain: string, ...args: [...Skipped<C>, SkipOptions<C>]): void;

  /**
   * Empties a chain. Subclasses keep only their own callbacks.
   *
   * @example
   * Account.resetCallbacks('save');
   */
  resetCallbacks(chain: string): void;

  /**
   * Runs a new chain around a method, and returns the class typed with the methods that add to it.
   *
   * @example
   * Job.defineHooksFor('process', { name: 'action' }).beforeAction('authenticate');
   */
  defineHooksFor<C, Method extends MethodName<InstanceOf<C>>, Name extends string = Method>(
    this: C,
    method: Method,
    options?: ChainOptions<InstanceOf<C>> & { name?: Name },
  ): C & Adders<Name>;

  /**
   * Adds options that act as conditions, and returns the class typed with them.
   *
   * @example
   * Job.setCallbackOptions({ only: (actions: string[], job) => actions.includes(job.action) });
   */
  setCallbackOptions<C, Custom>(
    this: C,
    conditions: { [Key in keyof Custom]: (value: Custom[Key], object: InstanceOf<C>) => unknown },
  ): C & WithCustomOptions<Partial<Custom>>;
}

type RunResult<Value> =
  Value extends Promise<infer Settled>
    ? Promise<Settled | false | undefined>
    : Value | false | undefined;

/**
 * What `Callbacks.extend` adds to the instances.
 *
 * @example
 * const touch = (record: RunsCallbacks) => record.runCallbacks('touch');
 */
export interface RunsCallbacks {
  /**
   * Runs a chain around a body. Returns the body's value, `false` when halted, `undefined` when an
   * around never proceeded, and `true` with no body. With `async: true` it is a promise of these.
   *
   * @example
   * account.runCallbacks('save', () => database.write(account));
   */
  runCallbacks<Value = true>(chain: string, body?: (this: this) => Value): RunResult<Value>;
}

/**
 * A class after `Callbacks.extend`.
 *
 * @example
 * const Account: WithCallbacks<typeof BaseAccount> = Callbacks.extend(BaseAccount);
 */
export type WithCallbacks<C> = WithMembers<C, CallbackStatics, RunsCallbacks>;
