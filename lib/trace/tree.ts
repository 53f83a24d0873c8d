// Prints calls as a tree. A call with no traced calls inside it takes one line.
import { now, type Span } from './span';
import { paint, writeLine } from './stderr';
import { formatDuration, printable } from './values/format';

const DEEPEST_INDENT = 24;
const MOST_UNFINISHED = 1000;

/** The calls under whose opening lines the next line will stand, outermost first. */
const shown: Span[] = [];

/** The root calls in progress by how they read, and how many have joined each group. */
const roots = new Map<string, { readonly running: Set<Span>; joined: number }>();

const textOf = ({ label, shownArguments }: Span): string => `${label}(${shownArguments})`;

/** Numbers overlapping root calls that nothing else would tell apart. */
export function noteRoot(span: Span): void {
  const text = textOf(span);
  const twins = roots.get(text) ?? { running: new Set<Span>(), joined: 0 };
  if (twins.running.has(span)) return;
  if (twins.joined === 1) for (const first of twins.running) first.number = 1;
  if (++twins.joined > 1) span.number = twins.joined;
  twins.running.add(span);
  roots.set(text, twins);
}

function forgetRoot(span: Span): void {
  const text = textOf(span);
  const running = roots.get(text)?.running;
  if (running?.delete(span) && running.size === 0) roots.delete(text);
}

function print({ depth }: Span, text: string): void {
  writeLine(paint('faint', '│ '.repeat(Math.min(depth, DEEPEST_INDENT))) + text);
}

function heading(span: Span): string {
  if (!span.parent && !span.finished) noteRoot(span);
  const number = span.number === undefined ? '' : paint('faint', ` #${span.number}`);
  return `${paint('label', printable(span.label))}(${span.shownArguments})${number}`;
}

/** Prints the opening lines that `span` must stand under: again, if another call has come between. */
function showParents(span: Span): void {
  const missing: Span[] = [];
  for (let parent = span.parent; parent && shown[parent.depth] !== parent; parent = parent.parent) {
    missing.push(parent);
  }
  shown.length = span.depth - missing.length;
  for (const parent of missing.reverse()) {
    print(parent, heading(parent) + paint('faint', parent.announced ? ' continued' : ''));
    parent.announced = true;
    shown.push(parent);
  }
}

function printEnd(span: Span, ending: string, durationMs: number): void {
  const start = shown[span.depth] === span ? paint('faint', '└') : heading(span);
  showParents(span);
  print(span, `${start} ${ending}  ${paint('faint', formatDuration(durationMs))}`);
}

export function printCall(span: Span, failed: boolean, outcome: string, durationMs: number): void {
  if (!span.parent) forgetRoot(span);
  printEnd(
    span,
    failed ? paint('error', `✗ ${outcome}`) : `→ ${paint('result', outcome)}`,
    durationMs,
  );
}

/** For a root that was announced by another trace's call, and prints no line of its own. */
export function dropCall(span: Span): void {
  if (!span.parent && span.announced) forgetRoot(span);
}

/** Prints each call after those inside it, as if they ended now. */
export function printUnfinished(spans: readonly Span[]): void {
  const listed = spans.toSorted((one, other) => one.id - other.id).slice(0, MOST_UNFINISHED);
  const inside = new Map<Span | undefined, Span[]>(
    [undefined, ...listed].map((span) => [span, []]),
  );
  for (const span of listed) {
    let { parent } = span;
    while (!inside.has(parent)) parent = parent!.parent;
    inside.get(parent)!.push(span);
  }
  function printAll(parent: Span | undefined): void {
    for (const span of inside.get(parent)!) {
      printAll(span);
      printEnd(span, paint('error', '… unfinished at exit'), now() - span.startedAt);
    }
  }
  printAll(undefined);
  if (spans.length > listed.length) writeLine(`… and ${spans.length - listed.length} more`);
}
