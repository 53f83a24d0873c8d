// Prints calls as a tree on stderr. A call with no traced calls inside it takes one line.
import { Console } from 'node:console';
import { formatDuration, printable } from './format';
import type { Span } from './span';

const DEEPEST_INDENT = 24;
const CODES = { label: 36, faint: 2, result: 32, error: 31 } as const;

/** The calls under whose opening lines the next line will stand, outermost first. */
const shown: Span[] = [];
// Unlike a bare write, a console survives a closed pipe. This one is ours, so nobody has hooked it.
let output: Console | undefined;

function paint(style: keyof typeof CODES, text: string): string {
  const inColour = process.stderr.isTTY && !process.env.NO_COLOR;
  return inColour && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

function print({ depth }: Span, text: string): void {
  output ??= new Console(process.stderr);
  output.log('%s', paint('faint', '│ '.repeat(Math.min(depth, DEEPEST_INDENT))) + text);
}

function heading({ label, shownArguments }: Span): string {
  return `${paint('label', printable(label))}(${shownArguments})`;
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

export function printCall(span: Span, failed: boolean, outcome: string, durationMs: number): void {
  const ending = failed ? paint('error', `✗ ${outcome}`) : `→ ${paint('result', outcome)}`;
  const start = shown[span.depth] === span ? paint('faint', '└') : heading(span);
  showParents(span);
  print(span, `${start} ${ending}  ${paint('faint', formatDuration(durationMs))}`);
}
