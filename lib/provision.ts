// `provision`: guards that decide whether a call may go ahead.
import { locateCaller } from './core/errors/location';
import { isDeclaredClass } from './core/platform/functions';
import { type Callable, isKey, type Key } from './core/platform/intrinsics';
import type { Handle } from './core/registration/handle';
import {
  CONDITION_RULES,
  FLAG,
  type MemberName,
  NAME_OR_FUNCTION,
  oneOf,
  readOptions,
  type Rule,
  type Rules,
  SHARED_RULES,
} from './core/registration/options';
import type { FoldOne } from './hooks/types';
import type { MethodOptions, Request, RequestOptions } from './hooks/add';
import { addToTarget } from './hooks/groups';
import { conditionalStep } from './hooks/hook-stages';
import { functionFor, passFor } from './pipeline/callee';
import { consult, guardAnswerRules, isProvisioner } from './pipeline/guard';
import { forCount, PLAIN, WITH_TARGET_FIRST } from './pipeline/passing';
import type { Run } from './pipeline/run';
import { holderOf } from './targets/holder';
import type {
  AnyArguments,
  ArgumentsOf,
  Gives,
  Predicate,
  Receiver,
  Selected,
  SelectorFor,
  SelfOf,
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
  'if' | 'unless' | 'prepend' | 'signal' | 'key' | 'async' | 'alias'
> {
  /** The guard. Only `true` lets the call through. */
  with:
    | Asked<T, Args, Eventually<Answer | Provisioner<T, Args>>>
    | Provisioner<T, Args>
    | MemberName<T>;
  /** Computes the result of a denied call. Without this option, a denied call returns `false`. */
  otherwise?: Asked<T, Args, unknown> | MemberName<T>;
  /** With `'rethrow'`, what a guard throws is not wrapped. */
  errors?: 'wrap' | 'rethrow';
}

const GUARD: Rule = {
  expected: 'a method name, a function, or an object or class with a provision method',
  accepts: (value) =>
    isKey(value) ||
    isProvisioner(value) ||
    (typeof value === 'function' && !isDeclaredClass(value)),
};

// No `once` and no error handler: either would let a call through unchecked.
const RULES: Rules = {
  with: GUARD,
  otherwise: NAME_OR_FUNCTION,
  ...CONDITION_RULES,
  prepend: FLAG,
  signal: SHARED_RULES.signal,
  key: SHARED_RULES.key,
  async: FLAG,
  alias: FLAG,
  errors: oneOf(['wrap', 'rethrow']),
};

function foldGuard(otherwise: Callable | Key = () => false): FoldOne {
  return (guard, folding) => {
    const { count } = folding;
    const convention = { fn: forCount(WITH_TARGET_FIRST, count), method: forCount(PLAIN, count) };
    const pass = passFor(otherwise, convention);
    const denial = functionFor(otherwise);
    const deny = (run: Run): unknown => pass(run, denial);
    return conditionalStep(guard, convention, folding, guardAnswerRules(deny));
  };
}

export function provisionRequest(provision: unknown): Request {
  type Given = RequestOptions & { with?: unknown; otherwise?: Callable | Key };
  const options = readOptions<Given>(provision, RULES, 'provision');
  const given = options.with;
  if (given === undefined) {
    throw new TypeError(`provision needs the option 'with': ${GUARD.expected}.`);
  }
  const source = isProvisioner(given)
    ? (...senderAndArgs: unknown[]): unknown => consult(given, senderAndArgs)
    : (given as Callable | Key);
  const guard = { phase: 'guard', source, fold: foldGuard(options.otherwise), given } as const;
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
  const S extends (SelectorFor<Target> & {}) | Predicate,
  Extra = unknown,
>(
  target: Target & Gives<Extra>,
  selector: S,
  guard: Provision<SelfOf<Target, S>, ArgumentsOf<SignatureOf<Receiver<Target>, Selected<S>>>>,
): Handle & Extra {
  const location = locateCaller(provision);
  const holder = holderOf(target, 'provision');
  const request = provisionRequest(guard);
  return addToTarget(holder, selector, 'provision', request, location).handle as Handle & Extra;
}
