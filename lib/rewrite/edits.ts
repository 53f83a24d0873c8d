// Changes to a text that keep each line where it is.
import { Lines } from './lines';
import { marked } from './marks';

/** An insertion of `by` columns at a position in the original text. Lines count from 0. */
export interface Shift {
  readonly line: number;
  readonly column: number;
  readonly by: number;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export class Edits {
  private edits: Edit[] = [];

  /**
   * With `keepsFunctionTexts`, a function's text is never overwritten, only given marked insertions. These
   * move columns, which the trace corrects later.
   */
  constructor(
    readonly original: string,
    readonly keepsFunctionTexts = false,
  ) {}

  /** Insertions at one place keep their order. */
  insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, text });
  }

  /** Blanks out a range and writes over its start. What does not fit on the first line is inserted. */
  overwrite(start: number, end: number, text: string): void {
    const blank = this.original.slice(start, end).replace(/./g, ' ');
    const room = Math.min(/^ */.exec(blank)![0].length, text.length);
    this.insert(start, text.slice(0, text.length - room));
    this.edits.push({ start, end, text: text.slice(text.length - room) + blank.slice(room) });
  }

  /** Records no shift of columns, so no code may follow the range on its line. */
  replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text });
  }

  /**
   * Pads the first insertion of each line, so that all code after it has columns beyond the line's
   * original end. Returns the width of the padding by line.
   */
  moveBeyondLineEnds(): Map<number, number> {
    const lines = new Lines(this.original);
    const widths = new Map<number, number>();
    const paddings: Edit[] = [];
    for (const { line, column } of this.shifts()) {
      if (widths.has(line)) continue;
      const start = lines.startOf(line);
      const text = marked(' '.repeat(lines.startOf(line + 1) - start));
      widths.set(line, text.length);
      paddings.push({ start: start + column, end: start + column, text });
    }
    this.edits = [...paddings, ...this.edits];
    return widths;
  }

  apply(): string {
    let result = '';
    let done = 0;
    for (const { start, end, text } of this.inOrder()) {
      result += this.original.slice(done, start) + text;
      done = end;
    }
    return result + this.original.slice(done);
  }

  /** The insertions that have code after them on their line, in order. */
  shifts(): Shift[] {
    const { original } = this;
    const hasCodeAfter = /[ \t;,]*[^\s;,]/y;
    const lines = new Lines(original);
    const shifts: Shift[] = [];
    for (const { start, end, text } of this.inOrder()) {
      hasCodeAfter.lastIndex = start;
      if (start !== end || text === '' || !hasCodeAfter.test(original)) continue;
      const [line, column] = lines.positionOf(start);
      shifts.push({ line, column, by: text.length });
    }
    return shifts;
  }

  private inOrder(): Edit[] {
    return this.edits.toSorted((one, other) => one.start - other.start || one.end - other.end);
  }
}
