// Which call is running, across `await`, timers and I/O. AsyncLocalStorage would do that too, but
// before Node 24 it puts symbols on each promise, which `console.log` shows, and it slows every call.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { push } from '../core/platform/lists';
import { privateSlot } from '../core/platform/private-slot';

/** What the hooks need of a call. */
export interface Resumable {
  /** The call that was running when this call began or resumed. It runs again when this call stops. */
  below: Resumable | undefined;
  /** Set just before an `await`: the value that is awaited, or `ANY` if that is not known. */
  awaited: unknown;
  /** Says that a promise or a timer now refers to it. */
  retain(): void;
}

export const NOTHING = Symbol('nothing');
export const ANY = Symbol('any');

export const context = {
  current: undefined as Resumable | undefined,
  /** An async function makes its own promise just before its first statement. */
  latestPromise: undefined as Promise<unknown> | undefined,
  /** Told when an `await` or the event loop has changed `current`. It must not throw. */
  onSwitch: undefined as ((isAwait: boolean) => void) | undefined,
};

const madeIn = privateSlot<Resumable>();
/** The call that started each async resource. Mutable, since Node reuses some resources. */
const startedIn = privateSlot<{ call: Resumable | undefined }>();
let latestBeforeAwait: Promise<unknown> | undefined;
const interrupted: (Resumable | undefined)[] = [];

function onPromise(promise: Promise<unknown>, parent: Promise<unknown> | undefined): void {
  const { current, latestPromise } = context;
  context.latestPromise = promise;
  if (current === undefined) return;
  current.retain();
  madeIn.set(promise, current);
  const { awaited } = current;
  if (awaited === NOTHING || parent === undefined) return;
  // The last promise that an `await` makes is a child of the awaited promise, or of the wrapper promise that
  // V8 has just made for the awaited value.
  const isFromWrapper = parent === latestPromise && parent !== latestBeforeAwait;
  if (awaited !== ANY && parent !== awaited && !isFromWrapper) return;
  current.awaited = NOTHING;
  context.current = current.below;
  context.onSwitch?.(true);
}

/** To be called just before an `await`. The call stops running once V8 has made that `await`'s promises. */
export function beforeAwait(call: Resumable, awaited: unknown): void {
  call.awaited = awaited;
  latestBeforeAwait = context.latestPromise;
}

function onResource(_: number, type: string, __: number, resource: object): void {
  if (type === 'PROMISE') return;
  const known = startedIn.get(resource);
  context.current?.retain();
  if (known) known.call = context.current;
  else if (context.current) startedIn.set(resource, { call: context.current });
}

function interrupt(call: Resumable | undefined): void {
  push(interrupted, context.current);
  context.current = call;
  context.onSwitch?.(false);
}

let onIdle = (): void => {};

function after(): void {
  // The stack is empty if the hooks were enabled inside this callback, and then no call is current.
  context.current = interrupted.pop();
  context.onSwitch?.(false);
  if (interrupted.length > 0) return;
  try {
    onIdle();
  } catch {
    // An error in an async hook ends the process. The program may have stubbed a built-in's method.
  }
}

function beforeResource(): void {
  const resource = executionAsyncResource();
  interrupt(startedIn.get(resource)?.call ?? madeIn.get(resource));
}

/**
 * Follows timers and I/O with an async hook. Enabling one makes Node add its own promise hook, which puts the
 * symbols on promises. So Node's hook is suppressed here, unless the program already has an async hook that
 * needs it. Node adds it as soon as the program enables an async hook later.
 *
 * `whenIdle` is called each time that a callback of the event loop or a microtask has ended.
 */
export function followResources(whenIdle: () => void): void {
  onIdle = whenIdle;
  const { promiseHooks } = process.getBuiltinModule('node:v8');
  const original = promiseHooks.createHook;
  const hasOtherHooks = Object.getOwnPropertySymbols(Promise.resolve()).length > 0;
  if (!hasOtherHooks) Reflect.set(promiseHooks, 'createHook', () => () => {});
  try {
    createHook({ init: onResource, before: beforeResource, after }).enable();
  } finally {
    Reflect.set(promiseHooks, 'createHook', original);
  }
}

export function followPromises(): void {
  const before = (promise: Promise<unknown>): void => interrupt(madeIn.get(promise));
  process.getBuiltinModule('node:v8').promiseHooks.createHook({ init: onPromise, before, after });
}
