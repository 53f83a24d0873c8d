// Reads a file's source map, and keeps it true where insertions have moved columns.
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decode, encode } from '@jridgewell/sourcemap-codec';
import type { Shift } from './edits';

export interface SourceMap {
  mappings: string;
  sources: string[];
  sourceRoot?: string;
}

const MARK = 'sourceMappingURL=';

/** Only comments such as `//# debugId=…` and our own last line may follow. Anything else may be a string's. */
const ADDRESS = /^(\S+)(?:\s+\/\/[#@] .*)*\s*(?:\n;\$ad.*)?$/;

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
  return {
    ...map,
    sources: map.sources.map((name) => new URL((sourceRoot ?? '') + name, url).href),
  };
}

/** The map that a text ends with, and where its address stands. Node too passes over a broken one. */
export function findMap(
  text: string,
  file: string,
): { map: SourceMap; start: number; end: number } | undefined {
  const at = text.lastIndexOf(MARK);
  if (at === -1 || !/(?:^|\s|;)\/\/[#@] $/.test(text.slice(Math.max(at - 5, 0), at))) return;
  const start = at + MARK.length;
  const address = ADDRESS.exec(text.slice(start))?.[1];
  if (address === undefined) return undefined;
  try {
    const map = readMap(address, file);
    const isWhole = typeof map.mappings === 'string' && Array.isArray(map.sources);
    return isWhole ? { map, start, end: start + address.length } : undefined;
  } catch {
    return undefined;
  }
}

function shifted(mappings: string, shifts: readonly Shift[]): string {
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
  return encode(lines);
}

export function withShiftedMap(text: string, shifts: readonly Shift[], file: string): string {
  const found = shifts.length > 0 && findMap(text, file);
  if (!found) return text;
  const { map, start, end } = found;
  const json = JSON.stringify({ ...map, mappings: shifted(map.mappings, shifts) });
  const inline = `data:application/json;base64,${Buffer.from(json).toString('base64')}`;
  return text.slice(0, start) + inline + text.slice(end);
}
