// The command's output formats, and what each needs from a traced thread.

export interface FormatTraits {
  /** How a shown call's arguments and outcome are written. */
  readonly values: 'text' | 'json' | 'none';
  /** Whether single calls are written at all, or only counted. */
  readonly listsCalls: boolean;
  /** For --help. */
  readonly description: string;
}

export const FORMATS = {
  tree: { values: 'text', listsCalls: true, description: 'calls as they nest (the default)' },
  json: { values: 'json', listsCalls: true, description: 'JSON Lines, a record for each call' },
  chrome: {
    values: 'none',
    listsCalls: true,
    description: 'events for Perfetto, DevTools and speedscope',
  },
  summary: {
    values: 'none',
    listsCalls: false,
    description: 'only the table, with the most own time first',
  },
} as const satisfies Record<string, FormatTraits>;

export type Format = keyof typeof FORMATS;
