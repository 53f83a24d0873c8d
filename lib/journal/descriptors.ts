// Plain writes to a file descriptor, which are done when they return and so survive any end of the process.
import { realFs } from '../loader/file-system';
import { consoleWriter, isWindowsConsole } from './windows-console';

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

/** Gives a function that writes text as the descriptor's reader expects it. It throws as `writeFully` does. */
export function textWriter(descriptor: number): (text: string) => void {
  return consoleWriter(descriptor) ?? ((text) => writeFully(descriptor, Buffer.from(text)));
}

/**
 * The same in two processes whose stderr is the same terminal, pipe or file. Windows does not say which
 * pipe a descriptor leads to, so there a pipe goes by `giverPid`: the command's id, or a program's parent's.
 */
export function stderrIdentity(giverPid: number): string | undefined {
  try {
    if (isWindowsConsole(2)) return 'console';
    const stats = fstatSync(2, { bigint: true });
    if (process.platform === 'win32' && !stats.isFile()) return `from ${giverPid}`;
    return stats.ino === 0n ? undefined : `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}
