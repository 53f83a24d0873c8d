// Turns offsets in a text into lines and columns.
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

/** The index of the last item whose key is at most `wanted`, or -1. */
export function lastAtMost<T>(
  items: readonly T[],
  wanted: number,
  keyOf: (item: T) => number,
): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle]) <= wanted) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class Lines {
  private readonly starts = [0];
  private readonly length: number;

  constructor(text: string) {
    this.length = text.length;
    for (const { index, 0: end } of text.matchAll(LINE_BREAK)) this.starts.push(index + end.length);
  }

  /** Where a line starts. Lines count from 0, and the one after the last starts at the text's end. */
  startOf(line: number): number {
    return this.starts[line] ?? this.length;
  }

  /** Both count from 0. */
  positionOf(offset: number): [line: number, column: number] {
    const line = lastAtMost(this.starts, offset, (start) => start);
    return [line, offset - this.starts[line]];
  }
}
