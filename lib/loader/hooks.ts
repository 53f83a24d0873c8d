// Our hooks for Node's module loader. They rewrite ES modules, and CommonJS whose text another loader
// supplied.
import type { LoadFnOutput, LoadHookContext } from 'node:module';
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { TextDecoder } from 'node:util';
import { readText } from './builtins';
import { fileAtUrl } from './file-names';
import type { Rewriting } from './rewriting';

type Eventually<T> = T | Promise<T>;

/** Synchronous or not, as `next` is. */
export type Hook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Eventually<Output>,
) => Eventually<Output>;

/** What the hooks need when they run synchronously on the program's thread, not on the hooks thread. */
export interface InThread {
  /** Whether `require` is loading this file, and so will bring it to `_compile`. */
  isRequiring(file: string): boolean;
  /** Called when the `resolve` hook is first needed. Until then it would only slow `require` down. */
  needsResolve(): void;
}

/** Our hook may be in the chain several times, and only the outermost sees the final source. */
const IS_CLAIMED = `isClaimedBy ${__dirname}`;

const decoder = new TextDecoder();

function after<T extends object>(value: Eventually<T>, change: (value: T) => T): Eventually<T> {
  return 'then' in value ? (value as Promise<T>).then(change) : change(value as T);
}

export class Hooks {
  /**
   * The CommonJS files that Node compiles without `require`: those whose text an asynchronous loader
   * has supplied, as tsx does, and all that these require in turn.
   */
  private readonly bypassingRequire = new Set<string | undefined>();

  constructor(
    private readonly rewriting: Rewriting,
    private readonly inThread?: InThread,
  ) {}

  readonly resolve: Hook<ResolveHookContext, ResolveFnOutput> = (specifier, context, next) => {
    const isRequired =
      specifier.startsWith('file:') && this.bypassingRequire.has(context.parentURL);
    if (!isRequired) return next(specifier, context);
    return after(next(specifier, context), (resolved) => {
      this.bypassingRequire.add(resolved.url);
      return resolved;
    });
  };

  readonly load: Hook<LoadHookContext, LoadFnOutput> = (url, context, next) => {
    const file = IS_CLAIMED in context ? undefined : fileAtUrl(url);
    if (file === undefined || this.inThread?.isRequiring(file)) return next(url, context);
    const loaded = next(url, { ...context, [IS_CLAIMED]: true });
    return after(loaded, (result) => this.rewritten(url, file, result));
  };

  private rewritten(url: string, file: string, loaded: LoadFnOutput): LoadFnOutput {
    const format = loaded.format ?? '';
    if (format.startsWith('commonjs') && this.isSupplied(loaded)) this.noteSupplied(url);
    if (!/^(?:module|commonjs)/.test(format) || !this.rewriting.wants(file)) return loaded;
    const source = loaded.source ?? (this.bypassingRequire.has(url) ? readText(file) : undefined);
    if (source === undefined) return loaded;
    const text = typeof source === 'string' ? source : decoder.decode(source);
    // Node passes unchanged CommonJS to `require`, where `_compile` rewrites it. If we changed the source
    // here, Node would compile the file itself, with a more limited `require`.
    const isLeftToRequire = format === 'commonjs' && !this.bypassingRequire.has(url);
    if (isLeftToRequire && readText(file).trimStart() === text.trimStart()) return loaded;
    const result = this.rewriting.rewritten({ file, text, format });
    if (result.text === text) return loaded;
    return { ...loaded, source: result.text, format: result.format as LoadFnOutput['format'] };
  }

  /**
   * Whether an asynchronous loader supplied the source. In a synchronous hook, source that Node read itself
   * is a Buffer, and source from the hooks thread never is.
   */
  private isSupplied({ source }: LoadFnOutput): boolean {
    return source != null && !(this.inThread && Buffer.isBuffer(source));
  }

  private noteSupplied(url: string): void {
    if (this.bypassingRequire.size === 0) this.inThread?.needsResolve();
    this.bypassingRequire.add(url);
  }
}
