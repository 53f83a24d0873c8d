// Splits a pattern into the folder that it starts with and a test for the rest of a path.
import path from 'node:path';
import picomatch from 'picomatch';
import { exists } from './builtins';

export interface Glob {
  /** An absolute path. It is a file or a folder, and may not exist. */
  readonly base: string;
  /** How many folders below `base` a match can be. */
  readonly depth: number;
  matches(rest: string): boolean;
}

const MAY_BE_GLOB = /[*?[{(]/;

export const ignoresCase = (): boolean => ['win32', 'darwin'].includes(process.platform);

export const everythingUnder = (base: string): Glob => ({
  base,
  depth: Infinity,
  matches: () => true,
});

/** A name such as `(shop)` or `[id].js` is taken literally where there is such a folder or file. */
export function readGlob(pattern: string, cwd: string): Glob {
  if (!MAY_BE_GLOB.test(pattern)) return everythingUnder(path.resolve(cwd, pattern));
  // The root, such as `C:\` or `\\server\share\`, is kept whole and not split into folder names.
  const { root } = path.parse(pattern);
  const parts = pattern.slice(root.length).replaceAll(path.sep, '/').split('/');
  const pathOf = (count: number): string =>
    path.resolve(cwd, root, parts.slice(0, count).join('/'));
  let literal = 0;
  while (literal < parts.length && exists(pathOf(literal + 1))) literal++;
  const { base, glob } = picomatch.scan(parts.slice(literal).join('/'), { unescape: true });
  const folder = path.resolve(pathOf(literal), base);
  if (!glob) return everythingUnder(folder);
  return {
    base: folder,
    depth: glob.includes('**') ? Infinity : glob.split('/').length - 1,
    matches: picomatch(glob, { dot: true, nocase: ignoresCase() }),
  };
}
