// Prints calls as a tree. A call with no traced calls inside it takes one line.
import { push } from '../core/platform/lists';
import { type Output, STDERR } from './output';
import type { Span } from './span';
import { escaped, formatDuration, printable } from '../values/format';

const DEEPEST_INDENT = 24;
const MOST_UNFINISHED = 1000;

const textOf = ({ label, shownArguments }: Span): string => `${label}(${shownArguments})`;

export class Tree {
  /** The calls under whose opening lines the next line will stand, outermost first. */
  private readonly shown: Span[] = [];
  /** The root calls in progress by how they read, and how many have joined each group. */
  private readonly roots = new Map<string, { readonly running: Set<Span>; joined: number }>();
  private readonly paint: Output['paint'];

  constructor(private readonly output: Output) {
    this.paint = output.paint;
  }

  /** Numbers overlapping root calls that nothing else would tell apart. */
  noteRoot(span: Span): void {
    if (span.rootText !== undefined) return;
    const text = (span.rootText = textOf(span));
    const twins = this.roots.get(text) ?? { running: new Set<Span>(), joined: 0 };
    if (twins.joined === 1) for (const first of twins.running) first.number = 1;
    if (++twins.joined > 1) span.number = twins.joined;
    twins.running.add(span);
    this.roots.set(text, twins);
  }

  printCall(span: Span, failed: boolean, outcome: string): void {
    const { paint } = this;
    if (!span.parent) this.forgetRoot(span);
    this.printEnd(span, failed ? paint('error', `✗ ${outcome}`) : `→ ${paint('result', outcome)}`);
  }

  /** Prints a line of text where a call would stand. */
  printInPlaceOf(span: Span, text: string): void {
    this.showParents(span);
    this.print(span, this.paint('faint', text));
  }

  /** For a call that prints no line of its own, though another's line may have announced it. */
  dropCall(span: Span): void {
    if (!span.parent) this.forgetRoot(span);
  }

  /** Prints each call after those inside it. Their durations must have been set. */
  printUnfinished(spans: readonly Span[]): void {
    const listed = spans.toSorted((one, other) => one.id - other.id).slice(0, MOST_UNFINISHED);
    const inside = new Map<Span | undefined, Span[]>(
      [undefined, ...listed].map((span) => [span, []]),
    );
    for (const span of listed) {
      let { parent } = span;
      while (!inside.has(parent)) parent = parent!.parent;
      inside.get(parent)!.push(span);
    }
    const printAll = (parent: Span | undefined): void => {
      for (const span of inside.get(parent)!) {
        printAll(span);
        this.printEnd(span, this.paint('error', '… unfinished at exit'));
      }
    };
    printAll(undefined);
    const more = spans.length - listed.length;
    if (more > 0) this.output.writeLine(`… and ${more} more`);
  }

  private forgetRoot(span: Span): void {
    const text = span.rootText;
    const running = text === undefined ? undefined : this.roots.get(text)?.running;
    if (running?.delete(span) && running.size === 0) this.roots.delete(text!);
  }

  private print({ depth }: Span, text: string): void {
    this.output.writeLine(this.paint('faint', '│ '.repeat(Math.min(depth, DEEPEST_INDENT))) + text);
  }

  private heading(span: Span): string {
    if (!span.parent && !span.finished) this.noteRoot(span);
    const number = span.number === undefined ? '' : this.paint('faint', ` #${span.number}`);
    return `${this.paint('label', printable(span.label))}(${span.shownArguments})${number}`;
  }

  /** Prints the opening lines that `span` must stand under: again, if another call has come between. */
  private showParents(span: Span): void {
    const { shown } = this;
    const missing: Span[] = [];
    for (
      let parent = span.parent;
      parent && shown.at(parent.depth) !== parent;
      parent = parent.parent
    ) {
      push(missing, parent);
    }
    shown.length = span.depth - missing.length;
    for (const parent of missing.reverse()) {
      const continued = this.paint('faint', parent.announced ? ' continued' : '');
      this.print(parent, this.heading(parent) + continued + this.locationOf(parent));
      parent.announced = true;
      push(shown, parent);
    }
  }

  private printEnd(span: Span, ending: string): void {
    const isOpen = this.shown.at(span.depth) === span;
    const start = isOpen ? this.paint('faint', '└') : this.heading(span);
    const duration = this.paint('faint', formatDuration(span.durationMs));
    this.showParents(span);
    this.print(span, `${start} ${ending}  ${duration}${isOpen ? '' : this.locationOf(span)}`);
    span.announced = true;
  }

  private locationOf({ location }: Span): string {
    return location && `  ${this.paint('faint', escaped(location))}`;
  }
}

/** All traces print into one tree, so that their calls nest. */
export const treeOnStderr = /* @__PURE__ */ new Tree(STDERR);
