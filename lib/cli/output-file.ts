// The file of `--out`. It is emptied only once the program has started, and may not be the program's code.
import fs from 'node:fs';
import { UsageError } from './arguments';
import { isScriptName, startsWithHashbang } from './scripts';

const CONFIGURATION = /(?:^|[\\/])(?:package\.json|\.env(?:\.[\w.-]*)?)$/i;

function statsOf(file: string | number): fs.BigIntStats | undefined {
  try {
    return typeof file === 'number'
      ? fs.fstatSync(file, { bigint: true })
      : fs.statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

function isSameFile(one: string, other: string | number): boolean {
  const [stats, others] = [statsOf(one), statsOf(other)];
  // Windows gives a pipe or a console no inode.
  return !!stats?.ino && stats.dev === others?.dev && stats.ino === others.ino;
}

/**
 * Our stdout or stderr, if the shell has sent that to the same file, as with `--out /dev/stdout >> log`.
 * Opened a second time, the file would be written over from its start.
 */
export const streamInto = (file: string): number | undefined =>
  [1, 2].find((descriptor) => isSameFile(file, descriptor));

/** Why an existing file must not be overwritten, if it must not. */
function objection(file: string, command: readonly string[]): string | undefined {
  const stats = statsOf(file);
  if (!stats?.isFile() || stats.size === 0n) return undefined;
  const named = command.map((word) => word.replace(/^-[\w-]+=/, ''));
  if ([0, ...named].some((other) => isSameFile(file, other)))
    return 'the program is given that file';
  const real = fs.realpathSync(file);
  const isCode = isScriptName(real) || CONFIGURATION.test(real) || startsWithHashbang(file);
  return isCode ? 'that is source code or configuration' : undefined;
}

export class OutputFile {
  readonly descriptor: number;
  private readonly isNew: boolean;

  /** Throws a `UsageError` if the file can't be written, or should not be. */
  constructor(
    private readonly file: string,
    command: readonly string[],
  ) {
    const reason = objection(file, command);
    if (reason)
      throw new UsageError(`--out won't overwrite ${file}: ${reason}. Name another file.`);
    try {
      this.isNew = !fs.lstatSync(file, { throwIfNoEntry: false });
      this.descriptor = fs.openSync(file, fs.constants.O_WRONLY | fs.constants.O_CREAT);
    } catch (error) {
      throw new UsageError(`--out can't write to ${file}: ${(error as Error).message}`);
    }
  }

  /** To be called once the program has started. */
  empty(): void {
    if (statsOf(this.descriptor)?.isFile()) fs.ftruncateSync(this.descriptor);
  }

  /** To be called if the program could not start. */
  abandon(): void {
    fs.closeSync(this.descriptor);
    if (this.isNew) fs.rmSync(this.file, { force: true });
  }
}
