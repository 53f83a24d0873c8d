// The exports of Node's built-in modules. Their ES module exports are copies of the CommonJS ones, and are
// updated only by `syncBuiltinESMExports`.
import { getBuiltinModule, loadedBuiltins } from '../core/platform/builtin-modules';
import { isNative } from '../core/platform/functions';
import { getOwnPropertyDescriptor } from '../core/platform/intrinsics';
import { some } from '../core/platform/lists';
import { isClassPrototype, peek, type Properties } from '../core/platform/properties';

/** A class of the language, of the platform or of one of Node's modules. */
export function isBuiltinClass(Class: object): boolean {
  const name = peek(Class, 'name') as string;
  // Unlike a script's own functions, the platform's globals are not enumerable.
  const isGlobal = getOwnPropertyDescriptor(globalThis, name)?.enumerable === false;
  return (
    isNative(Class) ||
    (isGlobal && (globalThis as Properties)[name] === Class) ||
    some(loadedBuiltins(), (exported) => peek(exported, name) === Class)
  );
}

/** Lets `import { readFile } from 'node:fs'` see a change to `holder`. */
export function syncBuiltinExports(holder: object): void {
  if (!getBuiltinModule || isClassPrototype(holder)) return;
  // Syncing costs more than a whole registration, so it is worth finding out whether it is needed.
  const builtins = loadedBuiltins();
  if (builtins.length > 0 && !some(builtins, (exported) => exported === holder)) return;
  (getBuiltinModule('node:module') as { syncBuiltinESMExports?(): void }).syncBuiltinESMExports?.();
}
