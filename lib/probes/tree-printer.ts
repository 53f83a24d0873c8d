// Prints one thread's tree. On a terminal, a long run of calls to one function is folded into a count.
import { setTimeout } from 'node:timers';
import { stderrIdentity, writeFully } from '../journal/descriptors';
import { KIND } from '../journal/format';
import type { Settings } from '../journal/settings';
import { taggedOutput } from '../journal/tagged-output';
import { now } from '../trace/span';
import { Tree } from '../trace/tree';
import { printable } from '../values/format';
import type { Call } from './call';
import type { Journal } from './journal';

/** So many calls of a run are printed. */
const MOST_IN_A_RUN = 20;
/** A run ends at a longer pause, so that each request to a server is printed. */
const LONGEST_PAUSE_MS = 100;

/** Calls in a row to one function, from one caller. */
interface Run {
  latest: Call;
  length: number;
  at: number;
}

/** Straight to stderr where that is the command's too, so that lines stay in order with the program's own. */
function lineWriter({ stderr }: Settings, journal: Journal): (line: string) => void {
  if (stderr === undefined || stderr !== stderrIdentity()) {
    return (line) => journal.write(KIND.line, 0, 0, 0, 0, 0, line);
  }
  let isOpen = true;
  return (line) => {
    try {
      if (isOpen) writeFully(2, Buffer.from(`${line}\n`));
    } catch (error) {
      // An overflow of the stack has no code.
      isOpen = !(error as NodeJS.ErrnoException).code;
    }
  };
}

export class TreePrinter {
  private readonly tree: Tree;
  private readonly folds: boolean;
  /** The latest run at each depth. */
  private readonly runs = new Map<number, Run>();
  /** The calls that have been folded and not yet counted on a line. */
  private folded: { readonly first: Call; count: number } | undefined = undefined;

  constructor(
    private readonly settings: Settings,
    tag: string,
    journal: Journal,
  ) {
    this.tree = new Tree(taggedOutput(lineWriter(settings, journal), settings.inColour, tag));
    this.folds = settings.isTerminal && settings.slowerThanMs === undefined;
  }

  begin(call: Call): void {
    if (this.settings.locations) call.location = `${call.site.file}:${call.site.line}`;
    if (this.folds) this.fold(call);
    if (!call.parent && !call.isFolded && this.settings.slowerThanMs === undefined)
      this.tree.noteRoot(call);
  }

  /** Whether the call is to be printed. A failure always is, and so are the calls around it. */
  takes(call: Call, failed: boolean): boolean {
    return !call.isFolded || failed || call.announced;
  }

  print(call: Call, failed: boolean, outcome: string): void {
    const { folded } = this;
    const isCounted =
      folded &&
      call.isFolded &&
      call.site === folded.first.site &&
      call.parent === folded.first.parent;
    if (isCounted) folded.count--;
    this.endRun();
    this.tree.printCall(call, failed, outcome);
  }

  /** Prints the count of the calls that have been folded. */
  endRun(): void {
    const { folded } = this;
    this.folded = undefined;
    if (!folded || folded.count === 0) return;
    const { first, count } = folded;
    this.tree.printInPlaceOf(
      first,
      `… ${count} more ${count === 1 ? 'call' : 'calls'} of ${printable(first.label)}`,
    );
  }

  private fold(call: Call): void {
    call.isFolded = (call.parent as Call | undefined)?.isFolded ?? false;
    if (call.isFolded) return;
    const [run, at] = [this.runs.get(call.depth), now()];
    const goesOn =
      run?.latest.site === call.site &&
      run.latest.parent === call.parent &&
      at - run.at < LONGEST_PAUSE_MS;
    const length = goesOn ? run.length + 1 : 1;
    this.runs.set(call.depth, { latest: call, length, at });
    if (length <= MOST_IN_A_RUN) return;
    call.isFolded = true;
    if (this.folded?.first.site !== call.site || this.folded.first.parent !== call.parent) {
      this.endRun();
      const folded = (this.folded = { first: call, count: 0 });
      // A program that goes idle would otherwise keep the count to itself.
      setTimeout(() => this.folded === folded && this.endRun(), 10 * LONGEST_PAUSE_MS).unref();
    }
    this.folded!.count++;
  }
}
