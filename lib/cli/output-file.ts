// The file of `--out`. It keeps its content until the program has started, and is never the program.
import fs from 'node:fs';
import { UsageError } from './arguments';
import { isScriptName, startsWithHashbang } from './scripts';

const MANIFEST = /(?:^|[\\/])package\.json$/i;

function statsOf(file: string | number): fs.BigIntStats | undefined {
  try {
    return typeof file === 'number'
      ? fs.fstatSync(file, { bigint: true })
      : fs.statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Why an existing file must not be overwritten, if it must not. */
function objection(file: string, command: readonly string[]): string | undefined {
  const stats = statsOf(file);
  if (!stats?.isFile() || stats.size === 0n) return undefined;
  const isSameFile = (other: string | number): boolean => {
    const { dev, ino } = statsOf(other) ?? {};
    return dev === stats.dev && ino === stats.ino;
  };
  const named = command.map((word) => word.replace(/^-[\w-]+=/, ''));
  if ([0, ...named].some(isSameFile)) return 'the program is given that file';
  const real = fs.realpathSync(file);
  const isCode = isScriptName(real) || MANIFEST.test(real) || startsWithHashbang(file);
  return isCode ? 'that is source code' : undefined;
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
