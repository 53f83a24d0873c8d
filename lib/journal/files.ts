// Each traced thread has files of its own in a temporary folder, and the command reads them all.
// Their names start with the process id and the thread id.

/** A journal is a sequence of files, so that the parts that have been read can be deleted. */
export const partName = (journal: string, part: number): string => `${journal}.${part}`;

export const boardName = (journal: string): string => `${journal}.board`;

/** The environment variable that says where temporary folders go. */
export const TEMPORARY_VARIABLE = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';

const IS_FULL = `the temporary folder is full. Set ${TEMPORARY_VARIABLE} to another`;
const IS_DENIED =
  "it runs as another user, who can't write to the temporary folder. Start after-do as that user";

const CAUSES: Partial<Record<string, string>> = {
  ENOSPC: IS_FULL,
  EDQUOT: IS_FULL,
  EFBIG: 'its files may not grow any larger. Raise ulimit -f',
  EMFILE: `it has too few file descriptors${process.platform === 'win32' ? '' : '. Raise ulimit -n'}`,
  EACCES: IS_DENIED,
  EPERM: IS_DENIED,
  EBADF: 'it has closed the file that its calls go to',
  ENOENT: 'the temporary folder is gone',
};

/** A thread that can't write leaves an empty folder of this name, which any file system must accept. */
export const cutShortName = (pid: number, errorCode: string): string =>
  `cut-short-${pid}-${errorCode.replace(/\W/g, '_')}`;

/** What to tell the user of a folder with a `cutShortName`. `undefined` for any other name. */
export function cutShortReason(name: string): string | undefined {
  const [, pid, code] = /^cut-short-(\d+)-(\w+)$/.exec(name) ?? [];
  return pid && `the trace of process ${pid} is cut short: ${CAUSES[code] ?? code}`;
}
