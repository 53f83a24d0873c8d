// Which traced call is running, across `await`. All traces share it, so that calls nest across classes.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Span } from './span';

/**
 * The context of a logger and of the async work that it starts, such as a write to a traced `fs`. Calls in
 * this context are not traced.
 */
export const LOGGING = Symbol('logging');

/**
 * Stands for the context while Node is switching contexts. Node calls array methods then, which may be
 * traced, but the store can't be read and nothing may be logged.
 */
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

/** Called before and after a traced call. Unlike `storage.run`, it adds no frames to the call's stack. */
export function switchContext(context: Context): void {
  storage.enterWith(context);
  if (traces === 0) storage.disable(); // A call has outlived the last trace.
}

/**
 * Counts one more trace, and returns a function that counts it out. Tracking the context slows every promise
 * in the process, so it stops with the last trace.
 */
export function joinTracking(): () => void {
  traces++;
  return () => {
    if (--traces === 0) storage.disable();
  };
}
