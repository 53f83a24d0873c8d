// Looks inside one object without running any of its code: no getter, proxy trap or iterator.
import { types } from 'node:util';
import { nameOf } from '../../core/errors/naming';
import { isNative } from '../../core/platform/functions';
import type { Key } from '../../core/platform/intrinsics';
import { push } from '../../core/platform/lists';
import { findDescriptor, peek } from '../../core/platform/properties';
import { unwrapped } from '../../patch/layer';
import { type Heritage, heritageFrom, isSerialiser } from './heritage';
import type { IsSecret } from './secrets';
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
  /** Only its `text` tells of it, which has been masked. */
  | 'summary';

export interface View {
  kind: Kind;
  text: string;
  /** What a collection holds. */
  readonly items: Entry[];
  readonly properties: Entry[];
  /** It has more than was asked for. */
  isCut: boolean;
  /** It has contents that a search can't see. */
  hides: boolean;
  readonly heritage: Heritage | undefined;
}

/** As in `['Authorization', value]`. */
const NAME_IN_A_LIST = /^[\w .:-]{1,40}$/;
const PARTS_OF_A_FUNCTION: readonly Key[] = ['prototype', 'arguments', 'caller'];
const LONGEST_SUMMARY = 2000;
const PAIR_NAMES = ['name', 'key'];

const typedArray = Object.getPrototypeOf(Uint8Array.prototype);

function isSecretUnder(key: unknown, value: unknown, isSecret: IsSecret): boolean {
  const name = typeof key === 'symbol' ? key.description : key;
  return typeof name === 'string' && isSecret(name, value === GETTER ? undefined : value);
}

const valueIn = (descriptor: PropertyDescriptor | undefined): unknown =>
  descriptor?.get ? GETTER : descriptor?.value;

/** Reads one view, and stops after `room` entries. */
class Reader {
  readonly view: View;

  constructor(
    private readonly object: object,
    heritage: Heritage,
    private readonly isSecret: IsSecret,
    private room: number,
  ) {
    const { hides } = heritage;
    this.view = {
      kind: 'object',
      text: '',
      items: [],
      properties: [],
      isCut: false,
      hides,
      heritage,
    };
  }

  /** Returns whether there is room for more. */
  addItem(key: unknown, value: unknown, name = key): boolean {
    if (!this.takeRoom()) return false;
    const isSecret = isSecretUnder(name, value, this.isSecret);
    push(this.view.items, { key, value, isSecret, isHidden: false });
    return true;
  }

  addList(length: number): void {
    const { items } = this.view;
    for (let index = 0; index < length; index++) {
      const last = index > 0 && !items[index - 1].isSecret && items[index - 1].value;
      const name = typeof last === 'string' && NAME_IN_A_LIST.test(last) ? last : null;
      const value = valueIn(Reflect.getOwnPropertyDescriptor(this.object, index));
      if (!this.addItem(undefined, value, name)) return;
    }
  }

  addEntries(entries: Iterable<readonly [unknown, unknown]>, hasKeys: boolean): void {
    for (const [key, value] of entries) if (!this.addItem(hasKeys ? key : undefined, value)) return;
  }

  addProperty(key: Key, value: unknown, isHidden: boolean): void {
    const { object, isSecret: test } = this;
    const isSecret =
      isSecretUnder(key, value, test) ||
      // As in { name: 'password', value }.
      (key === 'value' &&
        PAIR_NAMES.some((name) => isSecretUnder(peek(object, name), value, test)));
    if (value === GETTER || isSerialiser(key)) this.view.hides = true;
    push(this.view.properties, { key, value, isSecret, isHidden });
  }

  addProperties(isWanted: (key: Key) => boolean = () => true): void {
    const { object, view } = this;
    // Listing the keys of a long array would cost as much as all of its items.
    if (view.isCut) return;
    for (const key of Reflect.ownKeys(object)) {
      if (!isWanted(key)) continue;
      if (!this.takeRoom()) return;
      const descriptor = Reflect.getOwnPropertyDescriptor(object, key);
      this.addProperty(key, valueIn(descriptor), !descriptor?.enumerable);
    }
    for (const key of view.heritage!.dataKeys) {
      if (Object.hasOwn(object, key) || !isWanted(key)) continue;
      if (!this.takeRoom()) return;
      this.addProperty(key, valueIn(findDescriptor(object, key)), true);
    }
  }

