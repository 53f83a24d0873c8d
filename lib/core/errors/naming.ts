// The names that objects, methods and types have in labels and messages.
import { builtinName } from '../platform/builtin-modules';
import { isObject, type Key, toText } from '../platform/intrinsics';
import { isClassPrototype, peek } from '../platform/properties';

export function functionName(fn: unknown): string | undefined {
  const name = typeof fn === 'function' ? peek(fn, 'name') : undefined;
  return typeof name === 'string' && name !== '' ? name : undefined;
}

/** An object's name in a message: a function's name, else the class name, else the tag. Runs no getters. */
export function nameOf(object: object): string {
  if (typeof object === 'function') return functionName(object) ?? '(anonymous)';
  const className = functionName(peek(object, 'constructor'));
  if (className !== undefined && className !== 'Object') return className;
  const tag = peek(object, Symbol.toStringTag);
  if (typeof tag === 'string') return tag;
  return className ?? (isClassPrototype(object) ? '(anonymous)' : 'Object');
}

/** A callback's name for listings: the method name, or the function's own. */
export function callbackName(source: unknown): string {
  return isObject(source) ? nameOf(source) : toText(source);
}

/**
 * `Dog#bark` for a method that instances inherit; `Dog.create` for statics and objects, and
 * `fs.readFile`.
 */
export function methodLabel(holder: object, method: Key, receiver?: unknown): string {
  if (isClassPrototype(holder)) return `${nameOf(holder)}#${toText(method)}`;
  const builtin = builtinName(holder);
  if (builtin) return `${builtin}.${toText(method)}`;
  // A plain object, such as a mixin, has no name, so the receiver's class is used.
  const named = nameOf(holder) === 'Object' && isObject(receiver) ? receiver : holder;
  const isInstance = named !== holder && typeof named === 'object' && nameOf(named) !== 'Object';
  return `${builtinName(named) ?? nameOf(named)}${isInstance ? '#' : '.'}${toText(method)}`;
}

/** Names the type of a value without showing it, as it may be a secret. */
export function typeName(value: unknown): string {
  if (value === null || value === undefined) return toText(value);
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function quote(name: unknown): string {
  if (typeof name === 'string') return `'${name}'`;
  return typeof name === 'symbol' ? toText(name) : typeName(name);
}

const NAMES_SHOWN = 20;

export function quoteAll(names: readonly unknown[]): string {
  if (names.length === 0) return 'none';
  const shown = names.slice(0, NAMES_SHOWN).map(quote).join(', ');
  return names.length > NAMES_SHOWN ? `${shown} and ${names.length - NAMES_SHOWN} more` : shown;
}
