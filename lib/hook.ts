import type { MethodOptions } from './after-do';
import { locateCaller } from './core/errors/location';
import { quoteAll } from './core/errors/naming';
import type { Callable, Key } from './core/platform/intrinsics';
import { isPlainPromise } from './core/platform/promises';
import type { Handle } from './core/registration/handle';
import {
  type MemberName,
  NAME_OR_FUNCTION,
  oneOf,
  readOptions,
  type Rule,
  type Rules,
} from './core/registration/options';
import type { Folding, FoldOne, Settings } from './hooks/method-callback';
import { addHooks, METHOD_RULES, type Request, type RequestOptions } from './hooks/register';
import { around, enclosing } from './pipeline/around';
import { when } from './pipeline/condition';
import { type Convention, withSubject } from './pipeline/passing';
import { marking } from './pipeline/reentry';
import { yes } from './pipeline/step';
import { UNTIL, until } from './pipeline/until';
import { selectSlots } from './targets/selector';
import { holderOf } from './targets/target';
import type {
  ArgumentsOf,
  Predicate,
  Receiver,
  ResultOf,
  Selected,
  SelectorFor,
  Signature,
  SignatureOf,
} from './targets/types';

/**
 * When a call counts as finished.
 *
 * @example
 * hook(fs, 'readFile', { until: 'callback', after: (call) => console.log(call.result) });
 */
export type Until = 'promise' | 'return' | 'thenable' | 'callback' | 'iteration';

/** A subclass or other thenable is not waited for, and the types can tell only by its extra members. */
type PlainAwaited<Result> =
  Result extends Promise<infer Value> ? (Promise<Value> extends Result ? Value : Result) : Result;

type Finished<Result, U extends Until> = U extends 'return'
  ? Result
  : U extends 'promise'
    ? PlainAwaited<Result>
    : U extends 'thenable'
      ? Awaited<Result>
      : unknown;

/**
 * What a `hook` callback is told. It is the same object throughout one call, and checking `method`
 * narrows the rest.
 *
 * @example
 * const log = (call: Call<Account>) => console.log(call.method, call.args);
 */
export type Call<T = unknown, S = Signature> = S extends Signature
  ? {
      /** The receiver. */
      readonly target: T;
      /** The name of the method. */
      readonly method: S['method'];
      /** The arguments; after a `proceed(...args)`, those. */
      readonly args: Readonly<S['args']>;
    }
  : never;

type Returned<T, S, U extends Until> = S extends Signature
  ? Call<T, S> & { readonly result: Finished<S['result'], U> }
  : never;

type Failed<T, S> = Call<T, S> & { readonly error: unknown };

type Ended<T, S, U extends Until> = S extends Signature
  ? Failed<T, S> & { readonly result: Finished<S['result'], U> | undefined }
  : never;

/** An async method's around may also return the bare value, and a void method's anything. */
type AroundResult<Result> =
  Result extends PromiseLike<infer Value> ? Result | Promise<Value> | Value : Result;

type Advice<T, C> = ((this: T, call: C) => unknown) | MemberName<T>;

/**
 * The callbacks and options of one `hook`. A callback is a function or the name of a method.
 *
 * @example
 * const audit: Hooks<Account> = { after: (call) => console.log(call.method, call.result) };
 */
export interface Hooks<
  T = unknown,
  S = Signature,
  U extends Until = 'promise',
> extends MethodOptions<T, (this: T, call: Call<T, S>) => unknown> {
  /** Runs first. A named method gets `(...args)`. */
  before?: Advice<T, Call<T, S>>;
  /** Runs in place of the method, and gives the result. A named method gets `(...args, proceed)`. */
  around?:
    | ((
        this: T,
        call: Call<T, S>,
        proceed: (...args: [] | ArgumentsOf<S>) => ResultOf<S>,
      ) => AroundResult<ResultOf<S>>)
    | MemberName<T>;
  /** Runs on success. A named method gets `(...args, result)`. */
  after?: Advice<T, Returned<T, S, U>>;
  /** Runs when the method or an around fails. A named method gets `(...args, error)`. */
  error?: Advice<T, Failed<T, S>>;
  /** Runs last, whatever failed. A named method gets `(...args)`. */
  finally?: Advice<T, Ended<T, S, U>>;
  /** When the call counts as finished; `'promise'` by default. */
  until?: U;
}

