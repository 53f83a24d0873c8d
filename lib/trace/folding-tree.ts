// The command's tree. On a terminal, a long run of calls to one function is folded into a count.
import { printable } from '../values/format';
import type { Output } from './output';
import { Tree, type TreeCall } from './tree';

/** How many calls of a run are printed before the rest are folded. */
const MOST_IN_A_RUN = 20;
/** A run ends at a longer pause, so that each request to a server is printed. */
const LONGEST_PAUSE_MS = 100;

export interface FoldableCall extends TreeCall {
  /** The same object for all calls of one function. */
  readonly site: object;
  readonly parent: FoldableCall | undefined;
  /** The call is counted in place of being printed. */
  isFolded: boolean;
}

/** Calls in a row to one function, from one caller. */
interface CallRun {
  readonly latest: FoldableCall;
  readonly length: number;
  readonly atMs: number;
}

const areSiblings = (one: FoldableCall, other: FoldableCall): boolean =>
  one.site === other.site && one.parent === other.parent;

export class FoldingTree extends Tree {
  /** The latest run at each depth. */
  private readonly runs = new Map<number, CallRun>();
  /** The calls that have been folded and not yet counted on a line. */
  private folded: { readonly first: FoldableCall; count: number } | undefined = undefined;

  /**
   * `onFolding` is called when a run starts to be folded. It gets a function that prints the run's count,
   * unless the count has been printed by then.
   */
  constructor(
    output: Output,
    private readonly onFolding?: (printCount: () => void) => void,
  ) {
    super(output);
  }

  /** To be called as each call begins, if runs are to be folded at all. */
  fold(call: FoldableCall, atMs: number): void {
    call.isFolded = call.parent?.isFolded ?? false;
    if (call.isFolded) return;
    const run = this.runs.get(call.depth);
    const goesOn = run && areSiblings(run.latest, call) && atMs - run.atMs < LONGEST_PAUSE_MS;
    const length = goesOn ? run.length + 1 : 1;
    this.runs.set(call.depth, { latest: call, length, atMs });
    if (length <= MOST_IN_A_RUN) return;
    call.isFolded = true;
    if (!this.folded || !areSiblings(this.folded.first, call)) {
      this.printCount();
      const folded = (this.folded = { first: call, count: 0 });
      this.onFolding?.(() => this.folded === folded && this.printCount());
    }
    this.folded!.count++;
  }

  /** Whether the call is to be printed. A failure always is, and so are the calls around it. */
  takes(call: FoldableCall, failed: boolean): boolean {
    return !call.isFolded || failed || call.announced;
  }

  override printCall(call: FoldableCall, failed: boolean, outcome: string): void {
    const { folded } = this;
    if (folded && call.isFolded && areSiblings(call, folded.first)) folded.count--;
    this.printCount();
    super.printCall(call, failed, outcome);
  }

  /** Prints how many calls have been folded since the last line. */
  printCount(): void {
    const { folded } = this;
    this.folded = undefined;
    if (!folded || folded.count === 0) return;
    const { first, count } = folded;
    this.printInPlaceOf(
      first,
      `… ${count} more ${count === 1 ? 'call' : 'calls'} of ${printable(first.label)}`,
    );
  }
}
