// Looks inside one object without running any of its code: no getter, proxy trap or iterator.
import { types } from 'node:util';
import { nameOf } from '../core/errors/naming';
import { isNative } from '../core/platform/functions';
import { getOwnPropertyDescriptor, type Key, ownKeys, uncurry } from '../core/platform/intrinsics';
import { NONE, push } from '../core/platform/lists';
import { findDescriptor, peek } from '../core/platform/properties';
import { unwrapped } from '../patch/layer';
import { type Heritage, heritageFrom, isSerialiser } from './heritage';
import type { Secrets } from './secrets';
import { masked } from './text';
import { readKnown } from './well-known';

/** Stands for the value of an accessor, which is never read. */
export const GETTER = Symbol('getter');

export interface Entry {
  /** A property's or a Map's key. */
  readonly key: unknown;
  readonly value: unknown;
  readonly isSecret: boolean;
  /** Not one of the object's own enumerable properties. */
  readonly isHidden: boolean;
}

export type Kind =
  | 'object'
  | 'array'
  | 'map'
  | 'set'
  | 'error'
  | 'function'
  | 'date'
  | 'regexp'
  | 'bytes'
  /** Named values, as in `Headers`. */
  | 'pairs'
  /** Shown only by `View.text`, which is already masked. */
  | 'summary';

export interface Visitor {
  visit(key: unknown, value: unknown, isSecret: boolean): void;
}

export interface View {
  kind: Kind;
  text: string;
  /** What a collection holds. */
  items: readonly Entry[];
  properties: readonly Entry[];
  /** How many entries were read. With a visitor, the entries go to the visitor and both lists stay empty. */
  count: number;
  /** The object has more entries than there was room for. */
  isCut: boolean;
  /** It has contents that a search can't see. */
  hides: boolean;
  readonly heritage: Heritage | undefined;
}

/**
 * How much of an object is read.
 * - `everything`: all that a user's logger could reach, including non-enumerable and inherited data.
 * - `listed`: what our JSON shows, which is items, own enumerable keys and an error's standard fields.
 * - `line`: like `listed`, but without an error's stack or non-enumerable `cause`.
 */
export type Extent = 'everything' | 'listed' | 'line';

/** As in `['Authorization', value]`. */
const NAME_IN_A_LIST = /^[\w .:-]{1,40}$/;
const PARTS_OF_A_FUNCTION: readonly Key[] = ['prototype', 'arguments', 'caller'];
const LONGEST_SUMMARY = 2000;
const PAIR_NAMES = ['name', 'key'];

const typedArray = Object.getPrototypeOf(Uint8Array.prototype);

function isSecretUnder(key: unknown, value: unknown, secrets: Secrets): boolean {
  const name = typeof key === 'symbol' ? key.description : key;
  return typeof name === 'string' && secrets.hides(name, value === GETTER ? undefined : value);
}

// Taken now, since the program may replace them.
const { getOwnPropertyNames, getOwnPropertySymbols, getPrototypeOf, hasOwn, keys } = Object;
const { isProxy } = types;
const { isArray } = Array;

/** Twice as fast as `Reflect.ownKeys`. */
function allKeys(object: object): Key[] {
  const names: Key[] = getOwnPropertyNames(object);
  const symbols = getOwnPropertySymbols(object);
  return symbols.length === 0 ? names : [...names, ...symbols];
}

export const isPlainObject = (value: object): boolean =>
  typeof value === 'object' &&
  !isProxy(value) &&
  getPrototypeOf(value) === Object.prototype &&
  !isArray(value);

export const valueIn = (descriptor: PropertyDescriptor | undefined): unknown =>
  descriptor?.get ? GETTER : descriptor?.value;

const getterOf = uncurry<(object: object, key: number) => unknown>(
  Reflect.get(Object.prototype, '__lookupGetter__'),
);

/**
 * Reads an item without running a getter, three times as fast as through its descriptor. A hole never falls
 * through to `Array.prototype`.
 */
function itemAt(list: readonly unknown[], index: number): unknown {
  if (index in Array.prototype && !hasOwn(list, index)) return undefined;
  return getterOf(list, index) === undefined ? list[index] : GETTER;
}

/** Reads one view, and stops after `room` entries. */
class Reader implements View {
  kind: Kind = 'object';
  text = '';
  items: readonly Entry[] = NONE;
  properties: readonly Entry[] = NONE;
  count = 0;
  isCut = false;
  hides: boolean;

  constructor(
    private readonly object: object,
    readonly heritage: Heritage,
    private readonly secrets: Secrets,
    private room: number,
    readonly extent: Extent,
    private readonly visitor: Visitor | undefined,
  ) {
    this.hides = heritage.hides;
  }

