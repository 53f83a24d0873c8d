// What an object's prototypes add to it.
import { inspect, types } from 'node:util';
import { nameOf } from '../core/errors/naming';
import { ALIAS_PREFIX } from '../core/members/members';
import { isNative } from '../core/platform/functions';
import type { Key } from '../core/platform/intrinsics';
import { isClassPrototype } from '../core/platform/properties';
import { summariser, type Summary } from './well-known';

const INSPECT = inspect.custom;

/** The methods by which an object can show a logger something other than its properties. */
export const SERIALISERS: readonly Key[] = ['toJSON', INSPECT];

export const isSerialiser = (key: unknown): boolean => key === 'toJSON' || key === INSPECT;

export interface Heritage {
  readonly hasProxy: boolean;
  readonly isError: boolean;
  /** It inherits from a built-in class other than `Object`. */
  readonly isBuiltIn: boolean;
  /** It has a getter, a serialiser or internal slots, and so contents that a search can't see. */
  readonly hides: boolean;
  /** Inherited data, which a logger may read as it does the object's own. */
  readonly dataKeys: readonly Key[];
  readonly getterKeys: readonly Key[];
  readonly summarise: ((value: object) => Summary) | undefined;
}

const NOTHING: Heritage = {
  hasProxy: false,
  isError: false,
  isBuiltIn: false,
  hides: false,
  dataKeys: [],
  getterKeys: [],
  summarise: undefined,
};

/** Built-in classes, of any realm, whose instances can be searched in full. */
const SEARCHABLE =
  /^(?:Object|Array|Map|Set|Date|RegExp|\w*(?:Function|Error)|TypedArray|\w+\d\w*Array)$/;

const heritages = new WeakMap<object, Heritage>();
/** The last heritage read from each prototype that belongs to no class. It may be out of date. */
const changeable = new WeakMap<object, Heritage>();

function isBuiltIn(prototype: object): boolean {
  if (prototype === Buffer.prototype) return true;
  if (!Object.hasOwn(prototype, 'constructor') || !isClassPrototype(prototype)) return false;
  return isNative(prototype.constructor);
}

function addTo(inherited: Heritage, prototype: object): Heritage {
  const summarise = (isClassPrototype(prototype) && summariser(prototype)) || inherited.summarise;
  if (isBuiltIn(prototype)) {
    const name = nameOf(prototype.constructor);
    const isSearchable = prototype === Buffer.prototype || SEARCHABLE.test(name);
    const isError = inherited.isError || name === 'Error';
    const hides = inherited.hides || !isSearchable;
    return { ...inherited, isError, isBuiltIn: name !== 'Object', summarise, hides };
  }
  const dataKeys = new Set(inherited.dataKeys);
  const getterKeys = new Set(inherited.getterKeys);
  let hasSlots = false;
  for (const key of Reflect.ownKeys(prototype)) {
    if (typeof key === 'string' && key.startsWith(ALIAS_PREFIX)) continue;
    const { get, value } = Reflect.getOwnPropertyDescriptor(prototype, key)!;
    if (get) getterKeys.add(key);
    else if (value !== undefined && typeof value !== 'function') dataKeys.add(key);
    // The built-in iterators have no class to tell them by.
    else if (key === 'next' && value) hasSlots = isNative(value);
  }
  const hides = inherited.hides || hasSlots || getterKeys.size > 0;
  return { ...inherited, hides, summarise, dataKeys: [...dataKeys], getterKeys: [...getterKeys] };
}

function rememberedHeritage(prototype: object | null): Heritage {
  if (prototype === null || prototype === Object.prototype) return NOTHING;
  const known = heritages.get(prototype);
  if (known) return known;
  if (types.isProxy(prototype)) return { ...NOTHING, hasProxy: true };
  const inherited = rememberedHeritage(Object.getPrototypeOf(prototype));
  if (inherited.hasProxy) return inherited;
  const heritage = addTo(inherited, prototype);
  // A prototype without a class is likely to be data, such as defaults, and so may change.
  (isClassPrototype(prototype) ? heritages : changeable).set(prototype, heritage);
  return heritage;
}

let ofLists: Heritage | undefined;

function hasSerialiser(prototype: object | null): boolean {
  if (prototype === null || !('toJSON' in prototype || INSPECT in prototype)) return false;
  for (let owner = prototype; owner; owner = Object.getPrototypeOf(owner)) {
    const hasOne = SERIALISERS.some((key) => Object.hasOwn(owner, key));
    if (hasOne && (owner === Object.prototype || !isBuiltIn(owner))) return true;
  }
  return false;
}

/**
 * What an object inherits from `prototype`. Without `isForLogger` a stale answer will do, since only the
 * object's kind is needed, and the kind does not change.
 */
export function heritageFrom(prototype: object | null, isForLogger: boolean): Heritage {
  if (prototype === null || prototype === Object.prototype) return NOTHING;
  const isPlainList =
    prototype === Array.prototype && !('toJSON' in prototype || INSPECT in prototype);
  if (isPlainList) return (ofLists ??= rememberedHeritage(prototype));
  if (!isForLogger)
    return heritages.get(prototype) ?? changeable.get(prototype) ?? rememberedHeritage(prototype);
  const heritage = rememberedHeritage(prototype);
  if (heritage.hides || heritage.hasProxy) return heritage;
  // Looked for each time, as a serialiser is often added to a class afterwards.
  return hasSerialiser(prototype) ? { ...heritage, hides: true } : heritage;
}
