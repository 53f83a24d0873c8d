// Apart, so that it is loaded only for a pattern that is more than a path.
import path from 'node:path';
import picomatch from 'picomatch';

/** The folders that a glob starts with, and a test for the rest of a path. */
export function readGlob(pattern: string): { base: string; matches: (rest: string) => boolean } {
  const { base, glob } = picomatch.scan(pattern.replaceAll(path.sep, '/'), { unescape: true });
  return { base, matches: glob ? picomatch(glob, { dot: true }) : () => true };
}
