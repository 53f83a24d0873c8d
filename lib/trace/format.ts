// Values as one short line. `util.inspect` won't do: it runs custom inspectors and some getters.
import { types } from 'node:util';
import { isObject } from '../core/platform/intrinsics';
import { nameOf } from '../core/errors/naming';
import { peek } from '../core/platform/properties';
import { entriesOf, GETTER, type Shape, shapeOf } from './contents';
import { type IsSecret, REDACTED } from './redact';

const LONGEST_TEXT = 60;
const LONGEST_PART = 120;
const MOST_ITEMS = 6;
const DEEPEST = 3;
// Controls, line separators and the marks that reorder text.
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
const ESCAPES: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function clipped(text: string, longest: number): string {
  return text.length > longest
    ? `${text.slice(0, longest).replace(/[\ud800-\udbff]$/, '')}…`
    : text;
}

function escape(character: string): string {
  const code = character.charCodeAt(0).toString(16);
  return ESCAPES[character] ?? (code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`);
}

/** Bounded, and with nothing that a terminal would act on. */
export function printable(text: string): string {
  return clipped(clipped(text, LONGEST_PART).replace(UNPRINTABLE, escape), LONGEST_PART);
}

function formatPrimitive(value: unknown): string {
  if (value === GETTER) return '[getter]';
  if (typeof value === 'string') return `'${clipped(value, LONGEST_TEXT)}'`;
  return typeof value === 'bigint' ? `${value}n` : String(value);
}

/** For values that say more by something other than their keys. */
function formatWhole(value: object, shape: Shape): string | undefined {
  if (shape === 'proxy') return '[proxy]';
  if (typeof value === 'function') return `[function ${nameOf(value)}]`;
  if (shape === 'opaque') return `[${nameOf(value)}]`;
  if (types.isDate(value)) {
    const time = Date.prototype.getTime.call(value);
    return Number.isNaN(time) ? 'Invalid Date' : new Date(time).toISOString();
  }
  if (types.isRegExp(value)) return `/${Reflect.get(RegExp.prototype, 'source', value)}/`;
  if (value instanceof DOMException) {
    const read = (key: string): unknown => Reflect.get(DOMException.prototype, key, value);
    return `${read('name')}: ${read('message')}`;
  }
  if (!types.isNativeError(value)) return undefined;
  const message = peek(value, 'message');
  return typeof message === 'string' && message
    ? `${nameOf(value)}: ${clipped(message, LONGEST_PART)}`
    : nameOf(value);
}

function format(
  key: unknown,
  value: unknown,
  isSecret: IsSecret,
  parents: readonly object[],
): string {
  if (isSecret(key, value)) return REDACTED;
  if (!isObject(value)) return formatPrimitive(value);
  const shape = shapeOf(value);
  const whole = formatWhole(value, shape);
  if (whole !== undefined) return whole;
  if (parents.includes(value)) return '[circular]';

  const path = [...parents, value];
  const items: string[] = [];
  for (const [itemKey, item] of entriesOf(value, shape)) {
    if (items.length === MOST_ITEMS || path.length > DEEPEST) {
      items.push('…');
      break;
    }
    const text = format(itemKey, item, isSecret, path);
    if (shape === 'map') items.push(`${format(undefined, itemKey, isSecret, path)} => ${text}`);
    else
      items.push(
        shape === 'object' ? `${clipped(itemKey as string, LONGEST_TEXT)}: ${text}` : text,
      );
  }
  if (shape === 'array') return `[${items.join(', ')}]`;
  const name = nameOf(value);
  return `${name === 'Object' ? '' : `${name} `}${items.length > 0 ? `{ ${items.join(', ')} }` : '{}'}`;
}

export function formatValue(key: string, value: unknown, isSecret: IsSecret): string {
  return printable(format(key, value, isSecret, []));
}

export function formatArguments(args: readonly unknown[], isSecret: IsSecret): string {
  const shown = args
    .slice(0, LONGEST_PART)
    .map((arg, index) => format(`${index}`, arg, isSecret, []));
  return printable(shown.join(', '));
}

export function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms.toFixed(ms < 1 ? 2 : 1)} ms`;
}
