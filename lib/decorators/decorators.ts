// The four decorators, and their types.
import type { AnyFunction } from '../core/platform/intrinsics';
import { locateCaller } from '../core/errors/location';
import { type Observer, observerRequest } from '../after-do';
import { hookRequest, type Hooks, type Until } from '../hook';
import type { MethodOptions } from '../hooks/add';
import { type Provision, provisionRequest } from '../provision';
import type { ArgumentsOf, Signature, SignatureOfFunction } from '../targets/types';
import { decorator } from './modes';

/**
 * A decorator for either mode. The compiler fills in the parameters from the decorated member, and
 * the callbacks are typed from them.
 *
 * @example
 * const logged = after(() => console.log('done'));
 */
export type Decorator<Subject, Context, Descriptor> = (
  subject: Subject,
  context: Context,
  descriptor?: Descriptor,
) => void;

/** A decorator's second argument: the member's context, or with `experimentalDecorators` its key. */
type Member = { kind: 'method' | 'getter' | 'setter' | 'accessor' } | PropertyKey;

type ThisOf<Subject, Context> = Context extends {
  addInitializer(initializer: (this: infer This) => void): void;
}
  ? This
  : Subject;

type AccessOf<Value> = {
  method: string | symbol;
  args: [] | [value: Value];
  result: Value | undefined;
};

type MemberOf<Subject, Context, Descriptor> = Context extends { kind: 'accessor' }
  ? Subject extends { get(): infer Value }
    ? AccessOf<Value>
    : Signature
  : Context extends { kind: string }
    ? SignatureOfFunction<string | symbol, Subject>
    : Descriptor extends TypedPropertyDescriptor<infer Value>
      ? [Value] extends [AnyFunction]
        ? SignatureOfFunction<string | symbol, Value>
        : AccessOf<Value>
      : Signature;

type ObserverOf<S, C, D> = Observer<ThisOf<S, C>, ArgumentsOf<MemberOf<S, C, D>>>;

/**
 * Runs a callback before the method. It gets the arguments, then the instance.
 *
 * @example
 * class Dog {
 *   @before((metres) => console.log('walking', metres))
 *   walk(metres: number) {}
 * }
 */
export function before<S, C extends Member, D>(
  callback: NoInfer<ObserverOf<S, C, D>>,
  options?: NoInfer<MethodOptions<ThisOf<S, C>, ObserverOf<S, C, D>>>,
): Decorator<S, C, D> {
  return decorator(observerRequest('before', callback, options), locateCaller(before));
}

/**
 * Runs a callback after the method has succeeded. It gets the arguments, then the instance.
 *
 * @example
 * class Dog {
 *   @after((dog) => console.log(dog.name, 'barked'))
 *   bark() {}
 * }
 */
export function after<S, C extends Member, D>(
  callback: NoInfer<ObserverOf<S, C, D>>,
  options?: NoInfer<MethodOptions<ThisOf<S, C>, ObserverOf<S, C, D>>>,
): Decorator<S, C, D> {
  return decorator(observerRequest('after', callback, options), locateCaller(after));
}

/**
 * `hook` as a decorator.
 *
 * @example
 * class Account {
 *   @hook({ after: (call) => console.log(call.result) })
 *   deposit(amount: number) {}
 * }
 */
export function hook<S, C extends Member, D, U extends Until = 'promise'>(
  hooks: Hooks<NoInfer<ThisOf<S, C>>, MemberOf<S, C, D>, U>,
): Decorator<S, C, D> {
  return decorator(hookRequest(hooks), locateCaller(hook));
}

/**
 * `provision` as a decorator.
 *
 * @example
 * class Post {
 *   @provision({ with: 'hasQuota' })
 *   publish() {}
 * }
 */
export function provision<S, C extends Member, D>(
  guard: NoInfer<Provision<ThisOf<S, C>, ArgumentsOf<MemberOf<S, C, D>>>>,
): Decorator<S, C, D> {
  return decorator(provisionRequest(guard), locateCaller(provision));
}
