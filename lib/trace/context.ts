// Which traced call is running, across `await`. All traces share it, so that calls nest across classes.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Span } from './span';

/** In place of a span, for what a logger does: now, or later as with a write to a traced `fs`. */
export const LOGGING = Symbol('logging');

/** Node calls array methods while it switches contexts, when there is none to read and nothing may be logged. */
export const BETWEEN = Symbol('between');

export type Context = Span | typeof LOGGING | typeof BETWEEN | undefined;

const storage = new AsyncLocalStorage<Context>();
let traces = 0;

export function currentContext(): Context {
  try {
    return storage.getStore();
  } catch {
    return BETWEEN;
  }
}

/** Used in pairs around a call. Unlike `run`, that adds no frames to its stack. */
export function switchContext(context: Context): void {
  storage.enterWith(context);
  if (traces === 0) storage.disable(); // A call has outlived the last trace.
}

/** Tracking slows every promise in the process, so it ends with the last trace. Returns a function that leaves it. */
export function joinTracking(): () => void {
  traces++;
  return () => {
    if (--traces === 0) storage.disable();
  };
}
