// What the command tells the processes that it traces.
import type { Patterns } from '../loader/selection';
import type { Criteria } from '../trace/choice';
import type { Format } from './formats';

export const VARIABLE = 'AFTER_DO_TRACE';

/** What the flags say. */
export interface Options extends Patterns, Criteria {
  readonly format: Format;
  readonly request: string | undefined;
  readonly under: string | undefined;
  readonly only: string | undefined;
  readonly summary: boolean;
  readonly maxDepth: number | undefined;
  readonly alsoRedact: readonly string[];
  readonly values: boolean;
  readonly all: boolean;
  readonly locations: boolean;
  readonly followsStreams: boolean;
}

export interface Settings extends Options {
  /** Where the journals go. */
  readonly folder: string;
  /** Where rewritten files are kept, if anywhere. */
  readonly cache: string | undefined;
  /** The identity of the command's stderr, if lines are to go there. */
  readonly stderr: string | undefined;
  readonly isTerminal: boolean;
  readonly inColour: boolean;
}
