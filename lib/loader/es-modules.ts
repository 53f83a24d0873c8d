// Registers our module hooks, and keeps them outermost. Before Node 22.22.3 and 24.11.1 they need a thread.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { threads } from './builtins';
import { Hooks } from './hooks';
import { hasSoundSyncHooks } from './node-version';
import type { Reports, Rewriting } from './rewriting';
import type { LoaderMessage } from './thread';
import type { Plan } from './types';

type Register = (...args: unknown[]) => unknown;

const registers = Module as unknown as Record<'register' | 'registerHooks', Register>;

export const usesHooksThread = !hasSoundSyncHooks(process.versions.node);

/** Node runs each preload on its hooks thread as well, where there is nothing to do. */
export function isHooksThread(): boolean {
  const { isMainThread, parentPort, isInternalThread } = threads() as ReturnType<typeof threads> & {
    isInternalThread?: boolean;
  };
  return isInternalThread ?? (!isMainThread && !parentPort);
}

export class EsModules {
  isRegistered = false;
  private readonly name = usesHooksThread ? 'register' : 'registerHooks';
  private readonly nodesRegister = registers[this.name].bind(Module);
  private readonly hooks: Hooks;
  private readonly plans: Plan[] = [];
  private port: MessagePort | undefined = undefined;

  constructor(
    rewriting: Rewriting,
    private readonly reports: Reports,
    isRequiring: (file: string) => boolean,
  ) {
    const needsResolve = (): void => void this.nodesRegister({ resolve: this.hooks.resolve });
    this.hooks = new Hooks(rewriting, { isRequiring, needsResolve });
    // The hook registered last is outermost. Ours registers again after each other hook, to see its output.
    registers[this.name] = (...args) => {
      const result = this.nodesRegister(...args);
      this.register();
      return result;
    };
    Module.syncBuiltinESMExports();
  }

  add(plan: Plan): void {
    this.plans.push(plan);
    this.port?.postMessage(plan);
  }

  /** Takes in what the hooks thread has reported so far. */
  receiveReports(): void {
    for (let next; this.port && (next = threads().receiveMessageOnPort(this.port));) {
      this.receive(next.message as LoaderMessage);
    }
  }

  register(): void {
    this.isRegistered = true;
    if (!usesHooksThread) return void this.nodesRegister({ load: this.hooks.load });
    const url = pathToFileURL(path.join(__dirname, '../loader/thread.js'));
    if (this.port) return void this.nodesRegister(url);
    const { port1, port2 } = new (threads().MessageChannel)();
    this.port = port1;
    for (const plan of this.plans) port1.postMessage(plan);
    port1.on('message', (report: LoaderMessage) => this.receive(report)).unref();
    process.on('exit', () => this.receiveReports());
    this.nodesRegister(url, { data: port2, transferList: [port2] });
  }

  private receive([name, ...args]: LoaderMessage): void {
    Reflect.apply(this.reports[name], this.reports, args);
  }
}
