// Reads a file's source map, and keeps it true where insertions have moved columns.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode, encode, type SourceMapMappings } from '@jridgewell/sourcemap-codec';
import { mapAddressIn } from '../loader/map-address';
import type { Edits, Shift } from './edits';

export interface SourceMap {
  mappings: string;
  sources: (string | null)[];
  sourceRoot?: string | null;
}

interface FoundMap {
  readonly map: SourceMap;
  /** Where its address stands in the text. */
  readonly start: number;
  readonly end: number;
}

/** A URL would take the drive's letter for a scheme. */
const WINDOWS_PATH = /^(?:[a-z]:[\\/]|\\\\)/i;

/** The URL of one of a map's sources, or its path where the map gives an absolute path of Windows. */
export function sourceAddress(source: string, root: SourceMap['sourceRoot'], base: URL): string {
  const isWhole = !root || WINDOWS_PATH.test(source) || URL.canParse(source);
  const joined = isWhole ? source : root.replace(/[^\\/]$/, '$&/') + source;
  if (WINDOWS_PATH.test(joined)) return path.win32.normalize(joined);
  // An address such as `webpack://…` is kept as written, since `new URL` would percent-encode it.
  const isFile = URL.canParse(joined, base.href) && new URL(joined, base).protocol === 'file:';
  return isFile ? new URL(joined, base).href : joined;
}

/** A map from a file of its own gets absolute sources, as it may be going inline. */
function readMap(address: string, file: string): SourceMap {
  const inline = /^data:[^,]*?(;base64)?,/.exec(address);
  if (inline) {
    const data = address.slice(inline[0].length);
    return JSON.parse(
      inline[1] ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data),
    );
  }
  const url = new URL(address, pathToFileURL(file));
  const { sourceRoot, ...map } = JSON.parse(fs.readFileSync(url, 'utf8')) as SourceMap;
  return { ...map, sources: map.sources.map((one) => one && sourceAddress(one, sourceRoot, url)) };
}

/** The map that a text ends with. Node too passes over a broken one. */
export function findMap(text: string, file: string): FoundMap | undefined {
  const found = mapAddressIn(text);
  if (!found) return undefined;
  const { address, start } = found;
  try {
    const map = readMap(address, file);
    const isWhole = typeof map.mappings === 'string' && Array.isArray(map.sources);
    return isWhole ? { map, start, end: start + address.length } : undefined;
  } catch {
    return undefined;
  }
}

function shifted(mappings: string, shifts: readonly Shift[]): SourceMapMappings {
  let next = 0;
  const lines = decode(mappings);
  lines.forEach((segments, line) => {
    let by = 0;
    while (shifts[next]?.line < line) next++;
    for (const segment of segments) {
      while (shifts[next]?.line === line && shifts[next].column <= segment[0])
        by += shifts[next++].by;
      segment[0] += by;
    }
  });
  return lines;
}

function putInline({ map, start, end }: FoundMap, lines: SourceMapMappings, edits: Edits): void {
  const json = JSON.stringify({ ...map, mappings: encode(lines) });
  edits.replace(start, end, `data:application/json;base64,${Buffer.from(json).toString('base64')}`);
}

/** Makes the file's map fit the columns that the edits give. */
export function shiftMap(edits: Edits, file: string): void {
  const shifts = edits.shifts();
  const found = shifts.length > 0 && findMap(edits.original, file);
  if (found) putInline(found, shifted(found.map.mappings, shifts), edits);
}

/**
 * Makes the file's map fit both the original columns and the edited ones, which are kept apart by padding.
 * The trace gives call sites their original columns, but Node's `assert` takes a column straight from V8.
 */
export function extendMap(edits: Edits, file: string): void {
  const found = findMap(edits.original, file);
  if (!found) return;
  const edited = shifted(found.map.mappings, edits.shifts());
  const paddings = edits.moveBeyondLineEnds();
  const lines = decode(found.map.mappings).map((segments, line) => {
    const padding = paddings.get(line);
    if (padding === undefined) return segments;
    for (const segment of edited[line]) segment[0] += padding;
    return [...segments, ...edited[line]];
  });
  putInline(found, lines, edits);
}
