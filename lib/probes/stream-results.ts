// Detects results that are streams or Observables, whose work goes on after the call has returned.
import { types } from 'node:util';
import { getPrototypeOf, hasOwn } from '../core/platform/intrinsics';
import { streamKind } from '../pipeline/streams';
import { heritageFrom } from '../values/heritage';

const byPrototype = new WeakMap<object, boolean>();

/** Iterators don't count, since many only step through data that is already there, such as a Map's keys. */
function hasWorkLeft(value: object): boolean {
  const kind = streamKind(value);
  return kind !== undefined && kind !== 'iterator';
}

/** Runs none of the value's code. */
export function isStream(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false;
  const prototype = getPrototypeOf(value);
  if (prototype === null || prototype === Object.prototype) {
    return hasOwn(value, Symbol.asyncIterator) && hasWorkLeft(value);
  }
  let answer = byPrototype.get(prototype);
  if (answer === undefined) {
    answer = !heritageFrom(prototype, false).hasProxy && hasWorkLeft(prototype);
    byPrototype.set(prototype, answer);
  }
  return answer;
}
