// A value as JSON, without its secrets. It may hold cycles, Maps, errors and BigInts.
import { nameOf } from '../core/errors/naming';
import { getOwnPropertyDescriptor, isObject } from '../core/platform/intrinsics';
import { NONE, push } from '../core/platform/lists';
import { isoTextOf } from './dates';
import { isSerialiser } from './heritage';
import { REDACTED } from './hidden-texts';
import { MAY_BE_SECRET } from './names';
import { CUT, DEEPEST, type Scope, Search } from './search';
import { Secrets } from './secrets';
import { type Entry, isPlainObject, valueIn, type View } from './view';

const { stringify } = JSON;
const { keys } = Object;

const LONGEST_CHECKED = 32;

/** For a short text, a loop tells sooner than `stringify` that nothing needs an escape. */
export function quoted(text: string): string {
  if (text.length > LONGEST_CHECKED) return stringify(text);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 32 || code === 34 || code === 92 || code > 126) return stringify(text);
  }
  return `"${text}"`;
}

const QUOTED_CUT = quoted(CUT);
const CUT_FIELD = ['{', ','].map((start) => `${start}${QUOTED_CUT}:${QUOTED_CUT}}`);
export const QUOTED_REDACTED = quoted(REDACTED);

const joined = (list: string, item: string): string => (list === '' ? item : `${list},${item}`);

/** The JSON before a field's value: `{"key":` for an object's first field, and `,"key":` for the rest. */
type Starts = readonly [first: string, later: string];

const MOST_KEYS = 2000;
const SIMPLE_KEY = /^(?!value$|toJSON$)\w{1,32}$/;
const knownStarts = new Map<string, Starts | false>();

/** `false` if the key may mark a secret, or otherwise needs a `View`. */
function startsOf(key: string): Starts | false {
  let starts = knownStarts.get(key);
  if (starts !== undefined || key.length > LONGEST_CHECKED) return starts ?? false;
  if (knownStarts.size === MOST_KEYS) knownStarts.clear();
  starts = SIMPLE_KEY.test(key) && !MAY_BE_SECRET.test(key) && [`{"${key}":`, `,"${key}":`];
  knownStarts.set(key, starts);
  return starts;
}

/** By first key, the latest list of keys that started with it. Programs pass many objects of one shape. */
const knownShapes = new Map<string, { readonly names: string[]; readonly starts: Starts[] }>();

/** `startsOf` for the first `count` keys, or `undefined` if any of them needs a `View`. */
function startsOfAll(names: readonly string[], count: number): readonly Starts[] | undefined {
  if (count <= 0) return NONE;
  const known = knownShapes.get(names[0]);
  let same = 0;
  while (known && same < count && known.names[same] === names[same]) same++;
  if (same === count) return known!.starts;
  const shape = { names: [] as string[], starts: [] as Starts[] };
  for (let index = 0; index < count; index++) {
    const starts = startsOf(names[index]);
    if (!starts) return undefined;
    push(shape.names, names[index]);
    push(shape.starts, starts);
  }
  if (knownShapes.size === MOST_KEYS) knownShapes.clear();
  knownShapes.set(names[0], shape);
  return shape.starts;
}

/** An object that is being written. */
interface Parent {
  readonly object: object;
  readonly parent: Parent | undefined;
}

class Writer {
  private readonly search: Search;
  private parent: Parent | undefined = undefined;

  constructor(scope: Scope) {
    this.search = new Search(scope, 'listed');
  }

  write(value: unknown): string {
    if (typeof value === 'string') return quoted(this.search.text(value));
    if (typeof value === 'number') return scalar(value);
    if (typeof value === 'symbol') return quoted(String(this.search.primitive(value)));
    if (!isObject(value)) return scalar(value);
    const { parent } = this;
    let depth = 0;
    for (let outer = parent; outer; outer = outer.parent, depth++) {
      if (outer.object === value) return '"[circular]"';
    }
    if (depth === DEEPEST) return QUOTED_CUT;
    this.parent = { object: value, parent };
    const text = this.plain(value) ?? this.object(value, this.search.view(value));
    this.parent = parent;
    return text;
  }

