// Each traced thread writes what happens to a journal, and the command reads them all as they grow.
// A journal is a row of files, so that what has been read can be deleted. A record is its kind and the
// length of its text as two 32-bit numbers, five 64-bit floats, and that text, padded to eight bytes.

export const KIND = {
  /** id, parent's id or 0, site, start, tracing time so far. The text has the arguments in brief. */
  begin: 1,
  /** id, `END` flags, start, duration, tracing time so far. The text has the fields of a JSON record. */
  end: 2,
  /** id. The text replaces that of a `begin`, in which a secret has turned up. */
  arguments: 3,
  /** A line of the tree. */
  line: 4,
  /** A `Message` in JSON. */
  message: 5,
  /** The journal goes on in its next file. */
  next: 6,
} as const;

export const END = { failed: 1, isStream: 2 } as const;

export const HEAD_BYTES = 48;

export const recordBytes = (textBytes: number): number => HEAD_BYTES + ((textBytes + 7) & ~7);

export interface SiteInfo {
  readonly label: string;
  readonly method: string;
  /** From the working directory, with slashes. */
  readonly file: string;
  readonly line: number;
}

export type Message =
  | {
      readonly thread: {
        readonly pid: number;
        readonly threadId: number;
        readonly title: string;
        readonly tag: string;
      };
    }
  | { readonly site: SiteInfo; readonly id: number }
  | { readonly matched: string }
  | { readonly note: string }
  /** The thread has come to an orderly end, or will not be able to tell of one. */
  | { readonly mayHaveExited: true };

/** A journal's name starts with its process id. */
export const partName = (journal: string, part: number): string => `${journal}.${part}`;

/** A thread that can't write leaves an empty folder with this start, and the reason as the rest of its name. */
export const CUT_SHORT = 'cut short ';
