// What the command tells the processes that it traces.
import type { Patterns } from '../loader/selection';

export const VARIABLE = 'AFTER_DO_TRACE';

export const FORMATS = ['tree', 'json', 'chrome'] as const;

export interface Wishes extends Patterns {
  readonly format: (typeof FORMATS)[number];
  readonly only: string | undefined;
  readonly slowerThanMs: number | undefined;
  readonly maxDepth: number | undefined;
  readonly alsoRedact: readonly string[];
  readonly values: boolean;
}

export interface Settings extends Wishes {
  /** Where the journals go. */
  readonly folder: string;
  /** The identity of the command's stderr, if lines are to go there. */
  readonly stderr: string | undefined;
  readonly inColour: boolean;
}