  /** Most objects are plain and name no secret, and are written faster without a `View`. */
  private plain(object: object): string | undefined {
    const { search } = this;
    if (!search.secrets.hasUsualNames || !isPlainObject(object)) return undefined;
    const names = keys(object);
    const count = Math.min(names.length, search.room);
    const starts = startsOfAll(names, count);
    if (!starts) return undefined;
    search.spend(count);
    let text = '';
    let place = 0;
    for (let index = 0; index < count; index++) {
      const key = names[index];
      const value = valueIn(getOwnPropertyDescriptor(object, key));
      if (value === undefined) continue;
      const shown = search.word(key);
      const start = shown === key ? starts[index][place] : `${'{,'[place]}${quoted(shown)}:`;
      text = text + start + this.write(value);
      place = 1;
    }
    if (count < names.length) return text + CUT_FIELD[place];
    return place === 0 ? '{}' : text + '}';
  }

  private object(value: object, view: View): string {
    switch (view.kind) {
      case 'object':
      case 'error':
        return this.fields(view);
      case 'array':
      case 'set':
      case 'map':
        return this.list(view);
      case 'pairs':
        return this.grouped(view);
      case 'summary':
        return quoted(view.text);
      case 'function':
        return this.write(`[function ${nameOf(value)}]`);
      case 'date': {
        const text = isoTextOf(value);
        return text === undefined ? 'null' : quoted(text);
      }
      case 'regexp':
        return quoted(
          this.search.hasCleanText(value, view) ? String(new RegExp(value as RegExp)) : '[RegExp]',
        );
      case 'bytes':
        return quoted(`[${nameOf(value)}]`);
    }
  }

  private valueOf({ value, isSecret }: Entry): string {
    return isSecret ? QUOTED_REDACTED : this.write(value);
  }

  private fields({ properties, isCut }: View): string {
    let text = '';
    for (let index = 0; index < properties.length; index++) {
      const entry = properties[index];
      if ((entry.value === undefined && !entry.isSecret) || isSerialiser(entry.key)) continue;
      text = joined(text, `${quoted(this.search.key(entry.key as string))}:${this.valueOf(entry)}`);
    }
    return `{${isCut ? joined(text, `${QUOTED_CUT}:${QUOTED_CUT}`) : text}}`;
  }

  private list({ kind, items, isCut }: View): string {
    let text = '';
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      text = joined(
        text,
        kind === 'map' ? `[${this.write(item.key)},${this.valueOf(item)}]` : this.valueOf(item),
      );
    }
    const cut = kind === 'map' ? `[${QUOTED_CUT},${QUOTED_CUT}]` : QUOTED_CUT;
    return `[${isCut ? joined(text, cut) : text}]`;
  }

  /** Writes name-value pairs as an object. The values of a repeated name become an array. */
  private grouped({ items, isCut }: View): string {
    const groups = new Map<string, string[]>();
    for (const item of items) {
      const name = quoted(this.search.key(String(item.key)));
      groups.set(name, [...(groups.get(name) ?? []), this.valueOf(item)]);
    }
    if (isCut) groups.set(QUOTED_CUT, [QUOTED_CUT]);
    return `{${[...groups].map(([name, all]) => `${name}:${all.length > 1 ? `[${all}]` : all[0]}`)}}`;
  }
}

/** What JSON has no form for becomes a text. */
function scalar(value: unknown): string {
  if (typeof value === 'number') return value - value === 0 ? `${value}` : `"${value}"`;
  if (typeof value === 'bigint') return `"${value}n"`;
  return typeof value === 'boolean' ? `${value}` : 'null';
}

/** Without a `scope`, no value is hidden because of its key. */
export function toJson(value: unknown, scope?: Scope): string {
  const isScalar = !isObject(value) && typeof value !== 'string' && typeof value !== 'symbol';
  if (isScalar) return scalar(value);
  return new Writer(
    scope ?? { secrets: new Secrets([]), entries: 10_000, characters: 100_000 },
  ).write(value);
}
