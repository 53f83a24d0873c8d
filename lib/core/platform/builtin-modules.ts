// Node's own modules, as far as they have been loaded. There are none where the runtime does not tell.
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

/** `fs.promises` is a getter that loads `internal/fs/promises`, and not the public module of that name. */
const LOADED = /^NativeModule (?:internal\/(?=\w+\/promises$))?((\w+)(?:\/(\w+))?)$/;

const allExports: object[] = [];
const names = new NativeWeakMap<object, string>();
let entriesSeen = 0;

function hasNoClass(object: object): boolean {
  const Class = peek(object, 'constructor');
  return !isObject(Class) || peek(Class, 'name') === 'Object';
}

/** A module's plain objects and functions are named after it, as `util.types` is. A class has its own name. */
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
