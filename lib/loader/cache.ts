// Keeps rewritten texts on disk. A cache that is broken or can't be written is passed over.
import path from 'node:path';
import { pathToFileURL, URL } from 'node:url';
import { chmodSync, mkdirSync, readdirSync, readText, renameSync, statSync } from './builtins';
import { threads, unlinkSync, utimesSync, writeFileSync } from './builtins';
import { fileAtUrl } from './file-names';
import { mapAddressIn } from './map-address';
import type { Plan, Source } from './types';

const { stringify } = JSON;
const { now } = Date;

const DAY_MS = 24 * 60 * 60 * 1000;
const MOST_UNUSED_MS = 7 * DAY_MS;

/** An entry holds its source's text, which others may not be allowed to read. */
const OWNER_ONLY = { folder: 0o700, file: 0o600 };

/** SHA-1 is enough, since the hash only has to detect accidental changes. */
const hash = (text: string): string =>
  process.getBuiltinModule('node:crypto').hash('sha1', text, 'base64url');

const versions = new Map<string, string>();

/** An update of the package changes its rewriter's size, time or place on the disk. */
function versionOf({ rewriter: [file] }: Plan): string {
  if (!versions.has(file)) {
    const { size, ctimeMs, ino } = statSync(file);
    versions.set(file, `${process.version} ${size} ${ctimeMs} ${ino}`);
  }
  return versions.get(file)!;
}

/** A source map that has a file of its own can change while the text stays the same. */
function separateMapOf({ file, text }: Source): string {
  const address = mapAddressIn(text)?.address;
  if (address === undefined || address.startsWith('data:')) return '';
  const map = unlessItFails(() => fileAtUrl(new URL(address, pathToFileURL(file)).href));
  return map ? readText(map) : '';
}

const tidied = new Set<string>();

/** Deletes the entries that have gone unused, and makes the folder readable only by its owner. */
function tidy(folder: string): void {
  tidied.add(folder);
  unlessItFails(() => chmodSync(folder, OWNER_ONLY.folder));
  for (const name of readdirSync(folder)) {
    const file = path.join(folder, name);
    unlessItFails(() => now() - statSync(file).mtimeMs > MOST_UNUSED_MS && unlinkSync(file));
  }
}

/**
 * The cache file for one source file and set of options. Its first line has a hash of the rewrite's inputs.
 */
class Entry {
  private readonly path: string;
  private readonly key: string;

  constructor(
    plan: Plan,
    private readonly source: Source,
  ) {
    const { file, text, format, offset } = source;
    // Part of the key, since Node's flags decide whether types are stripped or transformed.
    const { typescript } = process.features as { typescript?: unknown };
    this.path = path.join(plan.cache!, hash(stringify([file, plan.options, format, offset])));
    this.key = hash(
      `${versionOf(plan)} ${typescript} ${hash(separateMapOf(source))} ${hash(text)}`,
    );
  }

  read(): Source | undefined {
    const entry = readText(this.path);
    const end = entry.indexOf('\n');
    const [key, format, checksum] = entry.slice(0, end).split(' ');
    const text = entry.slice(end + 1);
    if (key !== this.key || checksum !== format + hash(text)) return undefined;
    unlessItFails(() => this.markAsUsed());
    return { ...this.source, text, format: format || undefined };
  }

  /** Another process may be reading it, so it is renamed into place. */
  write({ text, format = '' }: Source): void {
    const temporary = `${this.path}.${process.pid}-${threads().threadId}`;
    const folder = path.dirname(this.path);
    const entry = `${this.key} ${format} ${format}${hash(text)}\n${text}`;
    // The folders above are shared with other tools, and get the usual mode.
    mkdirSync(path.dirname(folder), { recursive: true });
    mkdirSync(folder, { recursive: true, mode: OWNER_ONLY.folder });
    writeFileSync(temporary, entry, { mode: OWNER_ONLY.file });
    renameSync(temporary, this.path);
  }

  /** Records the use in `mtime`, since many file systems do not update `atime`. */
  private markAsUsed(): void {
    const time = now();
    if (time - statSync(this.path).mtimeMs > DAY_MS)
      utimesSync(this.path, time / 1000, time / 1000);
  }
}

function unlessItFails<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function cached(plan: Plan, source: Source, rewrite: () => Source): Source {
  if (plan.cache && !tidied.has(plan.cache)) unlessItFails(() => tidy(plan.cache!));
  const entry = plan.cache ? unlessItFails(() => new Entry(plan, source)) : undefined;
  const known = unlessItFails(() => entry?.read());
  if (known) return known;
  const result = rewrite();
  if (result.text !== source.text) unlessItFails(() => entry?.write(result));
  return result;
}
