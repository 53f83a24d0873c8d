import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { type Entry, OUTPUT, partName } from './journal';

export interface Receiver {
  output(line: string): void;
  entry(entry: Entry): void;
}

const chunk = Buffer.allocUnsafe(1 << 16);

/** Follows one journal, and deletes what it has read. */
export class JournalReader {
  private file: string;
  private descriptor: number;
  private readonly decoder = new StringDecoder();
  private unfinished = '';

  constructor(
    private readonly journal: string,
    private readonly receiver: Receiver,
  ) {
    this.descriptor = fs.openSync((this.file = partName(journal, 0)), 'r');
  }

  /** Reads a little more. Returns whether there was any. */
  read(): boolean {
    const length = fs.readSync(this.descriptor, chunk);
    if (length === 0) return false;
    const lines = this.decoder.write(chunk.subarray(0, length)).split('\n');
    lines[0] = this.unfinished + lines[0];
    this.unfinished = lines.pop()!;
    for (const line of lines) this.take(line);
    return true;
  }

  close(): void {
    fs.closeSync(this.descriptor);
    fs.rmSync(this.file, { force: true });
  }

  private take(line: string): void {
    if (line.startsWith(OUTPUT)) return this.receiver.output(line.slice(OUTPUT.length));
    const entry = JSON.parse(line) as Entry;
    if (entry[0] !== 'next') return this.receiver.entry(entry);
    this.close();
    this.descriptor = fs.openSync((this.file = partName(this.journal, entry[1])), 'r');
  }
}
