// Turns names, patterns and predicates into the slots that they select.
import { NonExistingMethodError } from '../core/errors/errors';
import { isKey, type Key } from '../core/platform/intrinsics';
import { methodNames } from '../core/members/method-names';
import { methodLabel, nameOf, quote, quoteAll, typeName } from '../core/errors/naming';
import type { Member } from './group';
import { hookableSlot, isServedByProxy, USE_MODULES } from './hookable';
import { hasAccessors, kindIn } from './holder';
import type { Slot } from '../patch/slot';
import type { Predicate } from './types';

function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]';
}

/** The names, patterns and predicates in a selector. */
export function selectorsIn(selector: unknown, caller: string): unknown[] {
  const selectors = [selector].flat(Infinity);
  if (selectors.length === 0) throw new TypeError(`${caller} needs at least one method name.`);
  for (const one of selectors) {
    if (isKey(one) || isRegExp(one) || typeof one === 'function') continue;
    throw new TypeError(
      `${caller} selects methods by name, symbol, RegExp or an array of these, but got ${typeName(one)}.`,
    );
  }
  return selectors;
}

export function describeSelector(selector: unknown): string {
  if (isKey(selector)) return quote(selector);
  return isRegExp(selector) ? String(selector) : 'the predicate';
}

export function selects(
  selector: unknown,
  { name, label, kind, isByNameOnly }: Omit<Member, 'holder' | 'key'>,
): boolean {
  if (isKey(selector) || isByNameOnly || typeof name !== 'string') return selector === name;
  // Unlike `test`, `search` keeps no state in a global or sticky pattern.
  if (isRegExp(selector)) return name.search(selector) !== -1;
  return (selector as Predicate)(name, { label, kind });
}

function namesMatching(holder: object, selector: unknown): Key[] {
  if (isKey(selector)) return [selector];
  const kind = kindIn(holder);
  const matches = (name: string): boolean =>
    selects(selector, { name, label: methodLabel(holder, name), kind });
  const names = methodNames(holder);
  const matched = names.filter(matches);
  if (matched.length > 0) return matched;
  // Return matches that exist only through a proxy's `get`, so that `hookableSlot` refuses them and says why.
  const served = Object.getOwnPropertyNames(holder).filter(
    (name) => isServedByProxy(holder, name) && matches(name),
  );
  if (served.length > 0) return served;
  const advice =
    kind === 'function' && hasAccessors(holder)
      ? `Getters are passed over: ${USE_MODULES}`
      : 'Statics need AfterDo.singleton, and arrow-function fields live on instances';
  throw new NonExistingMethodError(
    `No method of ${nameOf(holder)} matches ${describeSelector(selector)}. Its methods: ${quoteAll(names)}. ${advice}.`,
  );
}

/** The selected slots, each once. Throws unless all of them can be patched. */
export function selectSlots(holder: object, selector: unknown, caller: string): Slot[] {
  const names = selectorsIn(selector, caller).flatMap((one) => namesMatching(holder, one));
  return [...new Set(names)].map((name) => hookableSlot(holder, name));
}
