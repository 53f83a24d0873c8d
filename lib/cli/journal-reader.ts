// Follows one journal as it grows, and deletes what it has read.
import fs from 'node:fs';
import { partName } from '../journal/files';
import { HEAD_BYTES, KIND, readRecord, recordBytes, type Records } from '../journal/records';
import { removeFile } from './temporary-folder';

let chunk = Buffer.alloc(1 << 18);

export class JournalReader {
  private part = 0;
  private position = 0;

  constructor(
    private readonly journal: string,
    private readonly records: Records,
  ) {}

  /** Reads a little more. Returns whether there was any. */
  read(): boolean {
    const length = this.fill();
    const [words, numbers] = [new Uint32Array(chunk.buffer), new Float64Array(chunk.buffer)];
    let at = 0;
    while (at + HEAD_BYTES <= length) {
      const [kind, textBytes] = [words[at >> 2], words[(at >> 2) + 1]];
      if (kind === KIND.next) return this.nextPart();
      const end = at + recordBytes(textBytes);
      if (end > length) {
        if (at > 0 || length < chunk.length) break;
        chunk = Buffer.alloc(end); // The record is larger than any before it.
        return true;
      }
      const text =
        textBytes === 0 ? '' : chunk.toString('utf8', at + HEAD_BYTES, at + HEAD_BYTES + textBytes);
      readRecord(kind, numbers, (at >> 3) + 1, text, this.records);
      at = end;
    }
    this.position += at;
    return at > 0;
  }

  close(): void {
    removeFile(partName(this.journal, this.part));
  }

  /** The file is opened each time, since a program may have more processes than we have descriptors. */
  private fill(): number {
    const descriptor = fs.openSync(partName(this.journal, this.part), 'r');
    try {
      return fs.readSync(descriptor, chunk, 0, chunk.length, this.position);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  private nextPart(): true {
    this.close();
    this.part++;
    this.position = 0;
    return true;
  }
}
