import { performance } from 'node:perf_hooks';
import { push } from '../core/platform/lists';

// From the class where it has one, since fake timers replace the global and sinon the method, perhaps while this loads.
const clock: () => number = Object.getPrototypeOf(performance).now ?? performance.now;

export const now = clock.bind(performance);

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
  #shownArguments: string | (() => string) = '…';

  constructor(
    readonly label: string,
    readonly method: string | symbol,
    readonly parent: Span | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** Formats them on first use, if they were given as a function. */
  get shownArguments(): string {
    const shown = this.#shownArguments;
    return typeof shown === 'string' ? shown : (this.#shownArguments = shown());
  }

  set shownArguments(shown: string | (() => string)) {
    this.#shownArguments = shown;
  }

  /** Lets go of arguments that were never formatted, as what the call left behind still holds the span. */
  release(): void {
    if (typeof this.#shownArguments !== 'string') this.#shownArguments = '…';
  }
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
