// Catches the files that are compiled through `node:vm`, as Jest, Vitest and v8-compile-cache do.
// Under Jest each test file loads this package anew, so all copies share one set of patches.
import vm from 'node:vm';
import { isSandboxed, nodeRealm, runInContext } from './builtins';
import { MAY_IMPORT_LATER } from './commonjs';
import { EarlierScripts } from './earlier-scripts';
import { fileNamed } from './file-names';
import { FUNCTION_BODY, type Source } from './types';

/** One copy of the loader. */
export interface Interceptor {
  wants(file: string): boolean;
  /** `realm` is the global object that the file will run in. */
  rewritten(source: Source, realm: object): string;
  /** Notified of a wanted file that runs as a script, and not as a module. */
  ranAsScript(file: string): void;
  /** Notified of a wanted file that runs without being rewritten. */
  missed(file: string, reason: string): void;
}

interface Registry {
  /** The interceptors that were loaded outside any sandbox, newest first. They serve every realm. */
  readonly everywhere: Interceptor[];
  readonly bySandbox: WeakMap<object, Interceptor[]>;
}

interface Options extends vm.BaseOptions {
  identifier?: string;
  context?: vm.Context;
  parsingContext?: vm.Context;
  cachedData?: unknown;
}

type Compilation = [text: string, options: Options | string | undefined];

const REGISTRY = Symbol.for('after-do.vm');

/** The function that Node, Jest 29 or Vitest puts around a file's text. */
const WRAPPER_START =
  /^(?:'use strict';)?\(?(?:\{"[^"]*":)?(?:async ?)?(?:function ?\([\w$, ]*\) ?\{|\([\w$, ]*\) ?=> ?\{\{?)/;
const WRAPPER_END = /\n\}+\)?;?\s*$/;

const REUSED =
  'the test runner compiled it for an earlier test file, and its import() would not work if it were compiled again. Call modules() in a setup file';

function fileIn({ filename, identifier }: Options): string | undefined {
  const name = filename ?? identifier;
  return typeof name === 'string' ? fileNamed(name) : undefined;
}

const realmOf = (context: vm.Context): object => runInContext('globalThis', context) as object;

function unwrap(text: string): [start: string, body: string, end: string] | undefined {
  const start = WRAPPER_START.exec(text)?.[0];
  const end = WRAPPER_END.exec(text.slice(-20))?.[0];
  return start && end ? [start, text.slice(start.length, -end.length), end] : undefined;
}

/** A text without a `format` is a script, which is a module only if it has a wrapper. */
function intercept(
  { everywhere, bySandbox }: Registry,
  compilation: Compilation,
  context: vm.Context | undefined,
  format?: string,
): Compilation {
  const [text, given] = compilation;
  const options = typeof given === 'string' ? { filename: given } : (given ?? {});
  const file = fileIn(options);
  if (!file || typeof text !== 'string' || (context && !vm.isContext(context))) return compilation;
  const realm = context ? realmOf(context) : nodeRealm;
  const wanting = [...(bySandbox.get(realm) ?? []), ...everywhere].filter((one) => one.wants(file));
  if (wanting.length === 0) return compilation;
  const parts = format ? ['', text, ''] : unwrap(text);
  if (!parts) {
    for (const one of wanting) one.ranAsScript(file);
    return compilation;
  }
  const [start, body, end] = parts;
  const offset = [options.lineOffset ?? 0, (options.columnOffset ?? 0) + start.length] as const;
  const result = wanting.reduce(
    (text, one) => one.rewritten({ file, text, format: format ?? FUNCTION_BODY, offset }, realm),
    body,
  );
  if (result === body) return compilation;
  return [start + result + end, { ...options, cachedData: undefined }];
}

function patchFunctions(registry: Registry): void {
  const { compileFunction, runInContext, runInThisContext } = vm;
  vm.compileFunction = (code, parameters, given) => {
    const [text, options] = intercept(
      registry,
      [code, given],
      given?.parsingContext,
      FUNCTION_BODY,
    );
    return compileFunction(text, parameters, options as typeof given);
  };
  vm.runInThisContext = (code, given) =>
    runInThisContext(
      ...(intercept(registry, [code, given], undefined) as [string, vm.ScriptOptions]),
    );
  vm.runInContext = (code, context, given) => {
    const [text, options] = intercept(registry, [code, given], context);
    return runInContext(text, context, options as typeof given);
  };
}

