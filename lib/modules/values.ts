import { types } from 'node:util';
import { ownValues } from '../core/members/method-names';
import {
  type Callable,
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  type Key,
} from '../core/platform/intrinsics';
import type { Place } from '../loader/manifest';

/** A debounced function has `cancel` and `flush`, and perhaps one more. */
const MOST_HELPERS = 3;

const FUNCTION_KINDS: readonly unknown[] = [
  function () {},
  async function () {},
  function* () {},
  async function* () {},
].map(getPrototypeOf);

/** A function and little else, unlike an Express app, an axios instance or a stub. */
export function isBare(fn: Callable): boolean {
  const helpers = ownValues(fn).filter(([, value]) => typeof value === 'function');
  return FUNCTION_KINDS.includes(getPrototypeOf(fn)) && helpers.length <= MOST_HELPERS;
}

export function isPlainObject(object: object): boolean {
  const prototype = getPrototypeOf(object);
  return prototype === null || prototype === Object.prototype;
}

/** In a cycle, Node gives exports a proxy for a prototype, which warns of whatever is looked up. */
export function classOf(object: object): unknown {
  const prototype = getPrototypeOf(object);
  if (prototype === null || types.isProxy(prototype)) return undefined;
  return getOwnPropertyDescriptor(prototype, 'constructor')?.value;
}

export function propertyPlace(holder: object, key: Key): Place {
  return {
    get: () => getOwnPropertyDescriptor(holder, key)?.value,
    set: (value) => void defineProperty(holder, key, { value }),
  };
}
