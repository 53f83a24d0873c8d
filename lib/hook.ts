// `hook` and its types. It checks its options and turns them into a `Request`.
import { locateCaller } from './core/errors/location';
import { quoteAll } from './core/errors/naming';
import type { Callable, Key } from './core/platform/intrinsics';
import type { Handle } from './core/registration/handle';
import {
  FLAG,
  type MemberName,
  NAME_OR_FUNCTION,
  oneOf,
  readOptions,
  type Rule,
  type Rules,
} from './core/registration/options';
import type { SourceLocation } from './core/stack-frame';
import { foldUntil } from './hooks/closing';
import { foldHook } from './hooks/hook-stages';
import { addToTarget } from './hooks/groups';
import { METHOD_RULES, type MethodOptions, type Request, type RequestOptions } from './hooks/add';
import { UNTIL, type WatchPromise } from './pipeline/until';
import { holderOf } from './targets/holder';
import type {
  ArgumentsOf,
  Gives,
  Predicate,
  Receiver,
  ResultOf,
  Selected,
  SelectorFor,
  SelfOf,
  Signature,
  SignatureOf,
} from './targets/types';

/**
 * When a call counts as finished.
 *
 * @example
 * hook(fs, 'readFile', { until: 'callback', after: (call) => console.log(call.result) });
 */
export type Until = 'promise' | 'return' | 'thenable' | 'callback' | 'iteration' | 'stream';

/** Strips `Base` from an intersection: `Base & Rest` gives `Rest`. Any other `Result` stays as it is. */
type Beside<Result, Base> = Result extends Base & infer Rest ? Rest : Result;

/**
 * The value of a plain promise. Promise subclasses and other thenables are not awaited, so their type stays.
 * A promise type with extra members is taken for a subclass, unless it is written as an intersection, such as
 * `Promise<T> & { cancel(): void }`.
 */
type PlainAwaited<Result> =
  Result extends Promise<infer Value>
    ? Promise<Value> extends Result
      ? Value
      : Beside<Result, Promise<Value>> extends Promise<unknown>
        ? Result
        : Value
    : Result;

type Finished<Result, U extends Until> = U extends 'return'
  ? Result
  : U extends 'promise' | 'stream'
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
      /** The member's full name, as in `Cart#add`. It is not enumerable. */
      readonly label: string;
      /** The call's arguments. After `proceed(...args)`, the arguments that were passed to `proceed`. */
      readonly args: Readonly<S['args']>;
      /** With `caller: true`, where the method was called, if the stack has a frame of the program. */
      readonly caller?: SourceLocation | undefined;
    }
  : never;

type Returned<T, S, U extends Until> = S extends Signature
  ? Call<T, S> & { readonly result: Finished<S['result'], U> }
  : never;

type Failed<T, S> = Call<T, S> & { readonly error: unknown };

type Ended<T, S, U extends Until> = S extends Signature
  ? Failed<T, S> & { readonly result: Finished<S['result'], U> | undefined }
  : never;

/** What an around may return: for an async method also the awaited value, and for a void one anything. */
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
  /** With `true`, `call.caller` says where each call came from. That costs a stack trace per call. */
  caller?: boolean;
}

const PHASES = ['before', 'around', 'after', 'error', 'finally'] as const;

type HookPhase = (typeof PHASES)[number];

export const UNTIL_RULE: Rule = oneOf(Object.keys(UNTIL));

const RULES: Rules = {
  before: NAME_OR_FUNCTION,
  around: NAME_OR_FUNCTION,
  after: NAME_OR_FUNCTION,
  error: NAME_OR_FUNCTION,
  finally: NAME_OR_FUNCTION,
  ...METHOD_RULES,
  until: UNTIL_RULE,
  caller: FLAG,
};

/** Builds a request whose callback and condition functions receive the `call` object. */
export function requestWithCall(
  options: RequestOptions,
  callbacks: Request['callbacks'],
  watchPromise?: WatchPromise,
): Request {
  return { addedBy: 'hook', options, callbacks, foldUntil, watchPromise };
}

export function hookRequest(hooks: unknown): Request {
  type Given = RequestOptions & Partial<Record<HookPhase, Callable | Key>>;
  const options = readOptions<Given>(hooks, RULES, 'hook');
  const callbacks = PHASES.filter((phase) => phase in options).map((phase) => ({
    phase,
    source: options[phase]!,
    fold: foldHook,
  }));
  if (callbacks.length > 0) return requestWithCall(options, callbacks);
  throw new TypeError(`hook needs at least one callback: ${quoteAll(PHASES)}.`);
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
  Extra = unknown,
>(
  target: Target & Gives<Extra>,
  selector: S,
  hooks: Hooks<SelfOf<Target, S>, SignatureOf<Receiver<Target>, Selected<S>>, U>,
): Handle & Extra {
  const location = locateCaller(hook);
  const holder = holderOf(target, 'hook');
  const request = hookRequest(hooks);
  return addToTarget(holder, selector, 'hook', request, location).handle as Handle & Extra;
}
