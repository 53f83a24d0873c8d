// Reads the getters by which a file exports its variables. No other getter is run, as it may have effects.
import { getOwnPropertyDescriptor, ownKeys, sourceText } from '../core/platform/intrinsics';
import type { Manifest } from '../rewrite/manifest';
import type { Ownership } from './ownership';
import { isSearchable, readSafely } from './values';

const SPACE_AND_COMMENTS = /\s+|\/\*[^]*?\*\//g;

/** `() => name`, `function () { return name; }` or `get key() { return name; }`, without its spaces. */
const RETURNS_VARIABLE = /^[\w$]*\(\)(?:=>\(?[\w$]+\)?|(?:=>)?\{return[\w$]+;?\})$/;

/** esbuild's `() => from[key]`, which forwards the read to a table of export getters. */
const FORWARDS = /^\(\)=>[\w$]+\[[\w$]+\]$/;

export class ExportGetters {
  private readonly tabled: ReadonlySet<string>;

  constructor(
    { named }: Manifest,
    private readonly ownership: Ownership,
  ) {
    this.tabled = new Set(named.filter((one) => one[3] === 'getter').map(([name]) => name));
  }

  valuesIn(holder: unknown): [key: string, value: unknown][] {
    if (!isSearchable(holder)) return [];
    return ownKeys(holder).flatMap((key): [string, unknown][] => {
      const get = getOwnPropertyDescriptor(holder, key)?.get;
      if (!get || typeof key !== 'string' || !this.ownership.isWrittenHere(get)) return [];
      const text = sourceText(get).replace(SPACE_AND_COMMENTS, '');
      const isPlain = RETURNS_VARIABLE.test(text) || (FORWARDS.test(text) && this.tabled.has(key));
      return isPlain ? [[key, readSafely(get)]] : [];
    });
  }
}
