// Looks for references that were copied before a guard came, and so still hold the original function.
import path from 'node:path';
import { readText } from '../loader/builtins';
import { compiledFiles } from '../loader/loaded-files';
import { isOwnFile } from '../loader/selection';
import { MODULE_EXPORTS } from '../rewrite/manifest';
import { isRewritten, rewrittenFiles } from './files';
import type { LoadedFile } from './loaded-file';
import { fileLabel, placeIn } from './names';
import type { ModuleMember } from './references';

// Imports are found by regex: most importers were never parsed, and a false match costs only a warning.
const NAMED_IMPORT =
  /\b(?:im|ex)port\s*(?:[\w$]+\s*,\s*)?(\{[^{}]*\}|\*[^'"\n]*?)\s*from\s*['"](.*?)['"]/g;
const DESTRUCTURING = /(\{[^{}]*\})\s*=\s*(?:await\s+)?(?:require|import)\(\s*['"`](.*?)['"`]/g;
const PICKING = /=\s*require\(\s*(?=['"`].*?['"`]\s*\)(\.[\w$]+)\s*[;,\n])['"`](.*?)['"`]/g;

interface Import {
  /** As in `{ wipe, tidy }`. */
  readonly names: string;
  readonly specifier: string;
  /** An `import` binding, which follows a replaced export of an ES module but not of a CommonJS file. */
  readonly isLive: boolean;
  readonly place: string;
}

function importsIn(file: string): Import[] {
  const text = readText(file);
  // A rewritten file's top-level variables are updated when a function is hooked, so only its `import`
  // statements can hold stale copies.
  const patterns = isRewritten(file) ? [NAMED_IMPORT] : [NAMED_IMPORT, DESTRUCTURING, PICKING];
  return patterns.flatMap((pattern) =>
    [...text.matchAll(pattern)].map(({ 1: names, 2: specifier, index }) => ({
      names,
      specifier,
      isLive: pattern === NAMED_IMPORT,
      get place() {
        return placeIn(file, text.slice(0, index).split('\n').length);
      },
    })),
  );
}

function copies({ names, specifier, isLive }: Import, file: LoadedFile, name: string): boolean {
  const isCommonJs = file.manifest.bindings.some((binding) => binding.name === MODULE_EXPORTS);
  if (isLive && !isCommonJs) return false;
  if (!names.startsWith('*')) return names.split(/[^\w$]+/).includes(name);
  return path.parse(specifier).name === fileLabel(file.path);
}

/** The selected members of `files` that may have been copied, each with the location of one copy. */
export function copiesOf(
  files: readonly LoadedFile[],
  isSelected: (member: ModuleMember) => boolean,
): [ModuleMember, string][] {
  const selected = files.flatMap((file) =>
    file.members.filter(isSelected).map((member) => ({ file, member })),
  );
  if (selected.length === 0) return [];
  const places = new Map<unknown, string>();
  for (const { path: file, manifest } of rewrittenFiles()) {
    for (const [name, place] of manifest.copies) places.set(name, placeIn(file, place));
  }
  const isProjects = (file: string): boolean =>
    isRewritten(file) || !(isOwnFile(file) || file.split(path.sep).includes('node_modules'));
  const imports = compiledFiles().filter(isProjects).flatMap(importsIn);
  return selected.flatMap(({ file, member }): [ModuleMember, string][] => {
    const name = String(member.name);
    const mayBeImported = member.kind === 'function';
    const place =
      places.get(name) ?? (mayBeImported && imports.find((one) => copies(one, file, name))?.place);
    return place ? [[member, place]] : [];
  });
}
