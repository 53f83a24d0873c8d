// Catches the files that `require` loads, at `_compile`: compilers such as tsx and ts-node end there.
import Module from 'node:module';
import { usesHooksThread } from './es-modules';
import { withImportsRewritten } from './required-imports';
import type { Rewriting } from './rewriting';
import { isCode, isOwnFile } from './selection';

type Compile = (this: Loading, text: string, file: string, ...rest: unknown[]) => unknown;

interface Loading {
  _compile: Compile;
  load(file: string): unknown;
}

const prototype = Module.prototype as unknown as Loading;

export const MAY_IMPORT_LATER = /\bimport\s*[(/]/;
const MAY_BE_MODULE = /^\s*(?:import|export)\b/m;

export const BYPASSED =
  "another tool compiled it without Node's loader. Load that tool before after-do, turn it off for this file, or leave the file out with a '!' pattern";

export class CommonJs {
  /** The wanted files that are being loaded, each with whether its text has reached the rewriters. */
  readonly loading = new Map<string, boolean>();

  /** `needsHook` is called when a file may go on to load ES modules. */
  constructor(
    private readonly rewriting: Rewriting,
    private readonly needsHook: () => void,
  ) {
    const { _compile: original, load } = prototype;
    const compile = (prototype._compile = this.rewritingFirst(original));
    const { loading } = this;
    prototype.load = function (this: Loading, file) {
      if (!rewriting.wants(file) || !isCode(file)) return load.call(this, file);
      // A tool that patched the method before we did has undone its patch, and ours with it.
      if (prototype._compile === original || isNodes(prototype._compile)) {
        prototype._compile = compile;
      }
      loading.set(file, false);
      try {
        const result = load.call(this, file);
        if (loading.get(file) === false) rewriting.miss(file, BYPASSED);
        return result;
      } finally {
        loading.delete(file);
      }
    };
  }

  private rewritingFirst(compile: Compile): Compile {
    const { rewriting, needsHook } = this;
    return function _compile(text, file, ...rest) {
      if (typeof file !== 'string' || typeof text !== 'string' || isOwnFile(file)) {
        return compile.call(this, text, file, ...rest);
      }
      const format = typeof rest[0] === 'string' ? rest[0] : undefined;
      if (format === 'module' || MAY_IMPORT_LATER.test(text)) needsHook();
      const result = rewriting.rewritten({ file, text, format });
      if (format) rest[0] = result.format;
      const mayBeModule = format ? format.startsWith('module') : MAY_BE_MODULE.test(text);
      if (!usesHooksThread || !mayBeModule) return compile.call(this, result.text, file, ...rest);
      return withImportsRewritten(rewriting, () => compile.call(this, result.text, file, ...rest));
    };
  }
}

function isNodes(compile: Compile): boolean {
  return Function.prototype.toString.call(compile).includes('wrapSafe(');
}
