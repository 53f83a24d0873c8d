// Rewrites the files that are wanted, on whichever thread Node loads them.
import fs from 'node:fs';
import type { LoadFnOutput, LoadHookContext } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Source } from './manifest';
import type { Selection } from './selection';

type Context = LoadHookContext & { [IS_CLAIMED]?: boolean };
type Loaded = LoadFnOutput | Promise<LoadFnOutput>;

/** Our hook may be in the chain several times, and only the outermost sees the final source. */
const IS_CLAIMED = 'isClaimedByAfterDo';

export class Rewriter {
  readonly selections: Selection[] = [];
  /** Kept, since tests empty the cache of `require`. */
  private rewriting: typeof import('../rewrite') | undefined = undefined;

  constructor(
    /** The name of the global function that rewritten files call. */
    readonly entry: string,
    private readonly onFailure: (file: string, reason: string) => void,
  ) {}

  /** Gives `source` itself if it is not wanted or can't be parsed. */
  rewritten(source: Source): Source {
    const { file, text } = source;
    if (!this.wants(file) || text.includes(`=${this.entry}({`)) return source;
    try {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- the parser is large, and often not needed
      this.rewriting ??= require('../rewrite') as typeof import('../rewrite');
      return this.rewriting.rewrite(source, this.entry);
    } catch (error) {
      this.onFailure(file, String((error as Error)?.message ?? error).split('\n')[0]);
      return source;
    }
  }

  /** Node's `load` hook, of either kind. What `require` loads is rewritten later, when it is compiled. */
  load(url: string, context: Context, next: (url: string, context: Context) => Loaded): Loaded {
    const isRequired = [...(context.conditions ?? [])].includes('require');
    const claim = `${IS_CLAIMED}${this.entry}` as typeof IS_CLAIMED;
    if (context[claim] || isRequired || !url.startsWith('file:')) return next(url, context);
    const file = fileURLToPath(url);
    if (!this.wants(file)) return next(url, context);
    const loaded = next(url, { ...context, [claim]: true });
    if ('then' in loaded) return loaded.then((result) => this.changed(file, result));
    return this.changed(file, loaded, true);
  }

  private wants(file: string): boolean {
    return this.selections.some((selection) => selection.has(file));
  }

  private changed(file: string, loaded: LoadFnOutput, isSynchronous = false): LoadFnOutput {
    const { format, source } = loaded;
    if (source == null || !/^(?:module|commonjs)/.test(format ?? '')) return loaded;
    const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
    // Node hands such a file to `require`, but would compile a changed one in a poorer way of its own.
    if (isSynchronous && format === 'commonjs' && isAsOnDisk(file, text)) return loaded;
    const result = this.rewritten({ file, text, format: format! });
    if (result.text === text) return loaded;
    return { ...loaded, source: result.text, format: result.format as LoadFnOutput['format'] };
  }
}

function isAsOnDisk(file: string, text: string): boolean {
  return fs.existsSync(file) && fs.readFileSync(file, 'utf8').trimStart() === text.trimStart();
}
