// Prints calls as a tree. A call with no traced calls inside it takes one line.
import { push } from '../core/platform/lists';
import { escaped, formatDuration, printable } from '../values/format';
import { type Output, STDERR } from './output';

/** What the tree needs of a call. */
export interface TreeCall {
  /** Greater for a call that began later. */
  readonly id: number;
  readonly label: string;
  readonly parent: TreeCall | undefined;
  readonly depth: number;
  readonly shownArguments: string;
  /** As `file:line`, or empty. */
  readonly location: string;
  readonly finished: boolean;
  readonly durationMs: number;
  /** The call has been shown, or a call inside it has. */
  announced: boolean;
}

/** Stands for values that were not read. */
export const NO_VALUE = '…';
export const UNFINISHED = '… unfinished at exit';

const DEEPEST_INDENT = 24;
const MOST_UNFINISHED = 1000;

const textOf = ({ label, shownArguments }: TreeCall): string =>
  `${printable(label)}(${shownArguments})`;

export const endingOf = (failed: boolean, outcome: string): string =>
  `${failed ? '✗' : '→'} ${outcome}`;

/** The call's line without its duration. If the call has a location, also that line with the location. */
export function plainLines(call: TreeCall, ending: string): string[] {
  const line = `${textOf(call)} ${ending}`;
  return call.location ? [line, `${line}  ${escaped(call.location)}`] : [line];
}

/** Visits `calls` depth first, the oldest first. Each is nested under its nearest ancestor in `calls`. */
export function visitNested<C extends TreeCall>(
  calls: readonly C[],
  enter: (call: C) => void,
  leave: (call: C) => void,
): void {
  const inside = new Map<TreeCall | undefined, C[]>(
    [undefined, ...calls].map((call) => [call, []]),
  );
  for (const call of calls.toSorted((one, other) => one.id - other.id)) {
    let { parent } = call;
    while (!inside.has(parent)) parent = parent!.parent;
    inside.get(parent)!.push(call);
  }
  function visit(call: C): void {
    enter(call);
    inside.get(call)!.forEach(visit);
    leave(call);
  }
  inside.get(undefined)!.forEach(visit);
}

/** Running root calls that have the same label and arguments. */
interface Twins {
  readonly text: string;
  readonly running: Set<TreeCall>;
  /** How many have joined so far. */
  joined: number;
}

export class Tree {
  /** The calls whose headings are open at the current line of output, outermost first. */
  private readonly shown: TreeCall[] = [];
  private readonly twinsByText = new Map<string, Twins>();
  private readonly twinsByCall = new WeakMap<TreeCall, Twins>();
  /** The numbers of the root calls that have overlapped with a twin. */
  private readonly numbers = new WeakMap<TreeCall, number>();
  private readonly paint: Output['paint'];

  constructor(private readonly output: Output) {
    this.paint = output.paint;
  }

  /** Numbers overlapping root calls that nothing else would tell apart. */
  noteRoot(call: TreeCall): void {
    if (this.twinsByCall.has(call)) return;
    const text = textOf(call);
    const twins = this.twinsByText.get(text) ?? { text, running: new Set<TreeCall>(), joined: 0 };
    if (twins.joined === 1) for (const first of twins.running) this.numbers.set(first, 1);
    if (++twins.joined > 1) this.numbers.set(call, twins.joined);
    twins.running.add(call);
    this.twinsByText.set(text, twins);
    this.twinsByCall.set(call, twins);
  }

  printCall(call: TreeCall, failed: boolean, outcome: string): void {
    const { paint } = this;
    this.dropCall(call);
    this.printEnd(
      call,
      failed ? paint('error', endingOf(true, outcome)) : endingOf(false, paint('result', outcome)),
    );
  }

  /** Prints a line of text where a call would stand. */
  printInPlaceOf(call: TreeCall, text: string): void {
    this.showParents(call);
    this.print(call, this.paint('faint', text));
  }

  /**
   * Takes an ended call out of its `Twins`. Also needed for a call that prints no line of its own, since a
   * call inside it may have printed its heading.
   */
  dropCall(call: TreeCall): void {
    const twins = call.parent ? undefined : this.twinsByCall.get(call);
    if (twins?.running.delete(call) && twins.running.size === 0)
      this.twinsByText.delete(twins.text);
  }

  /** Prints each call after the calls inside it. `durationMs` must have been set on all of them. */
  printUnfinished(calls: readonly TreeCall[]): void {
    const listed = calls.toSorted((one, other) => one.id - other.id).slice(0, MOST_UNFINISHED);
    const ending = this.paint('error', UNFINISHED);
    visitNested(
      listed,
      () => {},
      (call) => this.printEnd(call, ending),
    );
    const more = calls.length - listed.length;
    if (more > 0) this.output.writeLine(`… and ${more} more`);
  }

  private print({ depth }: TreeCall, text: string): void {
    this.output.writeLine(this.paint('faint', '│ '.repeat(Math.min(depth, DEEPEST_INDENT))) + text);
  }

  private heading(call: TreeCall): string {
    if (!call.parent && !call.finished) this.noteRoot(call);
    const number = call.parent ? undefined : this.numbers.get(call);
    const suffix = number === undefined ? '' : this.paint('faint', ` #${number}`);
    return `${this.paint('label', printable(call.label))}(${call.shownArguments})${suffix}`;
  }

  /**
   * Prints the headings of `call`'s ancestors that are not open. A heading is repeated, as `continued`, if
   * another call's lines have come between.
   */
  private showParents(call: TreeCall): void {
    const { shown } = this;
    const missing: TreeCall[] = [];
    for (
      let parent = call.parent;
      parent && shown.at(parent.depth) !== parent;
      parent = parent.parent
    ) {
      push(missing, parent);
    }
    shown.length = call.depth - missing.length;
    for (const parent of missing.reverse()) {
      const continued = this.paint('faint', parent.announced ? ' continued' : '');
      this.print(parent, this.heading(parent) + continued + this.locationOf(parent));
      parent.announced = true;
      push(shown, parent);
    }
  }

  private printEnd(call: TreeCall, ending: string): void {
    const isOpen = this.shown.at(call.depth) === call;
    const start = isOpen ? this.paint('faint', '└') : this.heading(call);
    const duration = this.paint('faint', formatDuration(call.durationMs));
    this.showParents(call);
    this.print(call, `${start} ${ending}  ${duration}${isOpen ? '' : this.locationOf(call)}`);
    call.announced = true;
  }

  private locationOf({ location }: TreeCall): string {
    return location && `  ${this.paint('faint', escaped(location))}`;
  }
}

/** All traces print into one tree, so that their calls nest. */
export const treeOnStderr = /* @__PURE__ */ new Tree(STDERR);
