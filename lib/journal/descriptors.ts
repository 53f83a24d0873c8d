// Plain writes to a file descriptor, which are done when they return and so survive any end of the process.
import { realFs } from '../loader/file-system';

const { fstatSync, writeSync } = realFs;

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/** Waits for a slow reader. Throws if there is none, or no room. */
export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      pause();
    }
  }
}

/** The same in two processes whose stderr is the same terminal, pipe or file. */
export function stderrIdentity(): string | undefined {
  try {
    const { dev, ino } = fstatSync(2, { bigint: true });
    return ino === 0n ? undefined : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
