// Where a package is, and which packages a file lies in.
import path from 'node:path';
import { exists, readText, realPath } from './builtins';

const { parse } = JSON;

/** The real folder of a package, resolved from `folder`. A workspace package's is outside node_modules. */
export function findPackage(name: string, folder: string): string | undefined {
  const candidate = path.join(folder, 'node_modules', name);
  if (exists(candidate)) return realPath(candidate);
  return path.dirname(folder) === folder ? undefined : findPackage(name, path.dirname(folder));
}

function nameIn(folder: string): unknown {
  const file = path.join(folder, 'package.json');
  try {
    return exists(file) ? (parse(readText(file)) as { name?: unknown }).name : undefined;
  } catch {
    return undefined; // Node will say that it is broken.
  }
}

const known = new Map<string, readonly unknown[]>();

/** The names in the package.json files of `folder` and those above it, up to a node_modules. */
export function packageNamesOf(folder: string): readonly unknown[] {
  const parent = path.dirname(folder);
  if (parent === folder || path.basename(folder) === 'node_modules') return [];
  if (!known.has(folder)) known.set(folder, [nameIn(folder), ...packageNamesOf(parent)]);
  return known.get(folder)!;
}
