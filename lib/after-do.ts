// `AfterDo`: `before`, `after` and `removeAllCallbacks`, and the four ways to get them for a target.
import { CallbackError, NonExistingMethodError, NotHookableError } from './core/errors/errors';
import { locateCaller } from './core/errors/location';
import { addMembers, ALIAS_PREFIX, assertRoomFor, membersOf } from './core/members/members';
import type { Callable } from './core/platform/intrinsics';
import { each } from './core/platform/lists';
import type { Handle } from './core/registration/handle';
import { readOptions } from './core/registration/options';
import type { SourceLocation } from './core/stack-frame';
import type { FoldOne } from './hooks/types';
import { METHOD_RULES, type MethodOptions, type Request } from './hooks/add';
import { addToTarget } from './hooks/groups';
import { conditionalStep } from './hooks/hook-stages';
import { hooksOn } from './hooks/lookup';
import { unwrapped } from './patch/layer';
import { forCount, WITH_TARGET_LAST } from './pipeline/passing';
import { groupOfAll } from './targets/all';
import { isGroup } from './targets/group';
import { assertObject, HOLDER, holderOf, VIEWED } from './targets/holder';
import type {
  ArgumentsOf,
  ArgumentsThen,
  Gives,
  HoldersIn,
  Many,
  Receiver,
  Selected,
  SelectorFor,
  SelfOf,
  SignatureOf,
  Skipping,
  StandsFor,
} from './targets/types';

/**
 * A `before` or `after` callback. It gets the arguments as passed, then the instance, which is also `this`.
 * With optional or rest parameters the instance's position varies: use `this` there, or `hook`.
 *
 * @example
 * const log: Observer<Dog, [metres: number]> = (metres, dog) => console.log(dog.name, metres);
 */
export type Observer<T, Args> = (this: T, ...args: ArgumentsThen<Args, T>) => unknown;

// During inference, `Selectors` is the union of every valid selector. That union includes RegExp, so testing
// for RegExp first spares the compiler from computing the signature of every method.
type ObserverOf<Target, Selectors> = Observer<
  SelfOf<Target, Selectors>,
  RegExp extends Selected<Selectors>
    ? unknown[]
    : ArgumentsOf<SignatureOf<Receiver<Target>, Selected<Selectors>>>
>;

type OptionsOf<Target, Selectors> = MethodOptions<
  SelfOf<Target, Selectors>,
  ObserverOf<Target, Selectors>
>;

type Rest<Target, More extends readonly unknown[], Selectors> =
  | [...methods: More, callback: ObserverOf<Target, Selectors>]
  | [
      ...methods: More,
      callback: ObserverOf<Target, Selectors>,
      options: OptionsOf<Target, Selectors> | undefined,
    ];

/**
 * The type of `before` and `after`, for declaring them in a class of your own.
 *
 * @example
 * class Dog {
 *   declare static after: AddCallback;
 *   static { AfterDo.extend(this); }
 * }
 */
export interface AddCallback<Extra = unknown> {
  // One signature, since the compiler reports a misspelt name once for every signature it tries.
  <T, const First extends SelectorFor<T> & {}, const More extends readonly SelectorFor<T>[]>(
    this: T,
    method: First,
    ...rest: Rest<NoInfer<T>, More, First | More[number]>
  ): Handle & Extra;
}

/**
 * What `AfterDo.extend` adds. The methods act on their receiver, so `Puppy.after` hooks the subclass only.
 *
 * @example
 * const Hooked: typeof Dog & AfterDoMethods = AfterDo.extend(Dog);
 */
export interface AfterDoMethods<Extra = unknown> {
  /** Runs a callback before each call of the methods. @example Hooked.before('walk', (metres, dog) => {}); */
  before: AddCallback<Extra>;
  /** Runs a callback after each call that succeeds. @example Hooked.after('bark', 'sit', () => {}); */
  after: AddCallback<Extra>;
  /** Removes what `before` and `after` added on this target. @example Hooked.removeAllCallbacks(); */
  removeAllCallbacks(): void;
}

/**
 * An object with `before`, `after` and `removeAllCallbacks` for a target, which itself gains no methods. A
 * view is accepted wherever a target is.
 *
 * @example
 * const statics: AfterDoView<typeof Dog> = AfterDo.singleton(Dog);
 */
export interface AfterDoView<T, Extra = unknown>
  extends AfterDoMethods<Extra>, StandsFor<T>, Gives<Extra> {}

const foldObserver: FoldOne = (callback, folding) => {
  const pass = forCount(WITH_TARGET_LAST, folding.count);
  return conditionalStep(callback, { fn: pass, method: pass }, folding);
};

