// Looks inside a value without running any of its code: no getter, proxy trap or iterator.
import { types } from 'node:util';

/** Stands for the value of an accessor, which is never read. */
export const GETTER = Symbol('getter');

export type Shape = 'array' | 'map' | 'set' | 'object' | 'proxy' | 'opaque';
export type Entry = readonly [key: unknown, value: unknown];

export function shapeOf(value: object): Shape {
  // Reading a class's name walks the prototypes, so a proxy among them counts too.
  for (let owner: object | null = value; owner; owner = Object.getPrototypeOf(owner)) {
    if (types.isProxy(owner)) return 'proxy';
  }
  if (Array.isArray(value)) return 'array';
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  const holdsNoKeys =
    typeof value === 'function' ||
    ArrayBuffer.isView(value) ||
    types.isPromise(value) ||
    types.isBoxedPrimitive(value);
  return holdsNoKeys ? 'opaque' : 'object';
}

function read(object: object, key: string): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  return descriptor && ('value' in descriptor ? descriptor.value : GETTER);
}

/** Lazy, so that a huge collection costs only as much as is shown of it. */
export function* entriesOf(value: object, shape: Shape): Generator<Entry> {
  if (shape === 'map') {
    yield* Map.prototype.entries.call(value);
  } else if (shape === 'set') {
    for (const item of Set.prototype.values.call(value)) yield [undefined, item];
  } else if (shape === 'array') {
    for (let index = 0; index < (value as unknown[]).length; index++)
      yield [undefined, read(value, `${index}`)];
  } else if (shape === 'object') {
    // An error's cause and inner errors are not enumerable, yet loggers show them.
    const hidden = types.isNativeError(value)
      ? ['cause', 'errors'].filter((key) => Object.hasOwn(value, key))
      : [];
    for (const key of new Set([...Object.keys(value), ...hidden])) yield [key, read(value, key)];
  }
}
