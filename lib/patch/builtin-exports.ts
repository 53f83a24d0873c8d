// Node copies a built-in module's exports into its ES module, and copies again only when told to.
import { sliceText, weakMapGet, weakMapSet } from '../core/platform/intrinsics';
import { isClassPrototype } from '../core/platform/properties';

interface NodeProcess {
  getBuiltinModule?(id: string): object | undefined;
  moduleLoadList?: readonly string[];
}

const runtime = (globalThis as { process?: NodeProcess }).process;
const getBuiltinModule = runtime?.getBuiltinModule?.bind(runtime);
const LOADED = 'NativeModule ';
const builtinExports = new WeakMap<object, true>();
let modulesSeen = 0;

/** Syncing costs more than a whole registration, so it is worth finding out whether it is needed. */
function mayBeBuiltinExports(holder: object): boolean {
  const loaded = runtime!.moduleLoadList;
  if (!loaded?.length) return true;
  while (modulesSeen < loaded.length) {
    const entry = loaded[modulesSeen++];
    if (sliceText(entry, 0, LOADED.length) !== LOADED) continue;
    const exported = getBuiltinModule!(`node:${sliceText(entry, LOADED.length)}`);
    if (exported) weakMapSet(builtinExports, exported, true);
  }
  return weakMapGet(builtinExports, holder) === true;
}

/** Lets `import { readFile } from 'node:fs'` see a change to `holder`. */
export function syncBuiltinExports(holder: object): void {
  if (!getBuiltinModule || isClassPrototype(holder) || !mayBeBuiltinExports(holder)) return;
  (getBuiltinModule('node:module') as { syncBuiltinESMExports?(): void }).syncBuiltinESMExports?.();
}
