// Tells a result that is a stream or an Observable, whose work goes on after its call has returned.
import { types } from 'node:util';
import { getPrototypeOf, hasOwn } from '../core/platform/intrinsics';
import { streamKind } from '../pipeline/streams';
import { heritageFrom } from '../values/heritage';

const byPrototype = new WeakMap<object, boolean>();

/** An iterator over what is at hand, such as a Map's keys, has no work left. */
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
