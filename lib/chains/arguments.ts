// Reads the argument lists of setCallback, skipCallback and the generated methods.
import { isDeclaredClass } from '../core/platform/functions';
import { call, type Callable, isKey, isObject, type Key } from '../core/platform/intrinsics';
import { nameOf, quote, quoteAll, typeName } from '../core/errors/naming';
import type { Properties } from '../core/platform/properties';
import type { Chain } from './chain';
import type { ClassChains } from './class-chains';
import { type Kind, KINDS } from './settings';

export function capitalized<Name extends string>(name: Name): Capitalize<Name> {
  return (name.charAt(0).toUpperCase() + name.slice(1)) as Capitalize<Name>;
}

/** The method that `scope` picks on a callback object. */
function scopedName({ name, settings }: Chain, kind: Kind): string {
  const words = [settings.scope ?? 'kind'].flat().map((part) => (part === 'kind' ? kind : name));
  return words.reduce((joined, word) => joined + capitalized(word));
}

function isCallbackObject(value: unknown, method: string): value is Properties {
  if (!isObject(value) || (typeof value === 'function' && !isDeclaredClass(value))) return false;
  return typeof (value as Properties)[method] === 'function';
}

/**
 * Splits off the optional kind, which is `'before'` by default. A misspelt kind looks like a method name, so
 * `('befor', 'validate')` throws unless the class has a method `befor`.
 */
export function splitKind(chains: ClassChains, name: unknown, args: unknown[]): [Kind, unknown[]] {
  const { prototype } = chains.node;
  const [first, second] = args;
  if (KINDS.includes(first as Kind)) return [first as Kind, args.slice(1)];
  const isSecondCallback =
    isKey(second) ||
    typeof second === 'function' ||
    isCallbackObject(second, scopedName(chains.chain(name), 'before'));
  const couldBeKind = typeof first === 'string' && isSecondCallback;
  if (!couldBeKind || first in prototype) return ['before', args];
  throw new TypeError(
    `${quote(first)} is neither a kind (${quoteAll(KINDS)}) nor a method of ${nameOf(prototype)}. For a method that only instances or subclasses have, name the kind first.`,
  );
}

export function splitOptions(
  chain: Chain,
  kind: Kind,
  args: unknown[],
  caller: string,
): [callbacks: unknown[], options: unknown] {
  const last = args.at(-1);
  const isOptions =
    last === undefined ||
    (typeof last === 'object' && !isCallbackObject(last, scopedName(chain, kind)));
  const callbacks = isOptions ? args.slice(0, -1) : args;
  if (callbacks.length > 0) return [callbacks, isOptions ? last : undefined];
  throw new TypeError(`${caller} needs a callback: ${expectation(chain, kind)}.`);
}

function expectation(chain: Chain, kind: Kind): string {
  return `a method name, a function, or an object with a method ${quote(scopedName(chain, kind))}`;
}

export function sourceOf(chain: Chain, kind: Kind, given: unknown, caller: string): Callable | Key {
  const method = scopedName(chain, kind);
  if (isCallbackObject(given, method)) {
    return kind === 'around'
      ? (object, proceed) => call(given[method] as Callable, given, object, proceed)
      : (object) => call(given[method] as Callable, given, object);
  }
  if (isKey(given) || (typeof given === 'function' && !isDeclaredClass(given)))
    return given as Callable | Key;
  throw new TypeError(`${caller} takes ${expectation(chain, kind)}, but got ${typeName(given)}.`);
}