  addList(length: number): void {
    let last: unknown;
    for (let index = 0; index < length && this.takeRoom(); index++) {
      const value = itemAt(this.object as unknown[], index);
      const isSecret = typeof last === 'string' && this.isNameOfSecret(last, value);
      this.items = this.added(this.items, undefined, value, isSecret, false);
      last = isSecret ? undefined : value;
    }
  }

  addEntries(entries: Iterable<readonly [unknown, unknown]>, hasKeys: boolean): void {
    for (const [key, value] of entries) {
      if (!this.takeRoom()) return;
      const isSecret = hasKeys && isSecretUnder(key, value, this.secrets);
      this.items = this.added(this.items, hasKeys ? key : undefined, value, isSecret, false);
    }
  }

  addProperty(key: Key, value: unknown, isHidden: boolean): void {
    const isSecret =
      isSecretUnder(key, value, this.secrets) || (key === 'value' && this.isNamedPair(value));
    if (value === GETTER || isSerialiser(key)) this.hides = true;
    this.properties = this.added(this.properties, key, value, isSecret, isHidden);
  }

  addProperties(isWanted?: (key: Key) => boolean): void {
    // Listing the keys of a long array would cost as much as all of its items.
    if (this.isCut) return;
    const { object } = this;
    const own = this.extent === 'everything' ? allKeys(object) : keys(object);
    for (let index = 0; index < own.length; index++) {
      const key = own[index];
      if (isWanted && !isWanted(key)) continue;
      if (!this.takeRoom()) return;
      const descriptor = getOwnPropertyDescriptor(object, key);
      this.addProperty(key, valueIn(descriptor), !descriptor?.enumerable);
    }
    if (this.extent === 'everything' && this.heritage.dataKeys.length > 0)
      this.addInherited(isWanted);
  }

  /** The properties that a list has beside its items. Our own output shows none. */
  addBesideItems(): void {
    if (this.extent !== 'everything' || this.isCut) return;
    const all = ownKeys(this.object);
    const isBare = all[all.length - 1] === 'length' && this.heritage.dataKeys.length === 0;
    if (!isBare) this.addProperties(isBesideItems);
  }

  private added(
    entries: readonly Entry[],
    key: unknown,
    value: unknown,
    isSecret: boolean,
    isHidden: boolean,
  ): readonly Entry[] {
    this.count++;
    if (this.visitor) return (this.visitor.visit(key, value, isSecret), entries);
    const entry = { key, value, isSecret, isHidden };
    if (entries === NONE) return [entry];
    push(entries as Entry[], entry);
    return entries;
  }

  private addInherited(isWanted?: (key: Key) => boolean): void {
    const { object } = this;
    for (const key of this.heritage.dataKeys) {
      if (hasOwn(object, key) || (isWanted && !isWanted(key))) continue;
      if (!this.takeRoom()) return;
      this.addProperty(key, valueIn(findDescriptor(object, key)), true);
    }
  }

  private isNameOfSecret(name: string, value: unknown): boolean {
    return this.secrets.hidesAfter(name, NAME_IN_A_LIST, value === GETTER ? undefined : value);
  }

  /** As in `{ name: 'password', value }`. */
  private isNamedPair(value: unknown): boolean {
    return PAIR_NAMES.some((name) => isSecretUnder(peek(this.object, name), value, this.secrets));
  }

  private takeRoom(): boolean {
    return this.room-- > 0 || !(this.isCut = true);
  }
}

const isIndex = (key: Key): boolean => typeof key === 'string' && `${+key >>> 0}` === key;
const isBesideItems = (key: Key): boolean => key !== 'length' && !isIndex(key);

/** Newer engines keep the stack behind a getter of their own. */
function stackOf(error: object): unknown {
  const descriptor = findDescriptor(error, 'stack');
  const get = descriptor?.get;
  if (!get) return descriptor?.value;
  const isEngines = !types.isProxy(get) && isNative(get) && !nameOf(get).startsWith('bound ');
  return isEngines ? get.call(error) : GETTER;
}

/** An error's class name. Node's own errors hide `constructor` behind a getter, so they go by `name`. */
export function errorType(error: object): string {
  const Class = nameOf(error);
  if (error instanceof DOMException)
    return String(readKnown(error, DOMException.prototype, 'name'));
  const name = peek(error, 'name');
  return Class !== 'Object' ? Class : typeof name === 'string' ? name : 'Error';
}

