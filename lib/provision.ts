import { isDeclaredClass } from './core/members/classes';
import { type Callable, isKey, type Key } from './core/platform/intrinsics';
import { locateCaller } from './core/errors/location';
import {
  CONDITION_RULES,
  FLAG,
  type MemberName,
  NAME_OR_FUNCTION,
  oneOf,
  readOptions,
  type Rules,
  SHARED_RULES,
} from './core/registration/options';
import type { Handle } from './core/registration/registration';
import { selectSlots } from './targets/selector';
import { holderOf } from './targets/target';
import type { MethodOptions } from './after-do';
import { consult, GUARD_CONVENTION, isProvisioner } from './hooks/guards';
import { hooksAt } from './hooks/registry';
import { register, type Request, type RequestOptions } from './hooks/register';
import type {
  AnyArguments,
  ArgumentsOf,
  Predicate,
  Receiver,
  Selected,
  Selector,
  SignatureOf,
} from './targets/types';

type Eventually<T> = T | PromiseLike<T>;
type Answer = boolean | null | undefined;
type Asked<T, Args, Result> = (this: T, sender: T, ...args: AnyArguments<Args>) => Result;

interface Provides<T, Args> {
  provision: (sender: T, ...args: AnyArguments<Args>) => Eventually<Answer>;
}

/**
 * An object or class that decides whether a call may go ahead.
 *
 * @example
 * const quota: Provisioner<Post> = { provision: (post) => post.author.postCount < 5 };
 */
export type Provisioner<T, Args = unknown[]> = Provides<T, Args> | (new () => Provides<T, Args>);

/**
 * The guard and options of one `provision`.
 *
 * @example
 * const onlyDrafts: Provision<Post> = { with: (post) => post.isDraft };
 */
export interface Provision<T, Args = unknown[]> extends Pick<
  MethodOptions<T, Asked<T, Args, unknown>>,
  'if' | 'unless' | 'prepend' | 'signal' | 'async'
> {
  /** The guard. Only `true` lets the call through. @example { with: 'hasQuota' } */
  with:
    | Asked<T, Args, Eventually<Answer | Provisioner<T, Args>>>
    | Provisioner<T, Args>
    | MemberName<T>;
  /** Gives what a denied call returns; `false` without it. @example { otherwise: () => 'denied' } */
  otherwise?: Asked<T, Args, unknown> | MemberName<T>;
  /** With `'rethrow'`, what a guard throws is not wrapped. @example { errors: 'rethrow' } */
  errors?: 'wrap' | 'rethrow';
}

// No `once` and no error handler: either would let a call through unchecked.
const RULES: Rules = {
  with: {
    expected: 'a method name, a function, or an object or class with a provision method',
    accepts: (value) =>
      isKey(value) ||
      isProvisioner(value) ||
      (typeof value === 'function' && !isDeclaredClass(value)),
  },
  otherwise: NAME_OR_FUNCTION,
  ...CONDITION_RULES,
  prepend: FLAG,
  signal: SHARED_RULES.signal,
  async: FLAG,
  errors: oneOf('wrap', 'rethrow'),
};

export function provisionRequest(provision: unknown): Request {
  const options = readOptions<RequestOptions & { with?: unknown }>(provision, RULES, 'provision');
  const given = options.with;
  if (given === undefined) {
    throw new TypeError(`provision needs the option 'with': ${RULES.with.expected}.`);
  }
  const source = isProvisioner(given)
    ? (...senderAndArgs: unknown[]): unknown => consult(given, senderAndArgs)
    : (given as Callable | Key);
  const guard = { phase: 'guard', source, convention: GUARD_CONVENTION, given } as const;
  return { addedBy: 'provision', options, callbacks: [guard] };
}

/**
 * Guards methods: a call goes ahead only if the guard returns `true`.
 *
 * @example
 * provision(Post, ['save', 'publish'], {
 *   with: (post) => post.author.postCount < 5,
 *   otherwise: (post) => post.errors.push('limit reached'),
 * });
 */
export function provision<
  Target extends object,
  const S extends Selector<Receiver<Target>> | Predicate,
>(
  target: Target,
  selector: S,
  guard: Provision<Receiver<Target>, ArgumentsOf<SignatureOf<Receiver<Target>, Selected<S>>>>,
): Handle {
  const location = locateCaller(provision);
  const holder = holderOf(target, 'provision');
  const request = provisionRequest(guard);
  return register(selectSlots(holder, selector, 'provision').map(hooksAt), request, location);
}
