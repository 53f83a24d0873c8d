// Writes one thread's journal and board. Each change is written at once, until there are so many that
// they are batched.
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { PAGE_SHIFT } from '../journal/board';
import { textWriter, writeFully } from '../journal/descriptors';
import { boardName, cutShortName, cutShortReason, partName } from '../journal/files';
import { HEAD_BYTES, KIND, type RecordBuffer, recordBytes } from '../journal/records';
import { realFs } from '../loader/file-system';
import { type Batch, drain, STATE } from './batch';

const BATCH_BYTES = 1 << 18;
const PART_BYTES = 8_000_000;
/** Batching starts after this many direct writes, which take about as long as starting a helper thread. */
const MOST_UNBATCHED = 2000;

const { closeSync, mkdirSync, openSync } = realFs;
const { store } = Atomics;

const SHORT_TEXT = 80;

/** Returns the number of bytes. A loop copies a short ASCII text sooner than Node gets ready to. */
function writeText(bytes: Buffer, text: string, at: number): number {
  const { length } = text;
  if (length > SHORT_TEXT) return bytes.write(text, at);
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code > 127) return bytes.write(text, at);
    bytes[at + index] = code;
  }
  return length;
}

export class Journal implements RecordBuffer {
  readonly numbers = new Float64Array(4);
  readonly batch: Batch;
  private readonly name: string;
  private readonly bytes = Buffer.from(new SharedArrayBuffer(BATCH_BYTES));
  private readonly words = new Uint32Array(this.bytes.buffer);
  private readonly floats = new Float64Array(this.bytes.buffer);
  private readonly state = new Int32Array(new SharedArrayBuffer(32));
  private filled = 0;
  private hasChanges = false;
  private unbatched = 0;
  private mayBatch = true;
  private isOpen = true;
  private part = 0;
  private partBytes = 0;

  /** `boardCells` is 0 for a thread that keeps no board. */
  constructor(
    private readonly folder: string,
    thread: string,
    boardCells: number,
  ) {
    const { bytes, state } = this;
    // The operating system allocates this memory only as its pages are used.
    const board = new Float64Array(new SharedArrayBuffer(boardCells * 8));
    const changedPages = new Uint8Array(new SharedArrayBuffer(boardCells >> PAGE_SHIFT));
    this.batch = { bytes, state, board, changedPages };
    // The time makes the name unique, since a process id may be reused.
    this.name = path.join(folder, `${thread}-${process.hrtime.bigint()}`);
    try {
      if (boardCells > 0) state[STATE.boardDescriptor] = openSync(boardName(this.name), 'wx');
      state[STATE.descriptor] = openSync(partName(this.name, 0), 'wx');
    } catch (error) {
      // A daemon outlives the command, and may start processes after that.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') this.isOpen = false;
      else this.giveUp(error);
    }
  }

  add(kind: number, text: string): void {
    const most = recordBytes(text.length * 3);
    if (this.filled + most > BATCH_BYTES) this.flush();
    if (!this.isOpen) return;
    const at = this.filled;
    const isLarge = most > BATCH_BYTES;
    const length = isLarge ? Buffer.byteLength(text) : writeText(this.bytes, text, at + HEAD_BYTES);
    const { words, floats, numbers } = this;
    words[at >> 2] = kind;
    words[(at >> 2) + 1] = length;
    for (let index = 0; index < 4; index++) floats[(at >> 3) + 1 + index] = numbers[index];
    this.filled = at + (isLarge ? HEAD_BYTES : recordBytes(length));
    store(this.state, STATE.filled, this.filled);
    this.hasChanges = true;
    if (isLarge) this.flush(Buffer.concat([Buffer.from(text)], recordBytes(length) - HEAD_BYTES));
  }

  /** Leaves the latest change to the helper thread. Returns false if there is none to write it. */
  commitToBatch(): boolean {
    this.hasChanges = true;
    return this.mayBatch && this.state[STATE.isDrained] === 1;
  }

  /** To be called after records have been added or the board has changed. */
  commit(): void {
    if (!this.commitToBatch()) this.writeUnbatched();
  }

  /** Writes the batch now. `more` follows it, and is the text of a record that is too large for it. */
  flush(more?: Buffer): void {
    if (!this.isOpen || !this.hasChanges) return;
    const { state } = this;
    try {
      drain(this.batch, () => {
        if (more) writeFully(state[STATE.descriptor], more);
        this.partBytes += this.filled + (more?.length ?? 0);
        this.filled = state[STATE.filled] = state[STATE.written] = 0;
        if (this.partBytes > PART_BYTES) this.rotateFile();
      });
      this.hasChanges = false;
    } catch (error) {
      this.giveUp(error);
    }
  }

  stopBatching(): void {
    this.mayBatch = false;
    this.flush();
  }

  private writeUnbatched(): void {
    this.flush();
    if (++this.unbatched !== MOST_UNBATCHED || !this.mayBatch) return;
    try {
      // It must not run the preloads, nor touch the program's streams.
      const options = { workerData: this.batch, env: {}, execArgv: [], stdout: true, stderr: true };
      new Worker(path.join(__dirname, '../probes/drain.js'), options).on('error', () => {}).unref();
    } catch {
      // Threads are not allowed, so each record goes on being written at once.
    }
  }

  private rotateFile(): void {
    const { state } = this;
    this.partBytes = 0;
    let next: number;
    try {
      next = openSync(partName(this.name, this.part + 1), 'wx');
    } catch (error) {
      // Once the command has ended, nobody reads the journal.
      this.isOpen = (error as NodeJS.ErrnoException).code !== 'ENOENT';
      return;
    }
    const last = state[STATE.descriptor];
    state[STATE.descriptor] = next;
    this.part++;
    const head = new Uint8Array(HEAD_BYTES);
    new Uint32Array(head.buffer)[0] = KIND.next;
    writeFully(last, head);
    closeSync(last);
  }

  /** Stops writing. Reports the cause in a new folder's name, which needs no descriptor, or on stderr. */
  private giveUp(error: unknown): void {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error; // The stack has overflowed.
    this.isOpen = false;
    store(this.state, STATE.isDrained, 0);
    const name = cutShortName(process.pid, code);
    try {
      mkdirSync(path.join(this.folder, name));
    } catch {
      try {
        textWriter(2)(`after-do: ${cutShortReason(name)}.\n`);
      } catch {
        // There is nobody to tell.
      }
    }
  }
}
