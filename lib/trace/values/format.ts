// Values as one short line. `util.inspect` won't do: it runs custom inspectors and some getters.
import { nameOf } from '../../core/errors/naming';
import { isObject } from '../../core/platform/intrinsics';
import { push } from '../../core/platform/lists';
import { type IsSecret, REDACTED } from './secrets';
import { masked } from './text';
import { type Entry, GETTER, type View, viewOf } from './view';

const LONGEST_TEXT = 60;
const LONGEST_PART = 120;
/** Enough to see the end of a secret that starts in the part shown. */
const LONGEST_SEARCHED = 2000;
const MOST_ITEMS = 6;
/** More than are shown, as some properties are hidden. */
const MOST_READ = 24;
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

function shortText(text: string, isSecret: IsSecret, longest: number): string {
  return clipped(masked(text, isSecret, LONGEST_SEARCHED), longest);
}

function formatPrimitive(value: unknown, isSecret: IsSecret): string {
  if (value === GETTER) return '[getter]';
  if (typeof value === 'string') return `'${shortText(value, isSecret, LONGEST_TEXT)}'`;
  if (typeof value === 'symbol') return shortText(String(value), isSecret, LONGEST_TEXT);
  if (typeof value !== 'bigint') return String(value);
  return BigInt.asIntN(512, value) === value ? `${value}n` : '[BigInt]';
}

/** For values that say more by something other than their entries. */
function formatWhole(value: object, view: View, isSecret: IsSecret): string | undefined {
  const short = (text: string): string => shortText(text, isSecret, LONGEST_PART);
  switch (view.kind) {
    case 'summary':
      return view.text;
    case 'function':
      return `[function ${short(nameOf(value))}]`;
    case 'bytes':
      return `[${nameOf(value)}]`;
    case 'date': {
      const time = Date.prototype.getTime.call(value);
      return Number.isNaN(time) ? 'Invalid Date' : new Date(time).toISOString();
    }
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

function format(value: unknown, isSecret: IsSecret, parents: readonly object[]): string {
  if (!isObject(value)) return formatPrimitive(value, isSecret);
  const view = viewOf(value, isSecret, MOST_READ);
  const whole = formatWhole(value, view, isSecret);
  if (whole !== undefined) return whole;
  if (parents.includes(value)) return '[circular]';

  const { kind } = view;
  const path = [...parents, value];
  function formatEntry({ key, value: item, isSecret: isHidden }: Entry): string {
    const text = isHidden ? REDACTED : format(item, isSecret, path);
    if (kind === 'array' || kind === 'set') return text;
    if (kind === 'map') return `${format(key, isSecret, path)} => ${text}`;
    return `${shortText(key as string, isSecret, LONGEST_TEXT)}: ${text}`;
  }
  const entries =
    kind === 'object'
      ? view.properties.filter(({ key, isHidden }) => !isHidden && typeof key === 'string')
      : view.items;
  const items = entries.slice(0, path.length > DEEPEST ? 0 : MOST_ITEMS).map(formatEntry);
  if (items.length < entries.length || view.isCut) push(items, '…');
  if (kind === 'array') return `[${items.join(', ')}]`;
  const name = nameOf(value).replace(/^_(?=Headers|FormData)/, '');
  return `${name === 'Object' ? '' : `${name} `}${items.length > 0 ? `{ ${items.join(', ')} }` : '{}'}`;
}

export function formatValue(value: unknown, isSecret: IsSecret): string {
  return printable(format(value, isSecret, []));
}

/** Formats only as many as a line has room for. */
export function formatList(count: number, formatAt: (index: number) => string): string {
  let text = '';
  for (let index = 0; index < count && text.length <= LONGEST_PART; index++) {
    text += `${index > 0 ? ', ' : ''}${formatAt(index)}`;
  }
  return clipped(text, LONGEST_PART);
}

/** To the microsecond. */
export const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;

export function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms.toFixed(ms < 1 ? 2 : 1)} ms`;
}