export function observerRequest(
  phase: 'before' | 'after',
  callback: unknown,
  options: unknown,
): Request {
  if (typeof callback !== 'function') {
    throw new TypeError(`${phase} needs a callback function, as in ${phase}('save', () => {}).`);
  }
  return {
    addedBy: 'AfterDo',
    options: readOptions(options, METHOD_RULES, phase),
    callbacks: [{ phase, source: callback as Callable, fold: foldObserver }],
  };
}

function observe(
  target: unknown,
  phase: 'before' | 'after',
  args: unknown[],
  location: SourceLocation | undefined,
): Handle {
  const holder = holderOf(target, `${phase}, called without its receiver,`);
  const at = args.findIndex((arg) => typeof arg === 'function');
  if (at !== -1 && args.length > at + 2) {
    throw new TypeError(`${phase} takes method names, one callback and then options, and no more.`);
  }
  const [callback, options] = at === -1 ? [] : args.slice(at);
  const request = observerRequest(phase, callback, options);
  return addToTarget(holder, args.slice(0, at), phase, request, location).handle;
}

const MEMBERS = membersOf('AfterDo', {
  before(this: unknown, ...args: unknown[]): Handle {
    return observe(this, 'before', args, locateCaller(MEMBERS.before));
  },
  after(this: unknown, ...args: unknown[]): Handle {
    return observe(this, 'after', args, locateCaller(MEMBERS.after));
  },
  removeAllCallbacks(this: unknown): void {
    const holder = holderOf(this, 'removeAllCallbacks, called without its receiver,');
    if (isGroup(holder)) holder.handles.forEach((handle) => handle.remove());
    each(hooksOn(holder), ({ attachments }) =>
      each(attachments, ({ callbacks, member, registration }) => {
        if (callbacks[0].settings.addedBy !== 'AfterDo') return;
        if (member) member.leave();
        else registration.remove();
      }),
    );
  },
});

function viewOf<T, Extra>(holder: object, viewed?: object): AfterDoView<T, Extra> {
  const view = Object.defineProperties(
    {},
    { [HOLDER]: { value: holder }, [VIEWED]: { value: viewed } },
  );
  addMembers(view, MEMBERS);
  return view as AfterDoView<T, Extra>;
}

/**
 * Attaches callbacks to methods that already exist.
 *
 * @example
 * const Hooked = AfterDo.extend(Dog);
 * Hooked.after('bark', () => console.log('I just heard a dog bark!'));
 */
export const AfterDo = Object.freeze({
  /**
   * Adds `before`, `after` and `removeAllCallbacks` to a class or object, and returns it typed with them.
   *
   * @example
   * AfterDo.extend(Dog).before('walk', (metres, dog) => console.log(dog.name, metres));
   */
  extend<Target extends object>(target: Target): Target & AfterDoMethods {
    assertObject(target, 'AfterDo.extend');
    assertRoomFor(target, MEMBERS, 'Use AfterDo.of(target), which adds nothing to it.');
    addMembers(target, MEMBERS);
    return target as Target & AfterDoMethods;
  },

  /**
   * Returns a view with `before`, `after` and `removeAllCallbacks`, without adding them to the target.
   *
   * @example
   * AfterDo.of(Element).before('remove', log);
   */
  of<Target extends object, Extra = unknown>(
    target: Target & Gives<Extra>,
  ): AfterDoView<Receiver<Target>, Extra> {
    return viewOf(holderOf(target, 'AfterDo.of'), target);
  },

  /**
   * Like `AfterDo.of`, but for a class's statics, or for the properties of a callable module.
   *
   * @example
   * AfterDo.singleton(Dog).after('create', log);
   */
  singleton<Target extends object>(
    target: Target,
  ): AfterDoView<Target extends StandsFor<infer T> ? T : Target> {
    return viewOf(
      typeof target === 'function' ? unwrapped(target) : holderOf(target, 'AfterDo.singleton'),
    );
  },

  /**
   * Like `AfterDo.of`, but for all the functions, methods and statics of several classes and objects.
   *
   * @example
   * AfterDo.all(Cart, orders, lodash).after(/./, log);
   */
  all<Targets extends readonly object[]>(
    ...targets: Targets
  ): AfterDoView<Many<HoldersIn<Targets[number]>>, Skipping> {
    return viewOf(groupOfAll(targets));
  },

  ALIAS_PREFIX,
  CallbackError,
  NonExistingMethodError,
  NotHookableError,
});
