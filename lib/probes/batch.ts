// The shared memory that a traced thread fills, and that it or a helper thread writes to the files.
import { PAGE_SHIFT } from '../journal/board';
import { realFs } from '../loader/file-system';

const { writeSync } = realFs;

/** Indexes into `Batch.state`. */
export const STATE = {
  lock: 0,
  /** How many bytes hold whole records. */
  filled: 1,
  written: 2,
  descriptor: 3,
  /** 1 while the helper thread is running, and so writes the batch. */
  isDrained: 4,
  boardDescriptor: 5,
  /** How many pages of the board are in use. */
  boardPages: 6,
  /** 1 while `TracingClock` is frozen. The helper thread resets it after a millisecond. */
  awaitsTick: 7,
} as const;

export interface Batch {
  /** The records that are to be added to the journal. */
  readonly bytes: Uint8Array;
  readonly state: Int32Array;
  /** Empty if the thread keeps no board. */
  readonly board: Float64Array;
  /** For each page of the board, 1 if it has changed since it was written. */
  readonly changedPages: Uint8Array;
}

const PAGE_BYTES = Float64Array.BYTES_PER_ELEMENT << PAGE_SHIFT;

/** No write takes this long, so the other thread has died with the lock. */
const LONGEST_WAIT_MS = 5000;

const { compareExchange, load, notify, store, wait } = Atomics;

function copyBoard({ state, board, changedPages }: Batch): void {
  for (let page = 0; page < state[STATE.boardPages]; page++) {
    if (changedPages[page] === 0) continue;
    store(changedPages, page, 0);
    const start = page * PAGE_BYTES;
    writeSync(state[STATE.boardDescriptor], board, start, PAGE_BYTES, start);
  }
}

/** Writes what is waiting, and then runs `work` before the other thread can write again. */
export function drain(batch: Batch, work?: () => void): void {
  const { bytes, state } = batch;
  while (compareExchange(state, STATE.lock, 0, 1) !== 0) {
    if (wait(state, STATE.lock, 1, LONGEST_WAIT_MS) === 'timed-out') break;
  }
  try {
    const filled = load(state, STATE.filled);
    // Counted as it goes, so that nothing is written twice after a failure.
    while (state[STATE.written] < filled) {
      const start = state[STATE.written];
      state[STATE.written] += writeSync(state[STATE.descriptor], bytes, start, filled - start);
    }
    work?.();
    copyBoard(batch);
  } finally {
    store(state, STATE.lock, 0);
    notify(state, STATE.lock);
  }
}
