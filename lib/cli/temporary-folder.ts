// The folder for the journals. A process that the program leaves running may still have files open in it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { TEMPORARY_VARIABLE } from '../journal/files';
import { UsageError } from './arguments';

const MOST_ATTEMPTS = 4;

export function makeFolder(): string {
  try {
    return fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-'));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(
      `can't make a temporary folder in ${os.tmpdir()} (${code}). Set ${TEMPORARY_VARIABLE} to one that can be written.`,
    );
  }
}

function succeeds(work: () => void): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/**
 * Windows may keep a deleted file's name until the file is closed, and the folder could not be removed
 * before that. So the file is first moved out, to lie beside the folder.
 */
export function removeFile(file: string): void {
  const outside = `${path.dirname(file)}-${path.basename(file)}`;
  const isMoved = process.platform === 'win32' && succeeds(() => fs.renameSync(file, outside));
  succeeds(() => fs.rmSync(isMoved ? outside : file, { recursive: true }));
}

/** Never throws, which would change the exit code. It retries, as a leftover process may add a file. */
export function removeFolder(folder: string): void {
  for (let attempt = 0; attempt < MOST_ATTEMPTS && fs.existsSync(folder); attempt++) {
    succeeds(() => {
      for (const name of fs.readdirSync(folder)) removeFile(path.join(folder, name));
      fs.rmdirSync(folder);
    });
  }
}
