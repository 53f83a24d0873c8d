// Remembers the texts that were hidden, so that they stay hidden where no name marks them.

export const REDACTED = '[redacted]';

/** A shorter text is too likely to turn up by chance. */
export const SHORTEST = 6;
const LONGEST = 4096;
const MOST_TEXTS = 1000;
/** Keeps a search linear in a text that has many near misses of long secrets. */
const MOST_MISSES = 1000;

const FILTER_SIZE = 1 << (3 * SHORTEST);
/** Matches `[redacted]` where more of the same string follows it, rather than the end of a value. */
const REDACTED_WITHIN_TEXT = /\[redacted\](?!['"`]?(?:,| [}\]]|$))/;
// eslint-disable-next-line no-control-regex
const ESCAPED_IN_JSON = /["\\\0-\x1f]/;
const LETTER = /\p{L}/u;
const WORD = /^\p{L}+$/u;

/** A hash of the last `SHORTEST` characters: each step shifts the oldest one's bits out. */
const rolled = (hash: number, code: number): number => ((hash << 3) ^ code) & (FILTER_SIZE - 1);

function hashOfStart(text: string, length: number): number {
  let hash = 0;
  for (let at = 0; at < length; at++) hash = rolled(hash, text.charCodeAt(at));
  return hash;
}

export class HiddenTexts {
  /** Grows with each new text. */
  version = 0;
  /** In order of use: the least recently hidden text comes first, and is evicted first. */
  private readonly texts = new Set<string>();
  /** Hash of a text's first `SHORTEST` characters → text length → number of such texts. */
  private readonly lengths = new Map<number, Map<number, number>>();
  /** 1 at each hash that `lengths` has. This lookup is ten times as fast as the Map's. */
  private filter: Uint8Array | undefined = undefined;

  add(text: string): void {
    if (text.length < SHORTEST || text === REDACTED) return;
    this.keep(text);
    const start = text.slice(0, LONGEST);
    if (ESCAPED_IN_JSON.test(start)) this.keep(JSON.stringify(start).slice(1, -1));
  }

  private keep(text: string): void {
    // A slice may keep the whole of a large text alive, and a copy does not.
    const kept = this.texts.has(text) ? text : ` ${text.slice(0, LONGEST)}`.slice(1);
    const isKnown = this.texts.delete(kept);
    this.texts.add(kept);
    if (isKnown) return;
    this.count(kept, 1);
    this.version++;
    if (this.texts.size <= MOST_TEXTS) return;
    const [oldest] = this.texts;
    this.texts.delete(oldest);
    this.count(oldest, -1);
  }

  clear(): void {
    this.texts.clear();
    this.lengths.clear();
    this.filter = undefined;
  }

  /** Whether some hidden text may start in `line`, though its end may have been cut off. */
  mayStartIn(line: string, escaped: (text: string) => string): boolean {
    // A short secret may have been masked at the start of a longer secret, which then can't be matched.
    if (REDACTED_WITHIN_TEXT.test(line)) return true;
    // A line escapes quotes and backslashes only in some places, so backslashes don't count.
    const text = line.replaceAll('\\', '');
    for (const hidden of this.texts) {
      if (text.includes(escaped(hidden.slice(0, SHORTEST)).replaceAll('\\', ''))) return true;
    }
    return false;
  }

  /** Masks the hidden texts in `text`. If `text` was cut from `whole`, a match may run past the cut. */
  removeFrom(text: string, whole = text): string {
    const { filter } = this;
    if (filter === undefined || text.length < SHORTEST) return text;
    let result = '';
    let copied = 0;
    let start = hashOfStart(text, SHORTEST - 1);
    for (let at = 0, misses = 0; at <= text.length - SHORTEST; at++) {
      start = rolled(start, text.charCodeAt(at + SHORTEST - 1));
      if (filter[start] === 0 || at < copied) continue;
      // What is not searched is not shown.
      if (misses >= MOST_MISSES) return `${result}${text.slice(copied, at)}[…]`;
      let found = 0;
      for (const length of this.lengths.get(start)!.keys()) {
        if (length > found && this.isAt(whole, at, length)) found = length;
        else misses += length > 64 ? 1 : 0;
      }
      if (found === 0) continue;
      result += text.slice(copied, at) + REDACTED;
      // Only `LONGEST` characters of a secret are remembered, so its end is unknown: mask all the rest.
      copied = found === LONGEST ? text.length : at + found;
    }
    return copied === 0 ? text : result + text.slice(copied);
  }

  /** A secret that is a plain word must not hide a part of a longer word. */
  private isAt(text: string, at: number, length: number): boolean {
    const part = text.slice(at, at + length);
    if (!this.texts.has(part)) return false;
    return !WORD.test(part) || !LETTER.test(text.charAt(at - 1) + text.charAt(at + length));
  }

  private count(text: string, change: number): void {
    const start = hashOfStart(text, SHORTEST);
    const counts = this.lengths.get(start) ?? new Map<number, number>();
    const count = (counts.get(text.length) ?? 0) + change;
    if (count > 0) counts.set(text.length, count);
    else counts.delete(text.length);
    if (counts.size > 0) this.lengths.set(start, counts);
    else this.lengths.delete(start);
    (this.filter ??= new Uint8Array(FILTER_SIZE))[start] = Math.min(counts.size, 1);
  }
}
