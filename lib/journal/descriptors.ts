// Plain writes to a file descriptor, which are done when they return and so survive any end of the process.
import { realFs } from '../loader/file-system';
import { consoleWriter, isWindowsConsole } from './windows-console';

const { fstatSync, writeSync } = realFs;

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/** Blocks while a pipe is full. Throws if the reader is gone or the disk is full. */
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

/** Returns a function that writes text as the descriptor's reader expects. It throws like `writeFully`. */
export function textWriter(descriptor: number): (text: string) => void {
  return consoleWriter(descriptor) ?? ((text) => writeFully(descriptor, Buffer.from(text)));
}

function fileIdentity(descriptor: number): string | undefined {
  try {
    const stats = fstatSync(descriptor, { bigint: true });
    // For a pipe, Windows gives a number that says nothing of where the pipe leads.
    const isKnown = stats.ino !== 0n && (process.platform !== 'win32' || stats.isFile());
    return isKnown ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A text that is equal in two processes whose stderr is the same terminal, pipe or file. Where Windows can't
 * identify stderr, only the command's direct child is sure to share it. So the command passes its own pid,
 * and a traced process passes its parent's.
 */
export function stderrIdentity(pid: number): string | undefined {
  if (isWindowsConsole(2)) return 'console';
  return fileIdentity(2) ?? (process.platform === 'win32' ? `from ${pid}` : undefined);
}
