import type { Caller, Convention } from './core/registration/callback';
import { callWithLast } from './pipeline/calls';
import { apply, call, type Callable, type Key } from './core/platform/intrinsics';
import { locateCaller } from './core/errors/location';
import { quoteAll } from './core/errors/naming';
import {
  type MemberName,
  NAME_OR_FUNCTION,
  oneOf,
  readOptions,
  type Rules,
} from './core/registration/options';
import type { Handle } from './core/registration/registration';
import { selectSlots } from './targets/selector';
import { holderOf } from './targets/target';
import type { MethodOptions } from './after-do';
import type { Invocation } from './hooks/invocation';
import { hooksAt } from './hooks/registry';
import { UNTIL } from './hooks/plan';
import { METHOD_RULES, register, type Request, type RequestOptions } from './hooks/register';
import type {
  ArgumentsOf,
  Predicate,
  Receiver,
  ResultOf,
  Selected,
  Selector,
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
      /** The receiver. @example call.target.balance */
      readonly target: T;
      /** The name of the method. @example if (call.method === 'deposit') total += call.args[0]; */
      readonly method: S['method'];
      /** The arguments; after a `proceed(...args)`, those. @example const [amount] = call.args; */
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
  /** Runs first. A named method gets `(...args)`. @example { before: 'checkBalance' } */
  before?: Advice<T, Call<T, S>>;
  /** Runs in place of the method, and gives the result. A named method gets `(...args, proceed)`. @example { around: (call, proceed) => proceed() } */
  around?:
    | ((
        this: T,
        call: Call<T, S>,
        proceed: (...args: [] | ArgumentsOf<S>) => ResultOf<S>,
      ) => AroundResult<ResultOf<S>>)
    | MemberName<T>;
  /** Runs on success. A named method gets `(...args, result)`. @example { after: (call) => log(call.result) } */
  after?: Advice<T, Returned<T, S, U>>;
  /** Runs when the method or an around fails. A named method gets `(...args, error)`. @example { error: (call) => log(call.error) } */
  error?: Advice<T, Failed<T, S>>;
  /** Runs last, whatever failed. A named method gets `(...args)`. @example { finally: () => lock.release() } */
  finally?: Advice<T, Ended<T, S, U>>;
  /** When the call counts as finished; `'promise'` by default. @example { until: 'iteration' } */
  until?: U;
}

const PHASES = ['before', 'around', 'after', 'error', 'finally'] as const;

type HookPhase = (typeof PHASES)[number];

const RULES: Rules = {
  ...Object.fromEntries(PHASES.map((phase) => [phase, NAME_OR_FUNCTION])),
  ...METHOD_RULES,
  until: oneOf(...Object.keys(UNTIL)),
};

const callFunction: Caller<Invocation> = (fn, run) => call(fn, run.target, run.call);

const WITH_ARGUMENTS: Convention<Invocation> = {
  callFunction,
  callMethod: (method, { target, currentArgs }) => apply(method, target, currentArgs),
};

function withOutcome(field: 'result' | 'error'): Convention<Invocation> {
  return {
    callFunction,
    callMethod: (method, run) => callWithLast(method, run.target, run.currentArgs, run.call[field]),
  };
}

const CONVENTIONS: Record<HookPhase, Convention<Invocation>> = {
  before: WITH_ARGUMENTS,
  around: WITH_ARGUMENTS,
  after: withOutcome('result'),
  error: withOutcome('error'),
  finally: WITH_ARGUMENTS,
};

export function hookRequest(hooks: unknown): Request {
  type Given = RequestOptions & Partial<Record<HookPhase, Callable | Key>>;
  const options = readOptions<Given>(hooks, RULES, 'hook');
  const callbacks = PHASES.filter((phase) => phase in options).map((phase) => ({
    phase,
    source: options[phase]!,
    convention: CONVENTIONS[phase],
  }));
  if (callbacks.length === 0) {
    throw new TypeError(`hook needs at least one callback: ${quoteAll(PHASES)}.`);
  }
  return { addedBy: 'hook', options, callbacks };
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
  const S extends Selector<Receiver<Target>> | Predicate,
  U extends Until = 'promise',
>(
  target: Target,
  selector: S,
  hooks: Hooks<Receiver<Target>, SignatureOf<Receiver<Target>, Selected<S>>, U>,
): Handle {
  const location = locateCaller(hook);
  const holder = holderOf(target, 'hook');
  const request = hookRequest(hooks);
  return register(selectSlots(holder, selector, 'hook').map(hooksAt), request, location);
}
