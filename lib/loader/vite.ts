// Vite's dev server evaluates a project's files itself, out of the loader's reach. A call that is added
// to its evaluator tells which files those are. Vitest has an evaluator of its own, which uses `node:vm`.
import { exists } from './builtins';
import { fileNamed } from './file-names';
import type { Source } from './types';

export const WAY_ROUND_VITE = "Build with 'vite build --ssr --sourcemap', and run the output";
export const EVALUATED_BY_VITE = `Vite's dev server evaluates it itself. ${WAY_ROUND_VITE}`;

const LISTENERS = 'after-do.vite';
const VITE_FILE =
  /vite[\w-]*[\\/](?:dist[\\/])?node[\\/](?:module-runner|chunks[\\/]dep-[\w-]+)\.js$/;

/** Where the evaluation of a file starts, from Vite 6 on and in Vite 5. */
const RUNNER = /async runInlinedModule\(context, code\) \{$/m;
const OLDER_LOADER = /^\s*mod\.ssrModule = ssrModule;$/m;

export const isVitesFile = (file: string): boolean => VITE_FILE.test(file);

/** The call goes at the end of a line, so that no column moves. */
export function withEvaluationsTold(source: Source): Source {
  if (source.text.includes(LISTENERS)) return source;
  const tell = (file: string): string =>
    `globalThis[Symbol.for('${LISTENERS}')]?.forEach((tell) => tell(${file}));`;
  const text = source.text
    .replace(RUNNER, `$&${tell('context.__vite_ssr_import_meta__?.url')}`)
    .replace(OLDER_LOADER, `$&${tell('mod.file')}`);
  return { ...source, text };
}

/** `listener` gets the path of each file that Vite is about to evaluate. */
export function onViteEvaluation(listener: (file: string) => void): void {
  const key = Symbol.for(LISTENERS);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: [] });
  (Reflect.get(globalThis, key) as unknown[]).push((name: unknown) => {
    const file = typeof name === 'string' && fileNamed(name);
    // A virtual module has no file, though it may be given a path.
    if (file && exists(file)) listener(file);
  });
}
