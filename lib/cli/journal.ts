// Each traced thread writes what happens to a journal, and the command reads them all as they grow.
// A journal is a row of files with one entry on each line, so that what has been read can be deleted.
import fs from 'node:fs';
import path from 'node:path';
import { writeFully } from './files';

/** Times are in milliseconds since 1970. */
export type Entry =
  | readonly [
      kind: 'begin',
      id: number,
      parentId: number | null,
      atMs: number,
      label: string,
      method: string,
      args: readonly unknown[],
    ]
  | readonly [kind: 'end', id: number, startMs: number, durationMs: number, failed: boolean]
  | readonly [kind: 'thread', pid: number, threadId: number, title: string, tag: string]
  | readonly [kind: 'matched', pattern: string]
  | readonly [kind: 'skipped', reason: string]
  /** The journal goes on in the file with this number. */
  | readonly [kind: 'next', part: number];

/** What a line of output starts with. Any other line is an entry in JSON. */
export const OUTPUT = '>';

const PART_LENGTH = 8_000_000;

export const partName = (journal: string, part: number): string => `${journal}.${part}`;

const { closeSync, openSync } = fs;
const { stringify } = JSON;

/** By hand, since `stringify` would call a `toJSON` that the program has given to all arrays. */
function asJson(value: unknown): string {
  return Array.isArray(value) ? `[${value.map(asJson)}]` : (stringify(value) ?? 'null');
}

export class Journal {
  private readonly name: string;
  private descriptor: number | undefined = undefined;
  private part = 0;
  private length = 0;
  private waiting = '';

  constructor(folder: string, thread: string) {
    // A process id may come again.
    this.name = path.join(folder, `${thread}-${process.hrtime.bigint()}`);
    this.descriptor = this.open(0);
  }

  /** It is written with the next entry, which spares a system call. */
  addOutput(line: string): void {
    this.waiting += `${OUTPUT}${line}\n`;
  }

  write(entry: Entry): void {
    const text = `${this.waiting}${asJson(entry)}\n`;
    this.waiting = '';
    this.append(text);
    if ((this.length += text.length) > PART_LENGTH) this.goOn();
  }

  private append(text: string): void {
    try {
      if (this.descriptor !== undefined) writeFully(this.descriptor, text);
    } catch (error) {
      // The disk is full, or the program has closed the file. An overflow of the stack has no code.
      if ((error as NodeJS.ErrnoException).code) this.descriptor = undefined;
    }
  }

  /** There is none to open once the command has ended, which a daemon outlives. */
  private open(part: number): number | undefined {
    try {
      return openSync(partName(this.name, part), 'wx');
    } catch {
      return undefined;
    }
  }

  private goOn(): void {
    const next = this.open(++this.part);
    if (next !== undefined) this.append(`${asJson(['next', this.part] satisfies Entry)}\n`);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = next;
    this.length = 0;
  }
}
