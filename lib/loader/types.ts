// What the loader and its clients tell each other. The loader knows nothing of what a rewriter inserts.
import type { Patterns } from './selection';

/** A file's text, as it is about to be compiled. */
export interface Source {
  readonly file: string;
  readonly text: string;
  /** Node's name for the kind of module, or `FUNCTION_BODY`. Where there is none, the syntax decides. */
  readonly format: string | undefined;
  /** The line and column, from 0, that stack traces give for the text's first character. */
  readonly offset?: readonly [line: number, column: number];
}

/** The format of text that a test runner has put inside a function, where it may `return` and `await`. */
export const FUNCTION_BODY = 'function-body';

/** What a rewriter throws for a file that it has parsed and won't change. The message is the whole reason. */
export interface Refusal extends Error {
  readonly isRefusal: true;
}

export interface Rewriter<Options = unknown> {
  /** Throws on failure. The rewriter may be given its own output, and must return that unchanged. */
  rewrite(source: Source, options: Options): Source;
  /** Values for the plan's globals that do nothing, for a file that runs on Node's hooks thread. */
  standIns(options: Options): Record<string, unknown>;
}

/** Which files to rewrite, and how. It is plain data, since it is sent to Node's hooks thread. */
export interface Plan {
  readonly patterns: Patterns;
  /** The path of a self-contained CommonJS file, and the name of the `Rewriter` that it exports. */
  readonly rewriter: readonly [file: string, name: string];
  readonly options: unknown;
  /** The names of the globals that rewritten files use. */
  readonly globals: readonly string[];
  /** A folder in which rewritten texts may be kept. */
  readonly cache?: string;
}

export interface Client {
  readonly plan: Plan;
  /** Gives a realm the plan's globals. Test runners have a realm for each test file. */
  expose(realm: object): void;
  /** Called for a selected file that runs without being rewritten. If this throws, the file fails to load. */
  missed(file: string, reason: string): void;
  /** Runs the rewriting of a file on the program's thread, for a client that accounts for its time. */
  timed?<T>(work: () => T): T;
}
