// Objects that are large, or keep what matters in internal slots, and are shown by a summary.
import { nameOf } from '../core/errors/naming';
import { findDescriptor } from '../core/platform/properties';

/** One line of text, or named values. */
export type Summary = string | Iterable<readonly [string, unknown]>;

/** Reads a property that holds data, or whose getter is the platform's own. */
type Read = (key: string) => unknown;

type Summarise = (read: Read, value: object, prototype: object) => Summary;

const words = (...parts: unknown[]): string =>
  parts.filter((part) => typeof part === 'number' || (typeof part === 'string' && part)).join(' ');

const request: Summarise = (read) =>
  words(read('method'), read('originalUrl') ?? read('url')) || words(read('statusCode'));
/** Until its headers are sent, a response's status is only Node's default of 200, or a plan. */
const response: Summarise = (read) => words(read('headersSent') && read('statusCode'));
const entries: Summarise = (_, value, prototype) =>
  (prototype as URLSearchParams).entries.call(value);

/** By class name: the module that has the class, or none for a global, and its summary. */
const KNOWN = new Map<string, readonly [module: string | undefined, Summarise]>([
  ['IncomingMessage', ['node:http', request]],
  ['ServerResponse', ['node:http', response]],
  ['ClientRequest', ['node:http', (read) => words(read('method'), read('path'))]],
  ['Http2ServerRequest', ['node:http2', request]],
  ['Http2ServerResponse', ['node:http2', response]],
  ['Socket', ['node:net', () => '']],
  ['Request', [undefined, request]],
  ['Response', [undefined, (read) => words(read('status'), read('url'))]],
  ['URL', [undefined, (read) => words(read('href'))]],
  ['Headers', [undefined, entries]],
  ['URLSearchParams', [undefined, entries]],
  ['FormData', [undefined, entries]],
]);

/** Reads a property. In place of a getter that `value` has, it runs the built-in `prototype`'s getter. */
export function readKnown(value: object, prototype: object, key: string): unknown {
  const descriptor = findDescriptor(value, key);
  if (!descriptor?.get) return descriptor?.value;
  const { get } = findDescriptor(prototype, key) ?? {};
  return get?.call(value);
}

/**
 * How to summarise the instances of a class, if it is well known. The class name is checked first, so that no
 * Node module is loaded needlessly.
 */
export function summariser(prototype: object): ((value: object) => Summary) | undefined {
  // Node calls some of them _Request and so on.
  const name = nameOf(prototype).replace(/^_/, '');
  const known = KNOWN.get(name);
  if (!known) return undefined;
  const [module, summarise] = known;
  const home = (module ? process.getBuiltinModule(module) : globalThis) as Record<string, unknown>;
  if ((home[name] as { prototype?: object } | undefined)?.prototype !== prototype) return undefined;
  return (value) => summarise((key) => readKnown(value, prototype, key), value, prototype);
}
