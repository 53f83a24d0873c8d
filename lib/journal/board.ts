// A thread's board holds what is true now, where its journal holds what has happened: the calls that are
// running, and each function's totals. It is a table of floats in shared memory, and is copied to a file
// every few milliseconds. So a call that is not shown costs no record, and a kill still leaves both.
//
// Net times are on a clock that stands still while tracing does its own work. Idle times are on a clock
// that also stands still while the code of any traced call is running.

export const ROW_CELLS = 8;
/** The board is copied in pages of `2 ** PAGE_SHIFT` cells. */
export const PAGE_SHIFT = 9;

/** The first row. */
export const HEADER = {
  /** The thread's `performance.timeOrigin`. */
  originMs: 0,
  /** How long tracing has taken so far. */
  tracingMs: 1,
  idleMs: 2,
  /** The place of the call whose code is running, or 0 if the thread is idle. */
  activeAt: 3,
  /** The net time up to which time has been charged. The rest belongs to the active call, or to `idleMs`. */
  chargedUntil: 4,
} as const;

/** A row whose first cell is positive is a call, and one whose first cell is 0 is free. */
export const CALL = {
  id: 0,
  parentId: 1,
  siteId: 2,
  startMs: 3,
  state: 4,
  netStartMs: 5,
  ownMs: 6,
  /** The idle time since which the call has been waiting, or Infinity while it is not. */
  waitsSince: 7,
} as const;

export const CALL_STATE = {
  running: 0,
  /** A generator that stands at a `yield`. */
  paused: 1,
  /** It has finished, and is kept as the parent of a call that has not. */
  finished: 2,
} as const;

/** A row whose first cell is negative has the totals of a function's finished calls. */
export const TOTALS = {
  negatedSiteId: 0,
  calls: 1,
  errors: 2,
  totalMs: 3,
  ownMs: 4,
  /** How many calls returned a stream that was not followed. */
  streams: 5,
} as const;
