// How a function's calls add up to its total time, in `trace().summary()` and in the command's table.

/** What the calls of one function share. */
export interface Tally {
  /** How many of the function's calls are in progress. */
  running: number;
}

export interface Tallied {
  readonly site: Tally;
  readonly parent: Tallied | undefined;
  readonly finished: boolean;
}

/**
 * Whether to add a call's time to its function's total. A recursion counts once: if a running call of the
 * same function encloses this call, the outer call's time already includes it. The call itself must no longer
 * be counted in `running`.
 */
export function addsToTotal({ site, parent }: Tallied): boolean {
  if (site.running === 0) return true;
  for (let outer = parent; outer; outer = outer.parent) {
    if (outer.site === site && !outer.finished) return false;
  }
  return true;
}