  private takeRoom(): boolean {
    return this.room-- > 0 || !(this.view.isCut = true);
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

/** These three come first and take no room, since an error says nothing without them. */
function readError(reader: Reader, error: object): void {
  const read = (key: string): unknown =>
    error instanceof DOMException
      ? readKnown(error, DOMException.prototype, key)
      : valueIn(findDescriptor(error, key));
  const [name, message] = [read('name'), read('message')];
  // The engine reads both when a stack is first asked for.
  const isSafe = (part: unknown): boolean => typeof part === 'string' || part === undefined;
  const stack = isSafe(name) && isSafe(message) ? stackOf(error) : GETTER;
  const parts = { name, message, stack };
  for (const [key, value] of Object.entries(parts)) {
    reader.addProperty(key, value, key === 'stack' || !findDescriptor(error, key)?.enumerable);
  }
  reader.view.text =
    error instanceof DOMException && typeof name === 'string' ? name : nameOf(error);
  reader.addProperties((key) => !Object.hasOwn(parts, key));
}

function readByKind(reader: Reader, value: object, prototype: object | null, room: number): Kind {
  if (Array.isArray(value)) {
    reader.addList(value.length);
    reader.addProperties(isBesideItems);
    return 'array';
  }
  if (typeof value === 'function') {
    reader.addProperties((key) => !PARTS_OF_A_FUNCTION.includes(key));
    return 'function';
  }
  if (prototype === Object.prototype) return (reader.addProperties(), 'object');
  if (reader.view.heritage!.isError || types.isNativeError(value)) {
    return (readError(reader, value), 'error');
  }
  if (types.isTypedArray(value)) {
    reader.view.isCut = (Reflect.get(typedArray, 'length', value) as number) > room;
    reader.addProperties(isBesideItems);
    return 'bytes';
  }
  if (types.isBoxedPrimitive(value) || types.isPromise(value)) {
    reader.view.hides = true;
    // A promise's symbols are the runtime's own.
    if (types.isPromise(value)) reader.addProperties((key) => typeof key === 'string');
    return reader.view.properties.length > 0 ? 'object' : 'summary';
  }
  const [isMap, isSet] = [types.isMap(value), types.isSet(value)];
  if (isMap) reader.addEntries(Map.prototype.entries.call(value), true);
  if (isSet) reader.addEntries(Set.prototype.entries.call(value), false);
  reader.addProperties();
  if (isMap || isSet) return isMap ? 'map' : 'set';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regexp';
  // With no prototype to tell by, a WeakMap or an iterator would pass for an empty object.
  if (prototype === null && hasSlots(value)) reader.view.hides = true;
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
    items: [],
    properties: [],
    isCut: false,
    hides: true,
    heritage: undefined,
  };
}

/** At most `room` of an object's entries, each marked if its key makes it a secret. */
export function viewOf(value: object, isSecret: IsSecret, room: number): View {
  const original = unwrapped(value);
  if (original !== value) return { ...viewOf(original, isSecret, room), hides: true };
  if (types.isProxy(value)) return summaryView('[proxy]');
  const prototype = Object.getPrototypeOf(value);
  const heritage = heritageFrom(prototype);
  if (heritage.hasProxy) return summaryView('[proxy]');
  try {
    const reader = new Reader(value, heritage, isSecret, room);
    const summary = heritage.summarise?.(value);
    if (typeof summary === 'string') {
      const name = nameOf(value).replace(/^_/, '');
      const text = masked(summary, isSecret, LONGEST_SUMMARY);
      return summaryView(name === 'URL' ? text : `[${`${name} ${text}`.trim()}]`);
    }
    if (summary) reader.addEntries(summary, true);
    reader.view.kind = summary ? 'pairs' : readByKind(reader, value, prototype, room);
    reader.view.hides ||= !!summary;
    return reader.view.kind === 'summary' ? summaryView(`[${nameOf(value)}]`) : reader.view;
  } catch {
    // It only inherits from a built-in, or is a module that has not finished loading.
    return summaryView(`[${nameOf(value)}]`);
  }
}
