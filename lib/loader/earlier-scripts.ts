// Recovers the `vm.Script`s that were compiled before `node:vm` was patched. Vitest 5's vm pools keep a
// module's script from one test file to the next, and a script tells neither its text nor its file.
import type { Debugger } from 'node:inspector';
import type vm from 'node:vm';
import { runInThisContext } from './builtins';
import { inspecting, scriptIdOf } from './inspector';

export interface EarlierScript {
  readonly options: vm.ScriptOptions;
  /** Absent until somebody wants the file. */
  text?: string;
}

type IsWanted = (options: vm.ScriptOptions) => boolean;

export class EarlierScripts {
  /**
   * Compiled when `node:vm` is patched, so every earlier script has a lower id than this function's script.
   */
  private readonly marker: unknown = runInThisContext('() => {}');
  private limit: number | undefined = undefined;
  private readonly byId = new Map<string, EarlierScript>();

  /** `wrapper` is the function that running a module's script has given. */
  find(wrapper: unknown, isWanted: IsWanted): Required<EarlierScript> | undefined {
    const id = scriptIdOf(wrapper);
    this.limit ??= Number(scriptIdOf(this.marker));
    if (id === undefined || Number(id) > this.limit) return undefined;
    const known = this.byId.get(id);
    if (!known || (known.text === undefined && isWanted(known.options))) this.readAll(isWanted);
    const { options, text } = this.byId.get(id) ?? {};
    return options && text !== undefined && isWanted(options) ? { options, text } : undefined;
  }

  /** Enabling the debugger takes 20 ms and more, so all wanted texts are read in one go. */
  private readAll(isWanted: IsWanted): void {
    inspecting(({ ask, scripts }) => {
      for (const { scriptId, url, startLine, startColumn } of scripts()) {
        if (Number(scriptId) > this.limit!) continue;
        const options = { filename: url, lineOffset: startLine, columnOffset: startColumn };
        const script: EarlierScript = this.byId.get(scriptId) ?? { options };
        this.byId.set(scriptId, script);
        if (!isWanted(options)) continue;
        script.text ??= ask<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', {
          scriptId,
        }).scriptSource;
      }
    });
  }
}
