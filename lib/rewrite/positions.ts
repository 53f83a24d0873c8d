// Turns offsets in a compiled text into places in the original source.
import { pathToFileURL } from 'node:url';
import { decode, type SourceMapMappings } from '@jridgewell/sourcemap-codec';
import { fileAtUrl } from '../loader/file-names';
import { lastAtMost, Lines } from './lines';
import type { Located } from './manifest';
import { findMap, sourceAddress, type SourceMap } from './source-map';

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
    if (!source) return this.file;
    const address = sourceAddress(source, this.map!.sourceRoot, pathToFileURL(this.file));
    // Otherwise the address is a path already, or no file, as with webpack://.
    return fileAtUrl(address) ?? address;
  }
}
