// Each traced thread has files of its own in a temporary folder, and the command reads them all.
// Their names start with the process id and the thread id.

/** A journal is a row of files, so that what has been read can be deleted. */
export const partName = (journal: string, part: number): string => `${journal}.${part}`;

export const boardName = (journal: string): string => `${journal}.board`;

/** A thread that can't write leaves an empty folder with this start, and the reason as the rest of its name. */
export const CUT_SHORT = 'cut short ';
