// Walks a file's exports deeper than the search for members does, so that a guard can report what it misses.
import { ownValues } from '../core/members/method-names';
import { isClass } from '../core/platform/functions';
import { type Callable, getPrototypeOf } from '../core/platform/intrinsics';
import { peek } from '../core/platform/properties';
import { unwrapped } from '../patch/layer';
import { MODULE_EXPORTS, type Origin } from '../rewrite/manifest';
import type { ExportGetters } from './getters';
import type { Ownership } from './ownership';
import { classOf, isSearchable } from './values';

export interface Export {
  /** Absent for a class that only an instance or a subclass leads to. */
  readonly name: string | undefined;
  readonly value: unknown;
  readonly origin?: Origin;
}

interface Step extends Export {
  /** As in `api.mail.smtp.send`. */
  readonly route: string;
  readonly isBehindGetter?: boolean;
}

/** A function or class of the file's, under one of the names that lead to it. */
export interface Exposed extends Omit<Step, 'value' | 'origin'> {
  readonly fn: Callable;
  readonly isClass: boolean;
  /** True if the function is written in the file, false if a call returned it. */
  readonly isWritten: boolean;
}

/** An export may lead to the whole heap. The nearest objects come first. */
const MOST_OBJECTS = 5000;

export function exposedBy(
  exports: readonly Export[],
  ownership: Ownership,
  getters: ExportGetters,
): Exposed[] {
  const exposed: Exposed[] = [];
  const entered = new Set<object>();
  const steps = exports.map((one): Step => ({ ...one, route: one.name! }));
  const enter = (holder: object, route: string): void => {
    const add = (key: unknown, value: unknown, isBehindGetter = false): void => {
      if (typeof key !== 'string' || key === 'prototype' || Object(value) !== value) return;
      const origin = ownership.originOfKey(key);
      steps.push({ name: key, value, origin, route: `${route}.${key}`, isBehindGetter });
    };
    for (const [key, value] of ownValues(holder)) add(key, value);
    for (const [key, value] of getters.valuesIn(holder)) add(key, value, true);
    const parent = typeof holder === 'function' ? getPrototypeOf(holder) : classOf(holder);
    steps.push({ name: undefined, value: parent, route });
  };
  for (const { value: given, origin, name: key, ...step } of steps) {
    const value = unwrapped(given);
    if (!isSearchable(value)) continue;
    const name = key === MODULE_EXPORTS ? undefined : key;
    if (typeof value === 'function') {
      const fn = value as Callable;
      const isWritten = ownership.isWrittenHere(fn);
      if (!isWritten && (origin !== 'made' || ownership.isImported(fn))) continue;
      exposed.push({ ...step, name, fn, isWritten, isClass: isClass(fn, name) });
      const prototype = isWritten ? peek(fn, 'prototype') : undefined;
      if (prototype && !entered.has(fn)) {
        steps.push({ name: undefined, value: prototype, route: `${step.route}.prototype` });
      }
    }
    if (entered.has(value) || entered.size >= MOST_OBJECTS) continue;
    entered.add(value);
    if (!ownership.isImported(value)) enter(value, step.route);
  }
  return exposed;
}
