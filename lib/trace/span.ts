// A span is one traced call, with its place among the calls around it.
import { performance } from 'node:perf_hooks';
import { NONE, push } from '../core/platform/lists';
import type { CallValues } from '../values/call-values';
import { escaped } from '../values/format';

// From the class where it has one, since fake timers replace the global and sinon the method, perhaps while this loads.
const clock: () => number = Object.getPrototypeOf(performance).now ?? performance.now;

export const now = clock.bind(performance);

const RELEASED: readonly unknown[] = [];

let lastId = 0;

/** One traced call. Node puts it on promises and timers, so what may be secret is private. */
export class Span {
  readonly id = ++lastId;
  readonly depth: number;
  startedAt = 0;
  /** Set when it ends. */
  durationMs = 0;
  finished = false;
  /** Its index among the running calls of its trace. */
  place = -1;
  /** Its opening line has been printed. */
  announced = false;
  /** Tells it from overlapping root calls that read the same. */
  number: number | undefined = undefined;
  /** As `file:line`, for a tree that shows it. */
  location = '';
  /** For a root call, how its heading read when it was compared with those of the other roots. */
  rootText: string | undefined = undefined;
  #values: CallValues | undefined = undefined;
  #args: readonly unknown[] = NONE;
  #isSearched = false;
  #shown: string | undefined = undefined;
  /** That of the hidden texts, when the arguments were last formatted or checked. */
  #version = 0;

  constructor(
    readonly label: string,
    readonly method: string | symbol,
    readonly parent: Span | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** Keeps the arguments, until `release`. */
  hold(values: CallValues, args: readonly unknown[], isInTree: boolean): void {
    if (!isInTree) this.#shown = '…';
    this.#values = values;
    this.#args = args;
  }

  get args(): readonly unknown[] {
    return this.#args;
  }

  /** Formats them on first use, and again if a text in them has since turned out to be a secret. */
  get shownArguments(): string {
    const values = this.#values;
    if (!values) return this.#shown ?? '…';
    const { hidden } = values.secrets;
    const isOld = this.#shown !== undefined && this.#version !== hidden.version;
    if (isOld && hidden.mayStartIn(this.#shown!, escaped)) {
      this.#shown = undefined;
    }
    if (this.#shown === undefined) {
      this.#shown = this.#args === RELEASED ? '…' : values.argumentsAsText(this.#args);
      this.#isSearched = true;
    }
    this.#version = hidden.version;
    return this.#shown;
  }

  set shownArguments(shown: string) {
    this.#shown = shown;
  }

  /** To be called before its values are shown, as they may hold a secret that only an enclosing call names. */
  searchEnclosingCalls(): void {
    for (let span = this.parent; span && !span.#isSearched; span = span.parent) {
      span.#isSearched = true;
      span.#values?.findSecrets(span.#args);
    }
  }

  /** Lets go of the arguments, as what the call left behind still holds the span. */
  release(): void {
    this.#args = RELEASED;
  }
}

/** The innermost call that is still running. A timer that a call left behind is no part of it. */
export function enclosingSpan<S extends Span>(context: S | undefined): S | undefined {
  let span = context;
  while (span?.finished) span = span.parent as S | undefined;
  return span;
}

/** The calls in progress. A Set would take as long as all the rest of a call that is not logged. */
export class Running {
  private readonly spans: Span[] = [];

  add(span: Span): void {
    span.place = this.spans.length;
    push(this.spans, span);
  }

  delete({ place }: Span): void {
    const last = this.spans.pop()!;
    if (place < this.spans.length) (this.spans[place] = last).place = place;
  }

  /** The oldest first. */
  list(): Span[] {
    // Near a stack overflow, a call may have finished without being deleted.
    for (const span of this.spans.filter(({ finished }) => finished)) this.delete(span);
    return this.spans.toSorted((one, other) => one.id - other.id);
  }
}
