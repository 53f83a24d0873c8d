import { type Callable, getPrototypeOf, isKey, type Key } from '../core/platform/intrinsics';
import type { Handle } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import type { MethodHooks } from '../hooks/method-hooks';
import { detachedHooks, findHooks, hooksAt } from '../hooks/registry';
import { register, type Request } from '../hooks/register';
import { ownFunction, type Part } from '../patch/slot';

interface Decoration {
  readonly request: Request;
  readonly location: SourceLocation | undefined;
  handle?: Handle;
}

const HALVES = ['get', 'set'] as const;
const PARTS: Partial<Record<string, Part>> = { method: 'value', getter: 'get', setter: 'set' };

const stacks = new WeakMap<MethodHooks, Decoration[]>();

/** Decorators are applied bottom to top but must run top to bottom, so each one registers the stack anew. */
function addOnTop(methods: MethodHooks[], decoration: Decoration): void {
  const stack = [decoration, ...(stacks.get(methods[0]) ?? [])];
  stacks.set(methods[0], stack);
  for (const { handle } of stack) handle?.remove();
  for (const entry of stack) entry.handle = register(methods, entry.request, entry.location);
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
  Object.defineProperty(holder, key, descriptor!);
  addOnTop(
    parts.map((part) => hooksAt({ holder, key, part })),
    decoration,
  );
  return Object.getOwnPropertyDescriptor(holder, key);
}

/** A standard decorator is not shown the class, so its hooks start out detached. */
function decorateStandard(
  decoration: Decoration,
  value: unknown,
  context: ClassMemberDecoratorContext,
): unknown {
  const part = PARTS[context.kind];
  if (!part && context.kind !== 'accessor') throw misplaced();
  const functions = (part ? { [part]: value } : value) as Record<Part, Callable>;
  const methods = (part ? [part] : HALVES).map((half) =>
    detachedHooks(context.name, half, functions[half]),
  );
  addOnTop(methods, decoration);

  let looked = false;
  context.addInitializer(function (this: unknown) {
    if (looked) return;
    looked = true;
    // Looking a method's hooks up attaches them to the holder that they are found on.
    for (let holder = this as object | null; holder; holder = getPrototypeOf(holder)) {
      for (const { patch } of methods) findHooks({ ...patch.slot, holder });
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
