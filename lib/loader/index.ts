// Gets between Node, Jest or Vitest and the files that they load, and hands each wanted text to a
// rewriter. It loads little, as every traced process starts with it.
import { isSandboxed, nodeRealm } from './builtins';
import { BYPASSED, CommonJs } from './commonjs';
import { EsModules, usesHooksThread } from './es-modules';
import { type Reports, Rewriting } from './rewriting';
import type { Selection } from './selection';
import type { Client } from './types';
import { EVALUATED_BY_VITE, onViteEvaluation } from './vite';
import { interceptVm } from './vm';

class Loader {
  private readonly clients: Client[] = [];
  private readonly delivered = new Set<string>();
  private readonly rewriting: Rewriting;
  /** Both are absent in a sandbox, whose files Node does not load. */
  private readonly commonJs: CommonJs | undefined;
  private readonly esModules: EsModules | undefined;

  constructor() {
    const reports: Reports = {
      delivered: (file) => {
        this.delivered.add(file);
        if (this.commonJs?.loading.has(file)) this.commonJs.loading.set(file, true);
      },
      failed: (plan, file, reason) => this.clients[plan].missed(file, reason),
    };
    const rewriting = (this.rewriting = new Rewriting(
      reports,
      (plan, work) => this.clients[plan].timed?.(work) ?? work(),
    ));
    interceptVm({
      wants: (file) => rewriting.wants(file),
      ranAsScript: (file) => this.delivered.has(file) || rewriting.miss(file, BYPASSED),
      missed: (file, reason) => rewriting.miss(file, reason),
      rewritten: (source, realm) => {
        for (const client of this.clients) client.expose(realm);
        return rewriting.rewritten(source).text;
      },
    });
    if (isSandboxed) return;
    onViteEvaluation((file) => rewriting.miss(file, EVALUATED_BY_VITE));
    const { loading } = (this.commonJs = new CommonJs(rewriting, () => this.hookEsModules()));
    this.esModules = new EsModules(rewriting, reports, (file) => loading.get(file) === false);
  }

  add(client: Client, selection: Selection): void {
    this.clients.push(client);
    client.expose(globalThis);
    this.rewriting.add(client.plan, selection);
    this.esModules?.add(client.plan);
  }

  hookEsModules(): void {
    if (this.esModules?.isRegistered === false) this.esModules.register();
  }

  wasDelivered(file: string): boolean {
    this.receiveReports();
    return this.delivered.has(file);
  }

  receiveReports(): void {
    this.esModules?.receiveReports();
  }
}

let loader: Loader | undefined;

/**
 * Rewrites the selected files from now on. `isFirst` says that none of the program has been loaded
 * yet, so that a program without ES modules can be spared the hooks thread.
 */
export function rewriteSelected(client: Client, selection: Selection, isFirst = false): void {
  (loader ??= new Loader()).add(client, selection);
  if (!isFirst || !usesHooksThread) return loader.hookEsModules();
  // By this microtask a CommonJS entry file has run, while an ES module entry has not begun to load.
  queueMicrotask(() => process.mainModule?.loaded || loader!.hookEsModules());
}

/** Whether the file's text has been offered to the rewriters. */
export const wasDelivered = (file: string): boolean => loader?.wasDelivered(file) ?? false;

/** Passes on at once the failures that the hooks thread has met. */
export const receiveReports = (): void => loader?.receiveReports();

/** `name`, or a longer one if another copy of this package has taken it. */
export function freeGlobalName(name: string): string {
  return name in globalThis || name in nodeRealm ? freeGlobalName(`${name}_`) : name;
}

/** The permission that Node's permission model denies and the loader needs, as its flag. */
export function missingPermission(): string | undefined {
  const isDenied = usesHooksThread && !isSandboxed && process.permission?.has('worker') === false;
  return isDenied ? '--allow-worker' : undefined;
}
