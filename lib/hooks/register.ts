import type { Convention } from '../core/registration/callback';
import type { Phase } from '../core/errors/errors';
import type { Callable, Key } from '../core/platform/intrinsics';
import { each } from '../core/platform/lists';
import { callbackName, methodLabel } from '../core/errors/naming';
import { FLAG, type Rules, SHARED_RULES, type SharedOptions } from '../core/registration/options';
import { Reentry } from '../core/registration/reentry';
import { type Handle, Registration } from '../core/registration/registration';
import { assertRoomForArounds } from '../pipeline/run-around';
import type { SourceLocation } from '../core/stack-frame';
import { slotName } from '../patch/slot';
import type { Invocation } from './invocation';
import type { MethodHooks } from './method-hooks';
import { type HookCallback, UNTIL } from './plan';

export const METHOD_RULES = { ...SHARED_RULES, async: FLAG, reentrant: FLAG } satisfies Rules;

export interface RequestOptions extends SharedOptions {
  async?: boolean;
  reentrant?: boolean;
  until?: keyof typeof UNTIL;
  otherwise?: Callable | Key;
}

/** A checked wish for callbacks, as `AfterDo`, `hook` and `provision` all express it. */
export interface Request {
  readonly addedBy: HookCallback['addedBy'];
  readonly options: RequestOptions;
  readonly callbacks: readonly {
    readonly phase: Phase;
    readonly source: Callable | Key;
    readonly convention: Convention<Invocation>;
    /** What the user gave, where that is not the source itself. */
    readonly given?: unknown;
  }[];
}

function registrationFor(
  { options, callbacks }: Request,
  location: SourceLocation | undefined,
  reentry: Reentry | undefined,
): Registration {
  const { errors } = options;
  // A handler that logs must not set off the hook on the logger.
  const tracked = reentry && typeof errors === 'function' ? reentry.tracking(errors) : errors;
  return new Registration({ ...options, errors: tracked }, location, callbacks.length > 1);
}

/** Adds the request's callbacks to all of the methods, or to none. */
export function register(
  methods: readonly MethodHooks[],
  request: Request,
  location: SourceLocation | undefined,
): Handle {
  const { addedBy, options } = request;
  if (request.callbacks.some(({ phase }) => phase === 'around')) {
    each(methods, ({ callbacks, patch: { slot } }) =>
      assertRoomForArounds(callbacks, 1, methodLabel(slot.holder, slotName(slot))),
    );
  }
  const reentry = options.reentrant === false ? new Reentry() : undefined;
  const registration = registrationFor(request, location, reentry);
  const callbacks = request.callbacks.map(({ phase, source, convention, given }): HookCallback => ({
    phase,
    source,
    convention: reentry
      ? {
          callFunction: reentry.tracking(convention.callFunction),
          callMethod: reentry.tracking(convention.callMethod),
        }
      : convention,
    registration,
    addedBy,
    name: callbackName(given ?? source),
    until: UNTIL[options.until ?? 'promise'],
    async: options.async === true,
    reentry,
    otherwise: options.otherwise,
  }));
  return attach(methods, callbacks, registration, options.prepend);
}

// Apart from `register`, so that the closure kept for removal holds nothing more than it needs.
function attach(
  methods: readonly MethodHooks[],
  callbacks: readonly HookCallback[],
  registration: Registration,
  prepend: boolean | undefined,
): Handle {
  let reached = 0;
  return registration.open(
    () => {
      while (reached < methods.length) methods[reached++].add(callbacks, prepend);
    },
    () => {
      while (reached > 0) methods[--reached].noteRemoval(callbacks.length);
    },
  );
}
