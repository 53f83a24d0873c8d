// Which files have been loaded so far, in whatever way.
import { createRequire } from 'node:module';
import vm from 'node:vm';
import { isSandboxed } from './builtins';
import { fileNamed } from './file-names';
import { inspecting } from './inspector';
import { isCode } from './selection';

interface Script {
  readonly file: string;
  readonly isModule: boolean;
  readonly realm: number;
}

export const isUnderVitest = (): boolean => '__vitest_worker__' in globalThis;

/** Node has no list of its ES modules, but V8 has one of all scripts. */
function compiledScripts(): Script[] {
  const events = inspecting((inspector) => inspector.scripts()) ?? [];
  const scripts = events.map(({ url, isModule = false, executionContextId: realm }) => ({
    file: fileNamed(url) ?? '',
    isModule,
    realm,
  }));
  // Each sandbox compiles its own copy of this file. The latest copy is in the running test file's realm.
  const own = scripts.findLast(({ file }) => file === __filename)?.realm;
  return isSandboxed ? scripts.filter(({ realm }) => realm === own) : scripts;
}

/** Cached until the next microtask: asking the inspector takes 20 ms, and a preload often asks repeatedly. */
let compiled: Script[] | undefined;

const required = (): string[] => Object.keys(createRequire(__filename).cache);

function listed(scripts: readonly Script[]): string[] {
  const files = new Set([...required(), ...scripts.map(({ file }) => file)]);
  return [...files].filter((file) => file !== '' && isCode(file));
}

/** The files that have surely begun to load. */
export function loadedFiles(): string[] {
  // Without `SourceTextModule` a sandbox has only CommonJS, and the inspector would slow each Jest test file.
  if (isSandboxed && !vm.SourceTextModule) return listed([]);
  if (!compiled) queueMicrotask(() => (compiled = undefined));
  compiled ??= compiledScripts();
  // Node also compiles CommonJS ahead of its loading, to learn its format.
  return listed(compiled.filter(({ isModule }) => isModule || isUnderVitest()));
}

/** Every file that V8 has compiled, whichever tool asked for it and whether or not it ran. */
export function compiledFiles(): string[] {
  return listed(compiledScripts());
}
