// Adds the callbacks of one request to some methods, as one registration.
import type { Phase } from '../core/errors/errors';
import { callbackName } from '../core/errors/naming';
import type { Callable, Key } from '../core/platform/intrinsics';
import { each, reversed } from '../core/platform/lists';
import { FLAG, type Options, type Rules, SHARED_RULES } from '../core/registration/options';
import { Registration } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import type { Slot } from '../patch/slot';
import { UNTIL, type WatchPromise } from '../pipeline/until';
import { hooksAt } from './lookup';
import type { MethodHooks } from './method-hooks';
import type { Attachment, FoldOne, FoldUntil, GroupMember, MethodSettings } from './types';

/**
 * The options of `before` and `after`.
 *
 * @example
 * AfterDo.of(console).before('log', count, { reentrant: false });
 */
export interface MethodOptions<T, Test> extends Options<T, Test> {
  /** The method returns a promise though not declared `async`: await callbacks. */
  async?: boolean;
  /** With `false`, calls made by this hook's own callbacks skip it. */
  reentrant?: boolean;
  /** With `false`, this hook adds no `__after_do_orig_` alias. */
  alias?: boolean;
}

export const METHOD_RULES = {
  ...SHARED_RULES,
  async: FLAG,
  reentrant: FLAG,
  alias: FLAG,
} satisfies Rules;

export interface RequestOptions extends MethodOptions<unknown, unknown> {
  caller?: boolean;
  until?: keyof typeof UNTIL;
}

/** The callbacks and checked options of one call of `after`, `hook`, `provision` or `trace`. */
export interface Request {
  readonly addedBy: MethodSettings['addedBy'];
  readonly options: RequestOptions;
  readonly callbacks: readonly {
    readonly phase: Phase;
    readonly source: Callable | Key;
    readonly fold: FoldOne;
    /** The user's own value, such as a provisioner, which `source` may wrap. It names the callback. */
    readonly given?: unknown;
  }[];
  readonly foldUntil?: FoldUntil;
  readonly watchPromise?: WatchPromise;
}

const hasAround = ({ callbacks }: Request): boolean =>
  callbacks.some(({ phase }) => phase === 'around');

export function attachmentOf(
  request: Request,
  registration: Registration,
  member?: GroupMember,
): Attachment {
  const { addedBy, options, callbacks, foldUntil, watchPromise } = request;
  const hasFunction =
    callbacks.some(({ source }) => typeof source === 'function') ||
    registration.settings.conditions.some(({ test }) => typeof test === 'function');
  const settings: MethodSettings = {
    addedBy,
    async: options.async === true,
    // Even a lone around can be reached twice in one call, if an outer around proceeds twice.
    sharesVerdict: callbacks.length > 1 || hasAround(request),
    needsCall: addedBy === 'hook' && hasFunction,
    needsCaller: options.caller === true,
    until: UNTIL[options.until ?? 'promise'],
    foldUntil,
    watchPromise,
    member: hasAround(request) ? member : undefined,
    ...registration.settings,
  };
  return {
    registration,
    callbacks: callbacks.map(({ phase, source, fold, given }) => {
      return { phase, source, fold, name: callbackName(given ?? source), settings };
    }),
    wantsAlias: options.alias !== false && !member,
    member,
  };
}

/**
 * Adds the request's callbacks to all of the methods, or to none. Without a `target`, the `key` option has no
 * effect until the caller calls `registration.takeKeyOn`.
 */
export function addRequest(
  target: object | undefined,
  methods: readonly MethodHooks[],
  request: Request,
  location: SourceLocation | undefined,
): Registration {
  const attachment = attachmentOf(request, new Registration(request.options, location));
  for (const hooks of methods) hooks.assertRoomFor(attachment);
  attach(target, methods, attachment, request.options.prepend);
  return attachment.registration;
}

// Separate from `addRequest`, so that the closure kept for removal holds nothing more than it needs.
function attach(
  target: object | undefined,
  methods: readonly MethodHooks[],
  attachment: Attachment,
  prepend: boolean | undefined,
): void {
  attachment.registration.open(
    target,
    () => each(methods, (hooks) => hooks.add(attachment, prepend)),
    () => each(reversed(methods), (hooks) => hooks.remove(attachment)),
  );
}

/** Adds the request's callbacks to the slots, which must all have the same holder. */
export function addHooks(
  slots: readonly Slot[],
  request: Request,
  location: SourceLocation | undefined,
): Registration {
  const methods = slots.map(hooksAt);
  return addRequest(methods[0].patch.slot.holder, methods, request, location);
}
