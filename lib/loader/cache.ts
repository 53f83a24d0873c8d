// Keeps rewritten texts on disk. A cache that is broken or can't be written is passed over.
import path from 'node:path';
import { mkdirSync, readText, renameSync, statSync, threads, writeFileSync } from './builtins';
import type { Plan, Source } from './types';

const { stringify } = JSON;

/** It only has to tell an accidental change. */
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

/** A file has one entry for each set of options, whose first line says what the rest was made from. */
class Entry {
  private readonly path: string;
  private readonly key: string;

  constructor(
    plan: Plan,
    private readonly source: Source,
  ) {
    const { file, text, format, offset } = source;
    // A source map can change while its file stays the same.
    const map = statSync(`${file}.map`, { throwIfNoEntry: false })?.mtimeMs;
    this.path = path.join(plan.cache!, hash(stringify([file, plan.options, format, offset])));
    this.key = hash(`${versionOf(plan)} ${map} ${hash(text)}`);
  }

  read(): Source | undefined {
    const entry = readText(this.path);
    const end = entry.indexOf('\n');
    const [key, format, checksum] = entry.slice(0, end).split(' ');
    const text = entry.slice(end + 1);
    if (key !== this.key || checksum !== format + hash(text)) return undefined;
    return { ...this.source, text, format: format || undefined };
  }

  /** Another process may be reading it, so it is renamed into place. */
  write({ text, format = '' }: Source): void {
    const temporary = `${this.path}.${process.pid}-${threads().threadId}`;
    mkdirSync(path.dirname(this.path), { recursive: true });
    writeFileSync(temporary, `${this.key} ${format} ${format}${hash(text)}\n${text}`);
    renameSync(temporary, this.path);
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
  const entry = plan.cache ? unlessItFails(() => new Entry(plan, source)) : undefined;
  const known = unlessItFails(() => entry?.read());
  if (known) return known;
  const result = rewrite();
  if (result.text !== source.text) unlessItFails(() => entry?.write(result));
  return result;
}
