// Values as one short line. `util.inspect` won't do: it runs custom inspectors and some getters.
import { nameOf } from '../core/errors/naming';
import { isObject } from '../core/platform/intrinsics';
import { appended, NONE, push } from '../core/platform/lists';
import { isoTextOf } from './dates';
import { REDACTED } from './hidden-texts';
import { requestHeldBy } from './request-holders';
import type { Secrets } from './secrets';
import { masked, maskedKey } from './text';
import { type Entry, GETTER, type Kind, type View, viewOf } from './view';

const LONGEST_TEXT = 60;
const LONGEST_PART = 120;
/** How much of a string is searched: enough to reach the end of a secret that starts in the part shown. */
const LONGEST_SEARCHED = 2000;
/** An argument is left out rather than cut shorter than this. */
const LEAST_SHARE = 12;
/** Characters per argument. With more than three arguments, this lets a line exceed `LONGEST_PART`. */
const USUAL_SHARE = 35;
const LONGEST_LIST = 165;
const MOST_ITEMS = 6;
/** Entries read per object. Only `MOST_ITEMS` are shown, but secrets among the rest are remembered. */
const MOST_READ = 24;
const DEEPEST = 3;
// Controls, line separators and the marks that reorder text.
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
const READS_AS_SYNTAX = /['\\,{}]|: /;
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

/** Escapes the characters that a terminal would act on. */
export function escaped(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(UNPRINTABLE, escape) : text;
}

/** Escapes `text` for a terminal, and cuts it to `LONGEST_PART` characters. */
export function printable(text: string): string {
  return clipped(escaped(clipped(text, LONGEST_PART)), LONGEST_PART);
}

function shortText(text: string, secrets: Secrets, longest: number): string {
  return clipped(masked(text, secrets, LONGEST_SEARCHED), longest);
}

/** Escapes quotes and backslashes, so that the string's end is plain and a literal `\n` is no newline. */
function inQuotes(text: string): string {
  return `'${/['\\]/.test(text) ? text.replace(/['\\]/g, '\\$&') : text}'`;
}

/** Formats a string as `formatValue` does, but adds no quotes and escapes no quote or backslash. */
export function formatBare(text: string, secrets: Secrets): string {
  return printable(shortText(text, secrets, LONGEST_TEXT));
}

function formatPrimitive(value: unknown, secrets: Secrets): string {
  if (value === GETTER) return '[getter]';
  if (typeof value === 'string') return inQuotes(shortText(value, secrets, LONGEST_TEXT));
  if (typeof value === 'symbol') return shortText(String(value), secrets, LONGEST_TEXT);
  if (typeof value !== 'bigint') return String(value);
  return BigInt.asIntN(512, value) === value ? `${value}n` : '[BigInt]';
}

/** Formats a value that is not shown by its entries, such as a date or an error. Otherwise `undefined`. */
function formatWhole(value: object, view: View, secrets: Secrets): string | undefined {
  const short = (text: string): string => shortText(text, secrets, LONGEST_PART);
  switch (view.kind) {
    case 'object': {
      const request = requestHeldBy(value);
      return request && `[${short(request)}]`;
    }
    case 'summary':
      return view.text;
    case 'function':
      return `[function ${short(nameOf(value))}]`;
    case 'bytes':
      return `[${nameOf(value)}]`;
    case 'date':
      return isoTextOf(value) ?? 'Invalid Date';
    case 'regexp':
      return `/${short(Reflect.get(RegExp.prototype, 'source', value))}/`;
    case 'error': {
      const message = view.properties.find(({ key }) => key === 'message')!;
      if (typeof message.value !== 'string' || message.value === '') return view.text;
      return `${view.text}: ${message.isSecret ? REDACTED : short(message.value)}`;
    }
  }
  return undefined;
}

/** Formats one value, and stops once it has more text than a line shows. */
class Formatter {
  private room = LONGEST_PART;

  constructor(
    private readonly secrets: Secrets,
    private readonly deepest: number,
  ) {}

  format(value: unknown, parents: readonly object[]): string {
    if (!isObject(value)) return this.counted(formatPrimitive(value, this.secrets));
    const view = viewOf(value, this.secrets, MOST_READ, 'line');
    const whole = formatWhole(value, view, this.secrets);
    if (whole !== undefined) return this.counted(whole);
    if (parents.includes(value)) return '[circular]';
    const text = this.entries(view, parents.length === 0 ? [value] : appended(parents, value));
    if (view.kind === 'array') return `[${text}]`;
    const isPlain =
      Object.getPrototypeOf(value) === Object.prototype && !(Symbol.toStringTag in value);
    const name = isPlain ? 'Object' : nameOf(value).replace(/^_(?=Headers|FormData)/, '');
    return `${name === 'Object' ? '' : `${name} `}${text === '' ? '{}' : `{ ${text} }`}`;
  }

  private entries({ kind, properties, items, isCut }: View, path: readonly object[]): string {
    const entries = kind === 'object' ? properties : items;
    const most = path.length > this.deepest ? 0 : Math.min(entries.length, MOST_ITEMS);
    let text = '';
    let count = 0;
    for (; count < most && this.room > 0; count++) {
      text += `${count > 0 ? ', ' : ''}${this.entry(entries[count], kind, path)}`;
    }
    return count < entries.length || isCut ? `${text}${count > 0 ? ', ' : ''}…` : text;
  }

  private entry({ key, value, isSecret }: Entry, kind: Kind, path: readonly object[]): string {
    let start = '';
    if (kind === 'map') start = `${this.format(key, path)} => `;
    else if (kind !== 'array' && kind !== 'set')
      start = this.counted(`${this.key(key as string)}: `);
    return start + (isSecret ? REDACTED : this.format(value, path));
  }

  private key(key: string): string {
    const text = clipped(maskedKey(key, this.secrets, LONGEST_SEARCHED), LONGEST_TEXT);
    return READS_AS_SYNTAX.test(text) ? inQuotes(text) : text;
  }

  private counted(text: string): string {
    this.room -= text.length;
    return text;
  }
}

/** Objects are shown to the level `deepest`. */
export function formatValue(value: unknown, secrets: Secrets, deepest = DEEPEST): string {
  if (typeof value === 'number' || value === undefined) return `${value}`;
  return printable(new Formatter(secrets, deepest).format(value, NONE));
}

const CLOSERS: Partial<Record<string, string>> = { "'": "'", '[': ']', '{': ' }' };

/** Cuts a formatted value short, and closes its quotes and brackets, as another value may follow. */
function shortened(text: string, longest: number): string {
  if (text.length <= longest) return text;
  let closers = '';
  let at = 0;
  for (; at + closers.length + 1 < longest; at++) {
    const character = text[at];
    const closer = closers[0] === ' ' ? ' }' : closers.charAt(0);
    const isApostrophe = character === "'" && at > 0 && !' ['.includes(text[at - 1]);
    if (character === '\\') at++;
    else if (character === closer.at(-1)) closers = closers.slice(closer.length);
    else if (closer !== "'" && !isApostrophe) closers = (CLOSERS[character] ?? '') + closers;
  }
  return clipped(text, at) + closers;
}

/** The length to which the longer texts must be cut, so that all fit in `room`. */
function shareOf(texts: readonly string[], room: number): number {
  const lengths = texts.map(({ length }) => length).sort((one, other) => one - other);
  for (let index = 0, left = room; index < lengths.length; left -= lengths[index++]) {
    const share = Math.floor(left / (lengths.length - index));
    if (lengths[index] > share) return Math.max(share, LEAST_SHARE);
  }
  return room;
}

/** Joins `count` values into one line, each cut to its share. Values that can't fit are never formatted. */
export function formatList(count: number, formatAt: (index: number) => string): string {
  if (count < 2) return count === 0 ? '' : formatAt(0);
  const texts: string[] = [];
  let line = '';
  for (let least = 0; texts.length < count && least < LONGEST_PART;) {
    const text = formatAt(texts.length);
    line += texts.length > 0 ? `, ${text}` : text;
    least += Math.min(text.length, LEAST_SHARE) + 2;
    push(texts, text);
  }
  const cutTo = (share: number): string => texts.map((text) => shortened(text, share)).join(', ');
  if (texts.length < count) return `${cutTo(LEAST_SHARE)}, …`;
  const room = Math.max(LONGEST_PART, Math.min(count * USUAL_SHARE, LONGEST_LIST));
  return line.length <= room ? line : cutTo(shareOf(texts, room - 2 * (count - 1)));
}

/** To the microsecond. */
export const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;

export function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms.toFixed(ms < 1 ? 2 : 1)} ms`;
}
