// Turns offsets in a text into lines and columns, and those into places in the original source.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decode, type SourceMapMappings } from '@jridgewell/sourcemap-codec';
import type { Located } from './manifest';
import { findMap, type SourceMap } from './source-map';

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

/** The index of the last item whose key is at most `wanted`, or -1. */
function lastAtMost<T>(items: readonly T[], wanted: number, keyOf: (item: T) => number): number {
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

  constructor(text: string) {
    for (const { index, 0: end } of text.matchAll(LINE_BREAK)) this.starts.push(index + end.length);
  }

  /** Both count from 0. */
  positionOf(offset: number): [line: number, column: number] {
    const line = lastAtMost(this.starts, offset, (start) => start);
    return [line, offset - this.starts[line]];
  }
}

/** Where a part of a compiled file was written. */
export class Locator {
  private readonly lines: Lines;
  private readonly map: SourceMap | undefined;
  private readonly mappings: SourceMapMappings;
  private readonly files = new Map<number, string>();

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.lines = new Lines(text);
    this.map = findMap(text, file)?.map;
    this.mappings = decode(this.map?.mappings ?? '');
  }

  /** The line, from 1, or `file:line` if that is in another file. */
  placeOf(offset: number): Located[1] {
    const [line, column] = this.lines.positionOf(offset);
    const segments = this.mappings[line] ?? [];
    const segment =
      segments[
        Math.max(
          lastAtMost(segments, column, ([start]) => start),
          0,
        )
      ];
    if (!segment || segment.length === 1) return line + 1;
    const file = this.sourceAt(segment[1]);
    return file === this.file ? segment[2] + 1 : `${file}:${segment[2] + 1}`;
  }

  private sourceAt(index: number): string {
    if (!this.files.has(index)) this.files.set(index, this.resolve(this.map!.sources[index]));
    return this.files.get(index)!;
  }

  private resolve(source: string | null | undefined): string {
    try {
      const root = (this.map!.sourceRoot ?? '').replace(/[^/]$/, '$&/');
      return source ? fileURLToPath(new URL(root + source, pathToFileURL(this.file))) : this.file;
    } catch {
      return source ?? this.file; // It is no file, as with webpack://.
    }
  }
}
