// What `log` gets in place of a value: never anything that was not searched.
import { nameOf } from '../../core/errors/naming';
import { isObject, type Key } from '../../core/platform/intrinsics';
import { push } from '../../core/platform/lists';
import { isSerialiser, SERIALISERS } from './heritage';
import { type IsSecret, REDACTED } from './secrets';
import { masked } from './text';
import { type Entry, GETTER, type View, viewOf } from './view';

/** What to hide in a value, and how much of it to look at. */
export interface Scope {
  readonly isSecret: IsSecret;
  readonly entries: number;
  readonly characters: number;
}

/** What any string may take, so that one long text does not cost the short ones after it. */
const SHORT_TEXT = 200;
const DEEPEST = 32;
const CUT = '[…]';

/** One pass over a value, with a limit to its work. */
class Search {
  private readonly isSecret: IsSecret;
  private entries: number;
  private characters: number;

  constructor({ isSecret, entries, characters }: Scope) {
    this.isSecret = isSecret;
    this.entries = entries;
    this.characters = characters;
  }

  view(object: object): View {
    const view = viewOf(object, this.isSecret, this.entries);
    const bytes = view.kind === 'bytes' && !view.isCut ? (object as Uint8Array).length : 0;
    this.entries -= view.items.length + view.properties.length + bytes;
    return view;
  }

  text(text: string): string {
    const longest = Math.max(this.characters, SHORT_TEXT);
    this.characters -= text.length;
    return masked(text, this.isSecret, longest);
  }

  /** The same primitive, unless it is text that holds a secret. */
  primitive(value: unknown): unknown {
    if (typeof value === 'string') return this.text(value);
    if (typeof value !== 'symbol') return value;
    if (value === GETTER) return '[getter]';
    const { description = '' } = value;
    return this.text(description) === description ? value : REDACTED;
  }

  /** Whether a Buffer's or a RegExp's own text is free of secrets. */
  isBlameless(object: object, { kind }: View): boolean {
    if (kind !== 'bytes' && kind !== 'regexp') return true;
    const text =
      kind === 'bytes'
        ? Buffer.copyBytesFrom(object as Uint8Array).toString('latin1')
        : (Reflect.get(RegExp.prototype, 'source', object) as string);
    return this.text(text) === text;
  }
}

/** Whether all of `root` could be searched, and holds no secret. */
function isClean(root: object, scope: Scope): boolean {
  const search = new Search(scope);
  const waiting = [root];
  let found: Set<object> | undefined;
  function passes(value: unknown): boolean {
    if (!isObject(value)) return Object.is(search.primitive(value), value);
    found ??= new Set(waiting);
    if (found.size < found.add(value).size) push(waiting, value);
    return true;
  }
  const isFine = ({ key, value, isSecret }: Entry): boolean =>
    !isSecret && passes(key) && passes(value);
  for (const object of waiting) {
    const view = search.view(object);
    if (view.hides || view.isCut || !search.isBlameless(object, view)) return false;
    if (!view.items.every(isFine) || !view.properties.every(isFine)) return false;
  }
  return true;
}

function define(object: object, key: Key, value: unknown, enumerable = true): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

/** A real error of the same class, on which nothing that the class adds can run or fail. */
function blankError(original: object, { heritage }: View): object {
  const error = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(original));
  const inherited = [...heritage!.getterKeys, ...heritage!.dataKeys, ...SERIALISERS];
  for (const key of [...inherited, Symbol.toPrimitive]) {
    if (key in error) define(error, key, undefined, false);
  }
  define(error, 'toString', Error.prototype.toString, false);
  return error;
}

/** Plain data in place of an instance, whose methods could not work on a copy. */
class Copier {
  private readonly search: Search;
  private readonly parents: object[] = [];

  constructor(scope: Scope) {
    this.search = new Search(scope);
  }

  copy(value: unknown): unknown {
    if (!isObject(value)) return this.search.primitive(value);
    if (this.parents.includes(value)) return '[circular]';
    if (this.parents.length === DEEPEST) return CUT;
    const view = this.search.view(value);
    if (view.kind === 'summary') return view.text;
    push(this.parents, value);
    const copy = this.withProperties(this.bodyOf(value, view), view);
    this.parents.pop();
    return copy;
  }

  private valueOf({ value, isSecret }: Entry): unknown {
    return isSecret ? REDACTED : this.copy(value);
  }

  /** The copy without its properties. */
  private bodyOf(original: object, view: View): unknown {
    const { kind, items, isCut } = view;
    const values = (): unknown[] => [
      ...items.map((item) => this.valueOf(item)),
      ...(isCut ? [CUT] : []),
    ];
    if (kind === 'array') return values();
    if (kind === 'set') return new Set(values());
    if (kind === 'map')
      return new Map(values().map((value, at) => [this.keyOf(items.at(at)), value]));
    if (kind === 'error') return blankError(original, view);
    if (kind === 'date') return new Date(Date.prototype.getTime.call(original));
    if (kind === 'object') return {};
    if (kind === 'pairs') return this.grouped(items);
    if (isCut || !this.search.isBlameless(original, view)) return `[${nameOf(original)}]`;
    if (kind === 'function') return `[function ${nameOf(original)}]`;
    // Bytes, or a RegExp, whose `lastIndex` is all that it may have.
    const isBare =
      !view.hides &&
      view.properties.every(({ key, value }) => key === 'lastIndex' && typeof value === 'number');
    return isBare ? original : `[${nameOf(original)}]`;
  }

  private keyOf(entry: Entry | undefined): unknown {
    return entry ? this.copy(entry.key) : CUT;
  }

  /** A name that comes several times gets a list. */
  private grouped(items: readonly Entry[]): object {
    const groups = new Map<unknown, unknown[]>();
    for (const item of items) {
      const name = this.keyOf(item);
      if (!groups.has(name)) groups.set(name, []);
      push(groups.get(name)!, this.valueOf(item));
    }
    return Object.fromEntries(
      [...groups].map(([name, all]) => [name, all.length > 1 ? all : all[0]]),
    );
  }

  private withProperties(body: unknown, { kind, properties, isCut }: View): unknown {
    const kept = properties.filter(
      ({ key, isHidden }) => (kind === 'error' || !isHidden) && !isSerialiser(key),
    );
    if (kind === 'bytes' || kind === 'regexp' || (!isObject(body) && kept.length === 0))
      return body;
    const copy = isObject(body) ? body : {};
    for (const entry of kept)
      define(copy, this.keyOf(entry) as Key, this.valueOf(entry), !entry.isHidden);
    if (isCut && (kind === 'object' || kind === 'error' || kind === 'pairs'))
      define(copy, CUT, CUT);
    return copy;
  }
}

/** The value itself if it was searched in full and holds no secret, and otherwise a copy without. */
export function redacted(value: unknown, scope: Scope): unknown {
  if (typeof value === 'string') return masked(value, scope.isSecret, scope.characters);
  const isFine = isObject(value) ? isClean(value, scope) : typeof value !== 'symbol';
  return isFine ? value : new Copier(scope).copy(value);
}
