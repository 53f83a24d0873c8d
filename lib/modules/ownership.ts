// Which functions a file owns. `modules()` hooks a function in the file that owns it, and nowhere else.
//
// The rule: a file owns the functions that are written in it, recognized by a fingerprint of their text.
//
// It also owns "made" functions, which a call returned, as in `export const get = cached(load)` or a method
// that a decorator has replaced, since users think of these as the file's functions. A made function is owned
// - in a variable, if the variable is exported or the call involved one of the file's functions. Otherwise
//   every `const log = debug('app')` would be hooked;
// - in a property, if the top level assigns the property a call's result, or if the holder is one of the
//   file's classes or an object that a call returned.
//
// The exceptions:
// - An import is never owned, wherever it is put: a wrapper would differ from the function's export.
// - A made function with more than a few methods, or with a prototype of its own, is an object that
//   happens to be callable, such as an Express app. Replacing it would split its state. A class's
//   instance methods are never treated as such objects.
// - A native function has no file, unless a call made it for a variable or a named key, as `bind` does.
// - A callback that an unexported variable got back from a call, as in `const off = on(() => {})`, is
//   known to the callee by its identity, so a wrapper could not be passed to `removeListener`.
// - What compilers add is not the user's. rewrite/helpers.ts lists their helpers.
//
// rewrite/origins.ts reads the evidence for all this from the file's text.
import { types } from 'node:util';
import { ownValues } from '../core/members/method-names';
import { isNative } from '../core/platform/functions';
import {
  type Callable,
  getPrototypeOf,
  isObject,
  type Key,
  sourceText,
} from '../core/platform/intrinsics';
import { isClassPrototype, peek } from '../core/platform/properties';
import { unwrapped } from '../patch/layer';
import { type BindingFacts, fingerprint, type Manifest, type Origin } from '../rewrite/manifest';

/** What a property's holder is to the file. */
export type HolderRole = 'prototype' | 'own class or made object' | 'other';

/**
 * The most methods that a plain function may have. A debounced one has `cancel`, `flush` and perhaps one
 * more.
 */
const MOST_HELPERS = 3;

export const fingerprintOf = (fn: Callable): number => fingerprint(sourceText(fn));

/** `Function.prototype` of any realm, or the prototype of its async or generator functions. */
function isKindOfFunction(prototype: object | null): boolean {
  if (prototype === null || types.isProxy(prototype) || !isClassPrototype(prototype)) return false;
  return isNative(prototype.constructor) && /Function$/.test(prototype.constructor.name);
}

export function isCallableObject(fn: Callable): boolean {
  const helpers = ownValues(fn).filter(([, value]) => typeof value === 'function');
  return helpers.length > MOST_HELPERS || !isKindOfFunction(getPrototypeOf(fn));
}

function valuesIn(holder: unknown): object[] {
  if (!isObject(holder) || types.isProxy(holder) || ArrayBuffer.isView(holder)) return [];
  try {
    return ownValues(holder)
      .map(([, value]) => unwrapped(value))
      .filter(isObject);
  } catch {
    return []; // A module in a cycle, which has yet to run.
  }
}

const exportedFunctions = new WeakMap<object, WeakSet<object>>();

/** The functions of an imported value: itself, its properties, and the members of its classes. */
function functionsOf(imported: object): WeakSet<object> {
  if (!exportedFunctions.has(imported)) {
    const parts = [unwrapped(imported), ...valuesIn(imported)];
    const members = parts
      .filter((part) => typeof part === 'function' && !types.isProxy(part))
      .flatMap((fn) => [...valuesIn(fn), ...valuesIn(peek(fn, 'prototype'))]);
    exportedFunctions.set(imported, new WeakSet([...parts, ...members]));
  }
  return exportedFunctions.get(imported)!;
}

export class Ownership {
  private readonly fingerprints: ReadonlySet<number>;
  private readonly keys: ReadonlyMap<Key, Origin>;
  private readonly importedKeys: ReadonlySet<Key>;

  /** `imports` gives the values that the file has imported so far. */
  constructor(
    manifest: Manifest,
    private readonly imports: () => readonly unknown[],
  ) {
    this.fingerprints = new Set(manifest.fingerprints);
    this.keys = new Map(manifest.keys);
    this.importedKeys = new Set(manifest.importedKeys);
  }

  originOfKey(key: Key): Origin | undefined {
    return this.keys.get(key);
  }

  isWrittenHere(fn: Callable): boolean {
    return this.fingerprints.has(fingerprintOf(fn));
  }

  ownsVariable(fn: Callable, facts: BindingFacts, isExported: boolean): boolean {
    const { origin, callbackFingerprints } = facts;
    if (isNative(fn) && origin !== 'made') return false;
    if (!isExported && callbackFingerprints?.includes(fingerprintOf(fn))) return false;
    if ((origin !== 'borrowed' || isExported) && this.isWrittenHere(fn)) return true;
    if (origin === 'borrowed' || this.isImported(fn)) return false;
    return origin === 'written' || !isCallableObject(fn);
  }

  ownsProperty(fn: Callable, key: Key, role: HolderRole): boolean {
    // An import may have the same text as one of the file's functions, as `() => {}` often does.
    if (this.isWrittenHere(fn)) return !(this.importedKeys.has(key) && this.isImported(fn));
    if (role === 'other' ? !this.keys.has(key) : isNative(fn)) return false;
    if (this.importedKeys.has(key) || this.isImported(fn)) return false;
    return role === 'prototype' || !isCallableObject(fn);
  }

  isImported(fn: object): boolean {
    return this.imports().some((value) => isObject(value) && functionsOf(value).has(fn));
  }
}
