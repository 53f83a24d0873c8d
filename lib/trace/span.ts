// A span is one traced call, with its place among the calls around it.
import { performance } from 'node:perf_hooks';
import { NONE, push } from '../core/platform/lists';
import type { CallValues } from '../values/call-values';
import { escaped } from '../values/format';
import { REDACTED } from '../values/hidden-texts';
import { QUOTED_REDACTED } from '../values/json';
import type { Tallied, Tally } from './totals';
import { NO_VALUE, type TreeCall } from './tree';

// Prefers the prototype's `now`: fake timers replace the global `performance`, and sinon stubs
// `performance.now`, perhaps before this file has loaded.
const clock: () => number = Object.getPrototypeOf(performance).now ?? performance.now;

export const now = clock.bind(performance);

const RELEASED: readonly unknown[] = [];

/** The function that a span is a call of. */
export interface SpanSite extends Tally {
  readonly label: string;
}

let lastId = 0;

/**
 * One traced call. Node stores the span on promises and timers, where the program could print it, so fields
 * that may hold secrets are `#private`.
 *
 * Values are always read in one order: the enclosing calls' arguments, the call's own arguments, and then its
 * outcome. A secret is usually recognised by its name where it comes in, and stays hidden from there on.
 */
export class Span<S extends SpanSite = SpanSite> implements TreeCall, Tallied {
  id = ++lastId;
  depth: number;
  startedAt = 0;
  /** Set when it ends. */
  durationMs = 0;
  finished = false;
  /** Its index among the running calls of its trace. */
  place = -1;
  announced = false;
  location = '';
  #values: CallValues | undefined = undefined;
  #args: readonly unknown[] = NONE;
  #isSearched = false;
  #shown: string | undefined = undefined;
  /** `HiddenTexts.version` when the arguments were last formatted or checked. */
  #version = 0;

  constructor(
    public site: S,
    public parent: Span<S> | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get label(): string {
    return this.site.label;
  }

  /** Reuses this span for a new call. It must have finished unshown, and nothing may still refer to it. */
  protected restart(site: S, parent: Span<S> | undefined): void {
    this.id = ++lastId;
    this.site = site;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.finished = this.#isSearched = false;
    this.#shown = undefined;
  }

  /** Keeps the arguments until `release`. A span that holds none shows no value at all. */
  hold(values: CallValues, args: readonly unknown[], isInTree: boolean): void {
    if (!isInTree) this.#shown = NO_VALUE;
    this.#values = values;
    this.#args = args;
  }

  /** Drops the arguments, since timers and promises that the call started may keep the span alive. */
  release(): void {
    this.#args = RELEASED;
  }

  /** Formats them on first use, and again if a text in them has since turned out to be a secret. */
  get shownArguments(): string {
    const values = this.#values;
    if (!values) return NO_VALUE;
    const { hidden } = values.secrets;
    const isOld = this.#shown !== undefined && this.#version !== hidden.version;
    if (isOld && hidden.mayStartIn(this.#shown!, escaped)) this.#shown = undefined;
    if (this.#shown === undefined) {
      this.#searchEnclosingCalls();
      this.#shown = this.#args === RELEASED ? NO_VALUE : values.argumentsAsText(this.#args);
      this.#isSearched = true;
    }
    this.#version = hidden.version;
    return this.#shown;
  }

  /** A JSON list of short texts. */
  argumentsInBrief(): string {
    this.#searchEnclosingCalls();
    return this.#values?.argumentsInBrief(this.#args) ?? '[]';
  }

  outcomeAsText(failed: boolean, outcome: unknown): string {
    const values = this.#values;
    if (!values) return NO_VALUE;
    void this.shownArguments;
    this.#searchEnclosingCalls();
    this.#search();
    return values.outcomeAsText(failed, outcome);
  }

  /** The fields `args`, and `result` or `error`, without braces. */
  valuesAsJson(failed: boolean, outcome: unknown): string {
    const values = this.#values;
    if (!values) return failed ? `"args":[],"error":${QUOTED_REDACTED}` : '"args":[]';
    this.#searchEnclosingCalls();
    const args = `"args":${values.argumentsAsJson(this.#args)}`;
    if (outcome === undefined) return args;
    return `${args},"${failed ? 'error' : 'result'}":${values.outcomeAsJson(failed, outcome)}`;
  }

  valuesAsData(failed: boolean, outcome: unknown): { args: unknown[]; outcome: unknown } {
    const values = this.#values;
    if (!values) return { args: [], outcome: failed ? REDACTED : undefined };
    this.#searchEnclosingCalls();
    const args = values.argumentsAsData(this.#args);
    return { args, outcome: values.outcomeAsData(failed, outcome) };
  }

  #searchEnclosingCalls(): void {
    for (let span = this.parent; span && !span.#isSearched; span = span.parent) span.#search();
  }

  #search(): void {
    if (this.#isSearched) return;
    this.#isSearched = true;
    this.#values?.findSecrets(this.#args);
  }
}

/** The innermost call that is still running. A timer that fires after its call has ended is outside it. */
export function enclosingSpan(context: Span | undefined): Span | undefined {
  let span = context;
  while (span?.finished) span = span.parent;
  return span;
}

/** The calls in progress. An array, since a Set would double the cost of a call that is not logged. */
export class RunningSpans<S extends Span> {
  private readonly spans: S[] = [];

  add(span: S): void {
    span.place = this.spans.length;
    push(this.spans, span);
  }

  delete({ place }: S): void {
    const last = this.spans.pop()!;
    if (place < this.spans.length) (this.spans[place] = last).place = place;
  }

  /** The oldest first. */
  list(): S[] {
    // Near a stack overflow, a call may have finished without being deleted.
    for (const span of this.spans.filter(({ finished }) => finished)) this.delete(span);
    return this.spans.toSorted((one, other) => one.id - other.id);
  }
}
