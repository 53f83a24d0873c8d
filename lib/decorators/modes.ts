// Registers a decorator's callbacks, under standard decorators and under `experimentalDecorators`.
import { canNameItself } from '../core/platform/functions';
import {
  type Callable,
  getPrototypeOf,
  isKey,
  type Key,
  sourceText,
} from '../core/platform/intrinsics';
import { isClassPrototype } from '../core/platform/properties';
import type { Registration } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import { MethodHooks } from '../hooks/method-hooks';
import { addRequest, type Request } from '../hooks/add';
import { findHooks, hooksWithoutHolder, hooksAt, hooksBehind } from '../hooks/lookup';
import { ownFunction, type Part } from '../patch/slot';
import { hookYieldedFunctions } from './binder';

interface Decoration {
  readonly request: Request;
  readonly location: SourceLocation | undefined;
  registration?: Registration;
}

const HALVES = ['get', 'set'] as const;
const PARTS = new Map<string, Part>([
  ['method', 'value'],
  ['getter', 'get'],
  ['setter', 'set'],
]);

const stacks = new WeakMap<MethodHooks, Decoration[]>();

/**
 * Decorators are applied bottom to top but must run top to bottom. So each new decorator removes the
 * registrations beneath it, and adds them again after its own.
 */
function addOnTop(target: object | undefined, methods: MethodHooks[], added: Decoration): void {
  const beneath = (stacks.get(methods[0]) ?? []).filter((one) => one.registration?.handle.active);
  const stack = [added, ...beneath];
  stacks.set(methods[0], stack);
  for (const { registration } of beneath) registration!.remove();
  for (const one of stack) {
    const earlier = one.registration;
    one.registration = addRequest(target, methods, one.request, one.location);
    // Keep the original `order`, which tells whether a guard lies beneath another library's decorator.
    if (earlier) one.registration.order = earlier.order;
  }
}

function misplaced(): TypeError {
  return new TypeError(
    'This decorator works on methods and accessors only. For an arrow-function field, hook the instance in the constructor.',
  );
}

/** With `experimentalDecorators`, a getter and its setter share their decorators. */
function decorateLegacy(
  decoration: Decoration,
  holder: object,
  key: Key,
  descriptor: PropertyDescriptor | undefined,
): PropertyDescriptor | undefined {
  const parts = (['value', ...HALVES] as const).filter(
    (part) => typeof descriptor?.[part] === 'function',
  );
  if (parts.length === 0) throw misplaced();
  // The compiler changes the class only after the last decorator, so this is still what was written.
  const method = ownFunction({ holder, key, part: 'value' });
  if (method && descriptor!.get) {
    const { hooks, get } = hookYieldedFunctions(holder, key, method, descriptor!.get);
    addOnTop(holder, [hooks], decoration);
    return { ...descriptor, get };
  }
  Object.defineProperty(holder, key, descriptor!);
  const methods = parts.map((part) => hooksAt({ holder, key, part }));
  addOnTop(holder, methods, decoration);
  return Object.getOwnPropertyDescriptor(holder, key);
}

/** Whether `holder` may be where the method was written, rather than somewhere that it was copied to. */
function mayDeclare(holder: object, method: Callable): boolean {
  const Class = isClassPrototype(holder) ? holder.constructor : holder;
  // If a compiler or another decorator made the function, the class's source need not contain it, so any
  // class is accepted.
  if (typeof Class !== 'function' || canNameItself(method)) return typeof Class === 'function';
  return sourceText(Class).includes(sourceText(method));
}

function settle(hooks: MethodHooks, holder: object): true {
  hooksWithoutHolder.delete(hooks);
  hooks.patch.moveTo(holder);
  for (const { registration } of stacks.get(hooks) ?? []) registration!.takeKeyOn(holder);
  return true;
}

/** Makes hooks on a temporary holder. They move to the method's class when `findHooks` meets them there. */
function homelessHooks(key: Key, part: Part, fn: Callable): MethodHooks {
  const known = hooksBehind(fn);
  if (known && hooksWithoutHolder.has(known)) return known;
  const standIn = Object.defineProperty({}, key, { [part]: fn, configurable: true });
  const hooks = new MethodHooks({ holder: standIn, key, part });
  hooksWithoutHolder.set(hooks, (holder) => mayDeclare(holder, fn) && settle(hooks, holder));
  return hooks;
}

/** The language does not tell a standard decorator which class it is in. */
function decorateStandard(
  decoration: Decoration,
  value: unknown,
  context: ClassMemberDecoratorContext,
): unknown {
  const part = PARTS.get(context.kind);
  if (!part && context.kind !== 'accessor') throw misplaced();
  const functions = (part ? { [part]: value } : value) as Record<Part, Callable>;
  const methods = (part ? [part] : HALVES).map((half) =>
    homelessHooks(context.name, half, functions[half]),
  );
  addOnTop(undefined, methods, decoration);

  let looked = false;
  context.addInitializer(function (this: unknown) {
    if (looked) return;
    looked = true;
    // A subclass may have a copy of the method, so the class furthest up goes first.
    const holders: object[] = [];
    for (let holder = this as object | null; holder; holder = getPrototypeOf(holder)) {
      holders.unshift(holder);
    }
    for (const hooks of methods.filter((one) => hooksWithoutHolder.has(one))) {
      hooksWithoutHolder.set(hooks, (holder) => settle(hooks, holder));
      for (const holder of holders) findHooks({ ...hooks.patch.slot, holder });
      hooksWithoutHolder.delete(hooks);
    }
  });

  const [first, second] = methods.map(({ patch }) => ownFunction(patch.slot));
  return part ? first : { get: first, set: second };
}

/** One function serves both decorator modes: a key in second place marks the experimental one. */
export function decorator(
  request: Request,
  location: SourceLocation | undefined,
): (subject: unknown, context: unknown, descriptor?: unknown) => unknown {
  return (subject, context, descriptor) => {
    const key = typeof context === 'number' ? String(context) : context;
    if (key === undefined) throw misplaced();
    return isKey(key)
      ? decorateLegacy(
          { request, location },
          subject as object,
          key,
          descriptor as PropertyDescriptor,
        )
      : decorateStandard({ request, location }, subject, context as ClassMemberDecoratorContext);
  };
}