/** `name`, `message` and `stack` come first and ignore the limit, as an error says nothing without them. */
function readError(reader: Reader, error: object): void {
  const read = (key: string): unknown =>
    error instanceof DOMException
      ? readKnown(error, DOMException.prototype, key)
      : valueIn(findDescriptor(error, key));
  const [name, message] = [read('name'), read('message')];
  // The engine reads `name` and `message` on the first access to `stack`, which could run user code.
  const isSafe = (part: unknown): boolean => typeof part === 'string' || part === undefined;
  // That access also freezes the stack's text, though the program may yet change the message.
  const isRead = reader.extent !== 'line';
  const stack = isRead && (isSafe(name) && isSafe(message) ? stackOf(error) : GETTER);
  const cause = reader.extent === 'listed' && hasOwn(error, 'cause') && { cause: read('cause') };
  const parts = { name, message, ...(isRead && { stack }), ...cause };
  for (const [key, value] of Object.entries(parts)) {
    reader.addProperty(key, value, key === 'stack' || !findDescriptor(error, key)?.enumerable);
  }
  reader.text = errorType(error);
  reader.addProperties((key) => !Object.hasOwn(parts, key));
}

function readByKind(reader: Reader, value: object, prototype: object | null, room: number): Kind {
  if (isArray(value)) {
    reader.addList(value.length);
    reader.addBesideItems();
    return 'array';
  }
  if (typeof value === 'function') {
    reader.addProperties((key) => !PARTS_OF_A_FUNCTION.includes(key));
    return 'function';
  }
  // Each question below is a call into Node, and most objects are instances of ordinary classes.
  const isOrdinary = prototype === Object.prototype || (prototype && !reader.heritage.isBuiltIn);
  if (isOrdinary) return (reader.addProperties(), 'object');
  if (reader.heritage.isError || types.isNativeError(value)) {
    return (readError(reader, value), 'error');
  }
  if (types.isTypedArray(value)) {
    reader.isCut = (Reflect.get(typedArray, 'length', value) as number) > room;
    reader.addBesideItems();
    return 'bytes';
  }
  if (types.isBoxedPrimitive(value) || types.isPromise(value)) {
    reader.hides = true;
    // A promise's symbols are the runtime's own.
    if (types.isPromise(value)) reader.addProperties((key) => typeof key === 'string');
    return reader.count > 0 ? 'object' : 'summary';
  }
  const [isMap, isSet] = [types.isMap(value), types.isSet(value)];
  if (isMap) reader.addEntries(Map.prototype.entries.call(value), true);
  if (isSet) reader.addEntries(Set.prototype.entries.call(value), false);
  reader.addProperties();
  if (isMap || isSet) return isMap ? 'map' : 'set';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regexp';
  // With no prototype to tell by, an iterator or an ArrayBuffer would pass for an empty object.
  if (prototype === null && hasSlots(value)) reader.hides = true;
  return 'object';
}

function hasSlots(value: object): boolean {
  const { isMapIterator, isSetIterator, isAnyArrayBuffer, isModuleNamespaceObject } = types;
  return [isMapIterator, isSetIterator, isAnyArrayBuffer, isModuleNamespaceObject].some((is) =>
    is(value),
  );
}

function summaryView(text: string): View {
  return {
    kind: 'summary',
    text,
    items: NONE,
    properties: NONE,
    count: 0,
    isCut: false,
    hides: true,
    heritage: undefined,
  };
}

/** At most `room` of an object's entries, each marked if its key makes it a secret. */
export function viewOf(
  value: object,
  secrets: Secrets,
  room: number,
  extent: Extent,
  visitor?: Visitor,
): View {
  const original = typeof value === 'function' ? unwrapped(value) : value;
  if (original !== value)
    return { ...viewOf(original, secrets, room, extent, visitor), hides: true };
  if (isProxy(value)) return summaryView('[proxy]');
  const prototype = getPrototypeOf(value);
  const heritage = heritageFrom(prototype, extent === 'everything');
  if (heritage.hasProxy) return summaryView('[proxy]');
  try {
    const reader = new Reader(value, heritage, secrets, room, extent, visitor);
    const summary = heritage.summarise?.(value);
    if (typeof summary === 'string') {
      const name = nameOf(value).replace(/^_/, '');
      const text = masked(summary, secrets, LONGEST_SUMMARY);
      return summaryView(name === 'URL' ? text : `[${`${name} ${text}`.trim()}]`);
    }
    if (summary) reader.addEntries(summary, true);
    reader.kind = summary ? 'pairs' : readByKind(reader, value, prototype, room);
    reader.hides ||= !!summary;
    return reader.kind === 'summary' ? summaryView(`[${nameOf(value)}]`) : reader;
  } catch {
    // It only inherits from a built-in, or is a module that has not finished loading.
    return summaryView(`[${nameOf(value)}]`);
  }
}
