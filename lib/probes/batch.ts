// The buffer that a traced thread fills with records, and that it or a helper thread writes to the journal.
import { realFs } from '../loader/file-system';

const { writeSync } = realFs;

/** The places in the shared state. */
export const STATE = {
  lock: 0,
  /** How many bytes hold whole records. */
  filled: 1,
  written: 2,
  descriptor: 3,
  /** 1 while the helper is at work. */
  isDrained: 4,
} as const;

export interface Batch {
  readonly bytes: Uint8Array;
  readonly state: Int32Array;
}

/** No write takes this long, so the other thread has died with the lock. */
const LONGEST_WAIT_MS = 5000;

const { compareExchange, load, notify, store, wait } = Atomics;

/** Writes what is waiting, and then runs `work` before the other thread can write again. */
export function drain({ bytes, state }: Batch, work?: () => void): void {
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
  } finally {
    store(state, STATE.lock, 0);
    notify(state, STATE.lock);
  }
}