/**
 * Recovers the text and options of a script that was compiled before our patch, if a sandbox wants its file.
 * `wrapper` is the result of running that script.
 */
function recovered(
  { bySandbox }: Registry,
  earlier: EarlierScripts,
  wrapper: unknown,
  context: vm.Context,
): Compilation | undefined {
  if (typeof wrapper !== 'function') return undefined;
  const interceptors = bySandbox.get(realmOf(context));
  if (!interceptors) return undefined;
  const wanting = (options: Options): Interceptor[] => {
    const file = fileIn(options);
    return file ? interceptors.filter((one) => one.wants(file)) : [];
  };
  const script = earlier.find(wrapper, (options) => wanting(options).length > 0);
  if (!script) return undefined;
  const { text, options } = script;
  // The callback that the script was given for `import()` can't be recovered.
  if (!MAY_IMPORT_LATER.test(text)) return [text, options];
  for (const one of wanting(options)) one.missed(fileIn(options)!, REUSED);
  return undefined;
}

/** A script has no realm until it runs, so it is compiled a second time then. */
function patchScript(registry: Registry): void {
  const { Script } = vm;
  const earlier = new EarlierScripts();
  const compilations = new WeakMap<object, Compilation>();
  vm.Script = new Proxy(Script, {
    construct(_, args: Compilation, newTarget) {
      const script = Reflect.construct(Script, args, newTarget) as object;
      compilations.set(script, args);
      return script;
    },
  });
  function scriptFor(script: vm.Script, context?: vm.Context): vm.Script {
    const given = compilations.get(script);
    const changed = given && intercept(registry, given, context);
    return changed === given ? script : new Script(...(changed as [string, vm.ScriptOptions]));
  }
  const { runInContext, runInThisContext } = Script.prototype;
  Script.prototype.runInContext = function (context, options) {
    const run = (): unknown => runInContext.call(scriptFor(this, context), context, options);
    const result = run();
    const compilation = !compilations.has(this) && recovered(registry, earlier, result, context);
    // Only a module's script is safe to run twice, since it does nothing but return its wrapper function.
    if (!compilation || !unwrap(compilation[0])) return result;
    compilations.set(this, compilation);
    return run();
  };
  Script.prototype.runInThisContext = function (options) {
    return runInThisContext.call(scriptFor(this), options);
  };
}

/**
 * Vitest saves `SourceTextModule` before any setup file runs, too early for us to replace the class. So we
 * replace its parent class, which `super(…)` looks up at each call and passes the text to.
 */
function patchModule(registry: Registry): void {
  const { SourceTextModule } = vm;
  if (!SourceTextModule) return; // It needs --experimental-vm-modules.
  const parent = new Proxy(Object.getPrototypeOf(SourceTextModule) as typeof vm.Module, {
    construct(Module, [given]: [Options & { sourceText: string }], newTarget) {
      const compilation: Compilation = [given.sourceText, given];
      const [sourceText, options] = intercept(registry, compilation, given.context, 'module');
      return Reflect.construct(Module, [{ ...(options as Options), sourceText }], newTarget);
    },
  });
  Object.setPrototypeOf(SourceTextModule, parent);
}

function sharedRegistry(): Registry {
  if (!(REGISTRY in vm)) {
    const value: Registry = { everywhere: [], bySandbox: new WeakMap() };
    Object.defineProperty(vm, REGISTRY, { value });
    for (const patch of [patchFunctions, patchScript, patchModule]) patch(value);
    nodeRealm.process.getBuiltinModule('node:module').syncBuiltinESMExports();
  }
  return Reflect.get(vm, REGISTRY) as Registry;
}

export function interceptVm(interceptor: Interceptor): void {
  const { everywhere, bySandbox } = sharedRegistry();
  if (!isSandboxed) everywhere.unshift(interceptor);
  else bySandbox.set(globalThis, [interceptor, ...(bySandbox.get(globalThis) ?? [])]);
}
