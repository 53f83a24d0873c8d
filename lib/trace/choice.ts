// Decides which finished calls are shown, for both `trace` and the command.

export interface Criteria {
  readonly errors?: boolean;
  readonly slowerThanMs?: number;
  /** A regular expression for the call's line in the tree. */
  readonly grep?: string;
}

/** The criteria are checked in this order. A call's verdict names the first one that rejects it. */
export const VERDICT = { hasNotFailed: 0, isTooFast: 1, doesNotMatch: 2, isChosen: 3 } as const;

export type Verdict = (typeof VERDICT)[keyof typeof VERDICT];

export class Choice {
  /** There is no criterion, so a call is sure to be shown from its start. */
  readonly takesAll: boolean;
  /** Whether values are read as a call begins. Otherwise they are read only once it is chosen. */
  readonly readsAtStart: boolean;
  private readonly takesOnlyErrors: boolean;
  private readonly slowerThanMs: number;
  private readonly grep: RegExp | undefined;

  constructor({ errors = false, slowerThanMs, grep }: Criteria) {
    this.readsAtStart = !errors && slowerThanMs === undefined;
    this.takesAll = this.readsAtStart && grep === undefined;
    this.takesOnlyErrors = errors;
    this.slowerThanMs = slowerThanMs ?? -1;
    this.grep = grep === undefined ? undefined : new RegExp(grep);
  }

  /** `linesOf` gives the texts that `grep` is tried on. It is called only if the other criteria pass. */
  judge<C extends { readonly durationMs: number }>(
    call: C,
    failed: boolean,
    linesOf?: (call: C) => readonly string[],
  ): Verdict {
    if (this.takesOnlyErrors && !failed) return VERDICT.hasNotFailed;
    if (call.durationMs <= this.slowerThanMs) return VERDICT.isTooFast;
    return !this.grep || this.matches(linesOf!(call)) ? VERDICT.isChosen : VERDICT.doesNotMatch;
  }

  private matches(lines: readonly string[]): boolean {
    return lines.some((line) => this.grep!.test(line));
  }
}

/** A call that encloses a shown call is shown too, if only to close its heading. */
export const isShown = (verdict: Verdict, call: { readonly announced: boolean }): boolean =>
  verdict === VERDICT.isChosen || call.announced;
