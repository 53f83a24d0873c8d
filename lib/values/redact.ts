// What `log` gets in place of a value: never anything that was not searched.
import { nameOf } from '../core/errors/naming';
import { isObject, type Key } from '../core/platform/intrinsics';
import { push } from '../core/platform/lists';
import { timeOf } from './dates';
import { isSerialiser, SERIALISERS } from './heritage';
import { REDACTED } from './hidden-texts';
import { CUT, DEEPEST, type Scope, Search } from './search';
import { masked } from './text';
import type { Entry, View, Visitor } from './view';

/** The deepest nesting inspected. A deeper value would most likely hit the limit on entries anyway. */
const LONGEST_CHAIN = 256;
/** Up to so many objects, a list tells sooner than a Set whether one has been seen. */
const FEW = 16;

/** Finds out whether all of a value can be searched, and holds no secret. */
class Inspection implements Visitor {
  private hasSecret = false;
  private readonly search: Search;
  private readonly found: object[];
  private seen: Set<object> | undefined = undefined;

  constructor(root: object, scope: Scope) {
    this.search = new Search(scope, 'everything');
    this.found = [root];
  }

  isClean(): boolean {
    const { search, found } = this;
    for (let at = 0, depth = 0, levelEnd = 1; at < found.length; at++) {
      if (at === levelEnd) {
        if (++depth > LONGEST_CHAIN) return false;
        levelEnd = found.length;
      }
      const view = search.view(found[at], this);
      if (this.hasSecret || view.hides || view.isCut || !search.hasCleanText(found[at], view))
        return false;
    }
    return true;
  }

  visit(key: unknown, value: unknown, isSecret: boolean): void {
    const isKeyFine = typeof key === 'string' ? this.search.key(key) === key : this.passes(key);
    this.hasSecret ||= isSecret || !isKeyFine || !this.passes(value);
  }

  private passes(value: unknown): boolean {
    if (typeof value === 'string' || typeof value === 'symbol')
      return this.search.primitive(value) === value;
    if (isObject(value) && this.isNew(value)) push(this.found, value);
    return true;
  }

  private isNew(object: object): boolean {
    const { found } = this;
    if (found.length < FEW) return !found.includes(object);
    const seen = (this.seen ??= new Set(found));
    return seen.size < seen.add(object).size;
  }
}

function define(object: object, key: Key, value: unknown, enumerable = true): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

/**
 * An empty error of the original's class. Inherited getters, data and serialisers are shadowed, so that a
 * logger runs none of the class's code on the copy.
 */
function blankError(original: object, { heritage }: View): object {
  const error = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(original));
  const inherited = [...heritage!.getterKeys, ...heritage!.dataKeys, ...SERIALISERS];
  for (const key of [...inherited, Symbol.toPrimitive]) {
    if (key in error) define(error, key, undefined, false);
  }
  define(error, 'toString', Error.prototype.toString, false);
  return error;
}

/** Copies a value without its secrets. Instances become plain data, as their methods could fail on a copy. */
class Copier {
  private readonly search: Search;
  private readonly parents: object[] = [];

  constructor(scope: Scope) {
    this.search = new Search(scope, 'everything');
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
    if (kind === 'date') return new Date(timeOf(original));
    if (kind === 'object') return {};
    if (kind === 'pairs') return this.grouped(items);
    if (isCut || !this.search.hasCleanText(original, view)) return `[${nameOf(original)}]`;
    if (kind === 'function') return `[function ${nameOf(original)}]`;
    // Only bytes and RegExps get here. They pass uncopied if they have no property but `lastIndex`.
    const isBare =
      !view.hides &&
      view.properties.every(({ key, value }) => key === 'lastIndex' && typeof value === 'number');
    return isBare ? original : `[${nameOf(original)}]`;
  }

  private keyOf(entry: Entry | undefined): unknown {
    if (!entry) return CUT;
    return typeof entry.key === 'string' ? this.search.key(entry.key) : this.copy(entry.key);
  }

  /** Turns name-value pairs into an object. The values of a repeated name become an array. */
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
  if (typeof value === 'string') return masked(value, scope.secrets, scope.characters);
  const isFine = isObject(value)
    ? new Inspection(value, scope).isClean()
    : typeof value !== 'symbol';
  return isFine ? value : new Copier(scope).copy(value);
}
