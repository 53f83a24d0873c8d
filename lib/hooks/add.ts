// Adds the callbacks of one request to some methods, as one registration.
import type { Phase } from '../core/errors/errors';
import { callbackName } from '../core/errors/naming';
import type { Callable, Key } from '../core/platform/intrinsics';
import { FLAG, type Rules, SHARED_RULES, type SharedOptions } from '../core/registration/options';
import { Registration } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import type { Slot } from '../patch/slot';
import type { FoldOne, GroupMember, MethodCallback, Settings } from './types';
import type { MethodHooks } from './method-hooks';
import { hooksAt } from './lookup';

export const METHOD_RULES = {
  ...SHARED_RULES,
  async: FLAG,
  reentrant: FLAG,
  alias: FLAG,
} satisfies Rules;

export interface RequestOptions extends SharedOptions {
  async?: boolean;
  reentrant?: boolean;
  alias?: boolean;
}

/** The callbacks and checked options of one call of `after`, `hook`, `provision` or `trace`. */
export interface Request extends Pick<Settings, 'addedBy' | 'hook'> {
  readonly options: RequestOptions;
  readonly callbacks: readonly {
    readonly phase: Phase;
    readonly source: Callable | Key;
    readonly fold: FoldOne;
    /** What the user gave, where that is not the source itself. */
    readonly given?: unknown;
  }[];
}

export function callbacksOf(
  { addedBy, hook, options, callbacks }: Request,
  registration: Registration,
  member?: GroupMember,
): MethodCallback[] {
  const settings: Settings = {
    addedBy,
    async: options.async === true,
    reentrant: options.reentrant !== false,
    alias: options.alias !== false && !member,
    hook,
    member,
  };
  return callbacks.map(({ phase, source, fold, given }) => ({
    phase,
    source,
    registration,
    name: callbackName(given ?? source),
    settings,
    fold,
  }));
}

/**
 * Adds the request's callbacks to all of the methods, or to none.
 * Without a `target`, its `key` is left for the caller to take.
 */
export function addRequest(
  target: object | undefined,
  methods: readonly MethodHooks[],
  request: Request,
  location: SourceLocation | undefined,
): Registration {
  const { hook, options } = request;
  for (const hooks of methods) hook?.assertRoom(hooks);
  const registration = new Registration(options, location);
  attach(target, methods, callbacksOf(request, registration), options.prepend);
  return registration;
}

// Separate from `addRequest`, so that the closure kept for removal holds nothing more than it needs.
function attach(
  target: object | undefined,
  methods: readonly MethodHooks[],
  callbacks: readonly MethodCallback[],
  prepend: boolean | undefined,
): void {
  let reached = 0;
  callbacks[0].registration.open(
    target,
    () => {
      while (reached < methods.length) methods[reached++].add(callbacks, prepend);
    },
    () => {
      while (reached > 0) methods[--reached].remove(callbacks);
    },
  );
}

/** Registers on slots of one holder. */
export function addHooks(
  slots: readonly Slot[],
  request: Request,
  location: SourceLocation | undefined,
): Registration {
  const methods = slots.map(hooksAt);
  return addRequest(methods[0].patch.slot.holder, methods, request, location);
}
