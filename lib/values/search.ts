// One pass over a value, with a limit to its work.
import { isObject } from '../core/platform/intrinsics';
import { push } from '../core/platform/lists';
import { REDACTED } from './hidden-texts';
import type { Secrets } from './secrets';
import { masked, maskedKey } from './text';
import { type Extent, GETTER, type View, viewOf, type Visitor } from './view';

/** What to hide in a value, and how much of it to look at. */
export interface Scope {
  readonly secrets: Secrets;
  readonly entries: number;
  readonly characters: number;
}

/** Characters that each string gets even when the budget is spent, so short strings survive a long one. */
const SHORT_TEXT = 200;

/** How deep a copy goes. */
export const DEEPEST = 32;
export const CUT = '[…]';

export class Search {
  readonly secrets: Secrets;
  private entries: number;
  private characters: number;

  constructor(
    { secrets, entries, characters }: Scope,
    private readonly extent: Extent,
  ) {
    this.secrets = secrets;
    this.entries = entries;
    this.characters = characters;
  }

  view(object: object, visitor?: Visitor): View {
    const view = viewOf(object, this.secrets, this.entries, this.extent, visitor);
    const isRead = view.kind === 'bytes' && !view.isCut && this.extent === 'everything';
    this.entries -= view.count;
    if (isRead) this.entries -= Reflect.get(Uint8Array.prototype, 'length', object) as number;
    return view;
  }

  /** How many more entries may be read. */
  get room(): number {
    return Math.max(this.entries, 0);
  }

  /** For entries that were read without a view. */
  spend(count: number): void {
    this.entries -= count;
  }

  /** A faster `key()` for a short key of letters and digits, which can't contain `password=…` or the like. */
  word(key: string): string {
    if (this.secrets.hidden.removeFrom(key) !== key) return this.key(key);
    this.characters -= key.length;
    return key;
  }

  text(text: string): string {
    return masked(text, this.secrets, this.roomFor(text));
  }

  key(key: string): string {
    return maskedKey(key, this.secrets, this.roomFor(key));
  }

  /** Masks the secrets in a string, and hides a symbol whose description has one. Other primitives pass. */
  primitive(value: unknown): unknown {
    if (typeof value === 'string') return this.text(value);
    if (typeof value !== 'symbol') return value;
    if (value === GETTER) return '[getter]';
    const { description = '' } = value;
    return this.text(description) === description ? value : REDACTED;
  }

  /** Whether a Buffer's or a RegExp's own text is free of secrets. */
  hasCleanText(object: object, { kind }: View): boolean {
    if (kind !== 'bytes' && kind !== 'regexp') return true;
    const text =
      kind === 'bytes'
        ? Buffer.copyBytesFrom(object as Uint8Array).toString('latin1')
        : (Reflect.get(RegExp.prototype, 'source', object) as string);
    return this.text(text) === text;
  }

  private roomFor(text: string): number {
    const longest = this.characters > SHORT_TEXT ? this.characters : SHORT_TEXT;
    this.characters -= text.length;
    return longest;
  }
}

const NEAR_THE_TOP = { entries: 40, characters: 2000 };

/** Remembers the secrets among a value's first entries, breadth first, without formatting the value. */
export function findSecretsIn(root: unknown, secrets: Secrets): void {
  const search = new Search({ secrets, ...NEAR_THE_TOP }, 'line');
  const waiting = [root];
  for (const value of waiting) {
    if (typeof value === 'string') search.text(value);
    if (!isObject(value)) continue;
    const { items, properties } = search.view(value);
    for (const entry of items) if (!entry.isSecret) push(waiting, entry.value);
    for (const entry of properties) if (!entry.isSecret) push(waiting, entry.value);
    if (waiting.length > 2 * NEAR_THE_TOP.entries) return;
  }
}
