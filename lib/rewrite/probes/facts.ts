// What a probed file tells the trace of itself, and what its probes call.
import type { Located } from '../manifest';

export const SITE = {
  /** A class, which is no function but starts the labels of its members. */
  isClass: 1,
  isConstructor: 2,
  isAsync: 4,
  isGenerator: 8,
  /** The site may create many functions, so a name that one gets at run time does not apply to all. */
  isRepeated: 16,
  /** Code may run after its `return`, so it ends with `close`. */
  closes: 32,
  hasRest: 64,
  /** An arrow does not know how many arguments it got. */
  isArrow: 128,
} as const;

/** One function, as it is written. */
export type SiteFacts = readonly [
  /** The index of the site whose label starts this one's, or -1. */
  parent: number,
  /** The rest of the label. With no parent, a label that starts with `.` or `[` follows the file's name. */
  label: string,
  method: string,
  place: Located[1],
  flags: number,
  parameters: readonly (readonly string[])[],
];

export interface FileFacts {
  readonly file: string;
  /** Identifies the file in the `siteMark` of each of its functions. */
  readonly key: string;
  readonly sites: readonly SiteFacts[];
  /** The top-level variables and properties that are set to the result of a call or a `new`. */
  readonly made: readonly Located[];
  /** The functions that could not be probed, each with the reason. */
  readonly leftOut: readonly (readonly [place: Located[1], reason: string])[];
  /** For each insertion: its line and column in the original, from 0, and its length. */
  readonly shifts: readonly number[];
  /** Another copy of this package has also rewritten the file for `modules()`, as happens under Jest. */
  readonly isShared: boolean;
}

/** What a function's probes call during one call of it. Those that take a value return it. */
export interface Probe {
  /** At a `return`, and at the end of the body. */
  leave(result?: unknown): unknown;
  /** Throws the error again. */
  fail(error: unknown): never;
  close(): void;
  /** Before an `await`. */
  wait(awaited: unknown): unknown;
  /** Before an `await` that stands directly on a call, as in `await load()`. */
  waitForCall(awaited: unknown): unknown;
  /** Before the `await` that `for await` makes. */
  loop(iterable?: unknown): unknown;
  /** Gives a resource whose disposal comes just before the `await` that `await using` makes. */
  disposal(): Disposable | undefined;
  /** `pause` comes before a `yield`, and `delegate` before a `yield*`. */
  pause(value?: unknown): unknown;
  delegate(iterable: unknown): unknown;
  /** After a `yield` or a pass of `for await`. */
  resume(value?: unknown): unknown;
}

/** Called first in each function. `site` is the site's index, or `~index` for a call with `new`. */
export type Enter = (site: number, args: ArrayLike<unknown>, rest?: readonly unknown[]) => Probe;

/** The comment at the end of a probed function, by which a function that is found at run time tells its site. */
export const siteMark = (key: string, index: number): string => `/*@${key}:${index}*/`;

export const SITE_MARK = /\/\*@(\w+):(\d+)\*\/(?:\/\*>\$\*\/)?\}$/;

const same = (value: unknown): unknown => value;

/** For a call that is not traced. */
export const IDLE: Probe = {
  leave: same,
  fail(error) {
    throw error; // node-do-not-add-exception-line
  },
  close() {},
  wait: same,
  waitForCall: same,
  loop: same,
  disposal: () => undefined,
  pause: same,
  delegate: same,
  resume: same,
};
