// Looks for references that were copied before a guard came, and so still hold the original function.
import { createRequire } from 'node:module';
import path from 'node:path';
import { compiledFiles } from '../loader/loaded-files';
import { isOwnFile } from '../loader/selection';
import { MODULE_EXPORTS } from '../rewrite/manifest';
import { isRewritten, rewrittenFiles } from './files';
import { type Import, importsIn } from './imports';
import type { LoadedFile } from './loaded-file';
import { fileLabel, placeIn } from './names';
import type { ModuleMember } from './references';

/** Goes by the file's name where `require` can't resolve the specifier, as with a bundler's alias. */
function leadsTo({ importer, specifier }: Import, file: LoadedFile): boolean {
  try {
    return createRequire(importer).resolve(specifier) === file.path;
  } catch {
    return path.parse(specifier).name === fileLabel(file.path);
  }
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
  const exporters = new Map<unknown, LoadedFile[]>();
  for (const file of rewrittenFiles()) {
    for (const [name, place] of file.manifest.copies) places.set(name, placeIn(file.path, place));
    const value = file.moduleExports();
    if (typeof value === 'function') exporters.set(value, [...(exporters.get(value) ?? []), file]);
  }
  const isProjects = (file: string): boolean =>
    isRewritten(file) || !(isOwnFile(file) || file.split(path.sep).includes('node_modules'));
  const imports = compiledFiles().filter(isProjects).flatMap(importsIn);
  return selected.flatMap(({ file, member }): [ModuleMember, string][] => {
    const name = String(member.name);
    const mayBeImported = member.kind === 'function';
    const wholeFiles = exporters.get(member.references?.original) ?? [];
    const isCopy = (one: Import): boolean =>
      one.names === MODULE_EXPORTS
        ? wholeFiles.some((whole) => leadsTo(one, whole))
        : copies(one, file, name);
    const place = places.get(name) ?? (mayBeImported && imports.find(isCopy)?.place);
    return place ? [[member, place]] : [];
  });
}
