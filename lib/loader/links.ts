// Finds the symbolic links under a folder. Node, Jest and Vitest all load a file under its real path,
// and none of them says which path it was reached through.
import type { Dirent } from 'node:fs';
import path from 'node:path';
import { readdirSync, realPath } from './builtins';

export interface Link {
  /** From the folder that was searched, with slashes. */
  readonly path: string;
  readonly target: string;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return []; // It is a file, or may not be read.
  }
}

/** Goes at most `depth` folders down, and through each link once. */
export function linksUnder(top: string, depth: number, entersPackages: boolean): Link[] {
  const links: Link[] = [];
  const entered = new Set([top]);
  const waiting = [{ folder: top, prefix: '', level: 0 }];
  for (const { folder, prefix, level } of waiting) {
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      if (name === '.git' || (name === 'node_modules' && !entersPackages)) continue;
      let real = path.join(folder, name);
      if (entry.isSymbolicLink()) {
        real = realPath(real);
        // A link to a folder above would make every path endless.
        if ((folder + path.sep).startsWith(path.join(real, path.sep))) continue;
        links.push({ path: prefix + name, target: real });
      } else if (!entry.isDirectory()) {
        continue;
      }
      if (level >= depth || entered.has(real)) continue;
      entered.add(real);
      waiting.push({ folder: real, prefix: `${prefix}${name}/`, level: level + 1 });
    }
  }
  return links;
}
