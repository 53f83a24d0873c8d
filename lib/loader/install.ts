// Gets between Node and the files that it loads. It loads little, as every traced process starts with it.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import type { Manifest, Notify } from './manifest';
import { hasSoundSyncHooks } from './node-version';
import { Rewriter } from './rewriter';
import { isOwnFile, type Selection } from './selection';
import type { ThreadData } from './thread';

/** Who hears of the files. */
export interface Listener {
  started(manifest: Manifest): Notify;
  unparsed(file: string, reason: string): void;
}

interface Internals {
  prototype: { _compile(text: string, file: string, format?: string, ...rest: unknown[]): unknown };
  register(url: URL, options?: object): unknown;
  registerHooks(hooks: object): unknown;
}

const internals = Module as unknown as Internals;
const threads = (): typeof import('node:worker_threads') =>
  process.getBuiltinModule('node:worker_threads');

const MAY_IMPORT = /\bimport\s*[(/]/;

/** Node runs each preload on its hooks thread as well, where there is nothing to do. */
export function isHooksThread(): boolean {
  const { isMainThread, parentPort, isInternalThread } = threads() as ReturnType<typeof threads> & {
    isInternalThread?: boolean;
  };
  return isInternalThread ?? (!isMainThread && !parentPort);
}

class Loader {
  private readonly rewriter: Rewriter;
  private readonly isSynchronous = hasSoundSyncHooks(process.versions.node);
  private readonly register = internals[this.isSynchronous ? 'registerHooks' : 'register'];
  private hasLoadHook = false;
  private port: MessagePort | undefined = undefined;

  constructor(private readonly listener: () => Listener) {
    let entry = '__afterDo';
    while (entry in globalThis) entry += '_'; // A second copy of this package has it.
    this.rewriter = new Rewriter(entry, (file, reason) => listener().unparsed(file, reason));
    const value = (manifest: Manifest): Notify => {
      this.receiveFailures();
      return listener().started(manifest);
    };
    Object.defineProperty(globalThis, entry, { value, configurable: true });
    this.patchCompile();
    this.stayOutermost();
  }

  add(selection: Selection): void {
    this.rewriter.selections.push(selection);
    this.port?.postMessage(selection.given);
  }

  /** On older versions the hook takes a thread, which takes as long to start as Node does. */
  addLoadHook(mayWait = false): void {
    if (this.hasLoadHook) return;
    if (mayWait && !this.isSynchronous) {
      // A CommonJS entry has run by then, and the loading of an ES module has yet to begin.
      queueMicrotask(() => process.mainModule?.loaded || this.addLoadHook());
    } else {
      this.registerLoadHook();
    }
  }

  receiveFailures(): void {
    for (let next; this.port && (next = threads().receiveMessageOnPort(this.port));) {
      this.listener().unparsed(...(next.message as [string, string]));
    }
  }

  private registerLoadHook(): void {
    const { rewriter } = this;
    const register = this.register.bind(Module) as (...args: unknown[]) => unknown;
    this.hasLoadHook = true;
    if (this.isSynchronous) return void register({ load: rewriter.load.bind(rewriter) });
    const url = pathToFileURL(path.join(__dirname, '../loader/thread.js'));
    if (this.port) return void register(url);
    const { port1, port2 } = new (threads().MessageChannel)();
    this.port = port1;
    for (const { given } of rewriter.selections) port1.postMessage(given);
    port1
      .on('message', (failure: [string, string]) => this.listener().unparsed(...failure))
      .unref();
    process.on('exit', () => this.receiveFailures());
    const data: ThreadData = { entry: rewriter.entry, port: port2 };
    register(url, { data, transferList: [port2] });
  }

  /** Compilers such as tsx and ts-node hand their output to this method. */
  private patchCompile(): void {
    const { _compile: original } = internals.prototype;
    const prepare = (file: string, text: string, format?: string): [string, string, string?] => {
      if (!this.hasLoadHook && (format === 'module' || MAY_IMPORT.test(text))) this.addLoadHook();
      const result = this.rewriter.rewritten({ file, text, format });
      return [result.text, file, result.format];
    };
    internals.prototype._compile = function _compile(text, file, format, ...rest) {
      if (typeof file !== 'string' || typeof text !== 'string' || isOwnFile(file)) {
        return original.call(this, text, file, format, ...rest);
      }
      return original.call(this, ...prepare(file, text, format), ...rest);
    };
  }

  /** A hook that is registered later runs first, and so would give us its input in place of its output. */
  private stayOutermost(): void {
    const name = this.isSynchronous ? 'registerHooks' : 'register';
    const registerBeforeUs = (...args: unknown[]): unknown => {
      const result: unknown = Reflect.apply(this.register, Module, args);
      this.registerLoadHook();
      return result;
    };
    internals[name] = registerBeforeUs;
    Module.syncBuiltinESMExports();
  }
}

let loader: Loader | undefined;

/**
 * Rewrites the selected files from now on. `listener` is first asked for when one of them loads.
 * `isFirst` says that none of the program has been loaded yet.
 */
export function rewriteSelected(
  selection: Selection,
  listener: () => Listener,
  isFirst = false,
): void {
  loader ??= new Loader(listener);
  loader.add(selection);
  loader.addLoadHook(isFirst);
}