const PHASES = ['before', 'around', 'after', 'error', 'finally'] as const;

type HookPhase = (typeof PHASES)[number];

export const UNTIL_RULE: Rule = /* @__PURE__ */ oneOf(/* @__PURE__ */ Object.keys(UNTIL));

const rules = (): Rules => ({
  before: NAME_OR_FUNCTION,
  around: NAME_OR_FUNCTION,
  after: NAME_OR_FUNCTION,
  error: NAME_OR_FUNCTION,
  finally: NAME_OR_FUNCTION,
  ...METHOD_RULES,
  until: UNTIL_RULE,
});

export function withArguments({ passing }: Folding): Convention {
  return { fn: withSubject, method: passing.plain };
}

const foldPlain: FoldOne = (callback, folding) => folding.step(callback, withArguments(folding));
const foldOutcome: FoldOne = (callback, folding) =>
  folding.step(callback, { fn: withSubject, method: folding.passing.withOutcome });

const asReturned = (returned: unknown): unknown => returned;

const foldAround: FoldOne = (callback, folding, inner) => {
  const { source, registration, settings } = callback;
  const invoke = enclosing(source);
  const stage = around(
    callback,
    settings.reentrant ? invoke : marking(registration, true, invoke),
    // What an around proceeds to is the method, whose own recursion stays hooked.
    settings.reentrant ? inner : marking(registration, false, inner),
    {
      redirect: folding.redirect,
      isPending: folding.isAsync ? yes : isPlainPromise,
      leave: asReturned,
    },
  );
  return when(folding.applies(callback, withArguments(folding)), stage, inner);
};

const FOLDS: Record<HookPhase, FoldOne> = {
  before: foldPlain,
  around: foldAround,
  after: foldOutcome,
  error: foldOutcome,
  finally: foldPlain,
};

export function untilSetting(name: Until = 'promise'): Settings['until'] {
  return name === 'promise' ? undefined : { moment: UNTIL[name], stage: until };
}

/** Whether any of these callbacks and conditions is a function, and so gets the `call`. */
export function hasFunction(...given: unknown[]): boolean {
  return given.flat(Infinity).some((item) => typeof item === 'function');
}

export function hookRequest(hooks: unknown): Request {
  type Given = RequestOptions & Partial<Record<HookPhase, Callable | Key>> & { until?: Until };
  const options = readOptions<Given>(hooks, rules(), 'hook');
  const callbacks = PHASES.filter((phase) => phase in options).map((phase) => ({
    phase,
    source: options[phase]!,
    fold: FOLDS[phase],
  }));
  if (callbacks.length === 0) {
    throw new TypeError(`hook needs at least one callback: ${quoteAll(PHASES)}.`);
  }
  const sources = callbacks.map(({ source }) => source);
  const needsReport = hasFunction(sources, options.if, options.unless);
  return { addedBy: 'hook', needsReport, until: untilSetting(options.until), options, callbacks };
}

/**
 * Hooks methods with callbacks that see the result, can change the arguments and can react to errors.
 *
 * @example
 * const handle = hook(Account, ['deposit', 'withdraw'], {
 *   after: (call) => console.log(call.method, call.args, call.result),
 *   unless: 'isClosed',
 * });
 */
export function hook<
  Target extends object,
  const S extends (SelectorFor<Target> & {}) | Predicate,
  U extends Until = 'promise',
>(
  target: Target,
  selector: S,
  hooks: Hooks<Receiver<Target>, SignatureOf<Receiver<Target>, Selected<S>>, U>,
): Handle {
  const location = locateCaller(hook);
  const holder = holderOf(target, 'hook');
  const request = hookRequest(hooks);
  return addHooks(selectSlots(holder, selector, 'hook'), request, location).handle;
}
