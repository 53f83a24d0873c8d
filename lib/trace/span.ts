import { AsyncLocalStorage } from 'node:async_hooks';

/** One traced call. */
export interface Span {
  readonly id: number;
  readonly parent: Span | undefined;
  readonly depth: number;
  readonly label: string;
  /** The arguments as text, where the call is to be printed. */
  shownArguments: string;
  finished: boolean;
  /** Its opening line has been printed. */
  announced: boolean;
}

const LOGGING = Symbol('logging');

// Shared by all traces, so that calls nest across classes.
const current = new AsyncLocalStorage<Span | typeof LOGGING>();
let lastId = 0;
let isWorking = false;

export function openSpan(label: string): Span {
  let parent = current.getStore() as Span | undefined;
  // A timer that a call leaves behind is no part of it, and a polling loop must not nest for ever.
  while (parent?.finished) parent = parent.parent;
  const depth = parent ? parent.depth + 1 : 0;
  return {
    id: ++lastId,
    parent,
    depth,
    label,
    shownArguments: '…',
    finished: false,
    announced: false,
  };
}

export function within<T>(span: Span, work: () => T): T {
  return current.run(span, work);
}

/** Runs tracing's own work, so that no trace sees the calls that it makes. */
export function untraced<T>(work: () => T): T {
  isWorking = true;
  try {
    return work();
  } finally {
    isWorking = false;
  }
}

/** Also hides what `work` starts for later, such as a logger's write to a traced `fs`. */
export function asLogging<T>(work: () => T): T {
  return current.run(LOGGING, work);
}

export function isUntraced(): boolean {
  try {
    return isWorking || untraced(() => current.getStore() === LOGGING);
  } catch {
    return true; // Node calls array methods while it switches contexts, when there is none to read.
  }
}
