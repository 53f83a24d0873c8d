// Lists and names the built-in modules that Node has loaded. Without `process.moduleLoadList` and
// `process.getBuiltinModule`, the list is empty.
import { isCapitalized } from './functions';
import {
  execute,
  getOwnPropertyDescriptor,
  isObject,
  NativeWeakMap,
  ownKeys,
  weakMapGet,
  weakMapSet,
} from './intrinsics';
import { each, push } from './lists';
import { peek } from './properties';

interface NodeProcess {
  getBuiltinModule?(id: string): object | undefined;
  moduleLoadList?: readonly string[];
}

const runtime = (globalThis as { process?: NodeProcess }).process;
export const getBuiltinModule = runtime?.getBuiltinModule?.bind(runtime);

/**
 * Matches a public module's entry in `process.moduleLoadList`. `internal/fs/promises` counts as
 * `fs/promises`, since the `fs.promises` getter loads only the internal module.
 */
const LOADED = /^NativeModule (?:internal\/(?=\w+\/promises$))?((\w+)(?:\/(\w+))?)$/;

const allExports: object[] = [];
const names = new NativeWeakMap<object, string>();
let entriesSeen = 0;

function hasNoClass(object: object): boolean {
  const Class = peek(object, 'constructor');
  return !isObject(Class) || peek(Class, 'name') === 'Object';
}

/** Names a module's exported functions and plain objects, such as `util.types`. Classes keep their names. */
function nameParts(exported: object, name: string): void {
  each(ownKeys(exported), (key) => {
    const value: unknown = getOwnPropertyDescriptor(exported, key)?.value;
    if (typeof key !== 'string' || !isObject(value) || weakMapGet(names, value)) return;
    const isPart = typeof value === 'function' ? !isCapitalized(key) : hasNoClass(value);
    if (isPart) weakMapSet(names, value, `${name}.${key}`);
  });
}

/** The exports of each module that has been loaded. */
export function loadedBuiltins(): readonly object[] {
  const entries = (getBuiltinModule && runtime!.moduleLoadList) ?? [];
  while (entriesSeen < entries.length) {
    const id = execute(LOADED, entries[entriesSeen++]);
    const exported = id && getBuiltinModule!(`node:${id[1]}`);
    if (!exported) continue;
    push(allExports, exported);
    // `path/posix` may be `path` itself.
    if (weakMapGet(names, exported)) continue;
    const name = id[3] ? `${id[2]}.${id[3]}` : id[2];
    weakMapSet(names, exported, name);
    nameParts(exported, name);
  }
  return allExports;
}

/** `fs` or `fs.promises`, if the object is one of the modules or a part of one. */
export function builtinName(object: object): string | undefined {
  loadedBuiltins();
  return weakMapGet(names, object);
}
