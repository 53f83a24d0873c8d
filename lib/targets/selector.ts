import { NonExistingMethodError } from '../core/errors/errors';
import { isKey, type Key } from '../core/platform/intrinsics';
import { methodNames } from '../core/members/method-names';
import { nameOf, quoteAll, typeName } from '../core/errors/naming';
import { hookableSlot, isServedByProxy } from './hookable';
import type { Slot } from '../patch/slot';

function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]';
}

function matching(holder: object, matches: (name: string) => unknown, pattern: string): string[] {
  const names = methodNames(holder);
  const matched = names.filter((name) => matches(name));
  if (matched.length > 0) return matched;
  // These are refused next, with the true reason.
  const served = Object.getOwnPropertyNames(holder).filter(
    (name) => isServedByProxy(holder, name) && matches(name),
  );
  if (served.length > 0) return served;
  throw new NonExistingMethodError(
    `No method of ${nameOf(holder)} matches ${pattern}. Its methods: ${quoteAll(names)}. Statics need AfterDo.singleton, and arrow-function fields live on instances.`,
  );
}

function namesIn(holder: object, selector: unknown, caller: string): Key[] {
  if (isKey(selector)) return [selector];
  if (Array.isArray(selector)) return selector.flatMap((item) => namesIn(holder, item, caller));
  // Unlike `test`, `search` keeps no state in a global or sticky pattern.
  if (isRegExp(selector)) {
    return matching(holder, (name) => name.search(selector) !== -1, String(selector));
  }
  if (typeof selector === 'function') {
    return matching(holder, selector as (name: string) => unknown, 'the predicate');
  }
  throw new TypeError(
    `${caller} selects methods by name, symbol, RegExp or an array of these, but got ${typeName(selector)}.`,
  );
}

/** The selected slots, each once. Throws unless all of them can be patched. */
export function selectSlots(holder: object, selector: unknown, caller: string): Slot[] {
  const names = new Set(namesIn(holder, selector, caller));
  if (names.size === 0) throw new TypeError(`${caller} needs at least one method name.`);
  return [...names].map((name) => hookableSlot(holder, name));
}
