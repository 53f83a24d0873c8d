// How a function's calls add up to its total time, in `trace().summary()` and in the command's table.

/** What the calls of one function share. */
export interface Tally {
  /** How many of them are in progress. */
  running: number;
}

export interface Tallied {
  readonly site: Tally;
  readonly parent: Tallied | undefined;
  readonly finished: boolean;
}

/**
 * Whether a call's time is to be added to its function's total. A recursion counts once: the time of a
 * call is a part of that of any call of the same function that is still running around it.
 * The call itself must no longer be counted in `running`.
 */
export function addsToTotal({ site, parent }: Tallied): boolean {
  if (site.running === 0) return true;
  for (let outer = parent; outer; outer = outer.parent) {
    if (outer.site === site && !outer.finished) return false;
  }
  return true;
}
