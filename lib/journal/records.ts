// The records of a journal, through which a traced thread tells the command of its calls. On disk, a
// record is its kind and the length of its text as two 32-bit numbers, four 64-bit floats, and that text,
// padded to eight bytes. Only this file knows what the floats and the text mean.
import type { Verdict } from '../trace/choice';
import { toJson } from '../values/json';

export const KIND = { begin: 1, heading: 2, end: 3, arguments: 4, line: 5, message: 6, next: 7 };

export const HEAD_BYTES = 40;

export const recordBytes = (textBytes: number): number => HEAD_BYTES + ((textBytes + 7) & ~7);

export interface SiteInfo {
  readonly label: string;
  readonly method: string;
  /** Relative to the working directory, with forward slashes. Empty for a request. */
  readonly file: string;
  readonly line: number;
}

export interface ThreadInfo {
  readonly pid: number;
  readonly threadId: number;
  readonly title: string;
  /** The suffix on lines from a child process or a worker. */
  readonly tag: string;
}

/**
 * What a thread has seen at least once. If the trace is empty, the command's closing note explains it by the
 * first step that no thread reached.
 */
export type Sighting = 'request' | 'matching request' | 'matching root' | 'call' | 'too deep';

export type Message =
  | { readonly thread: ThreadInfo }
  | { readonly site: SiteInfo; readonly id: number }
  | { readonly matched: string }
  | { readonly sighting: Sighting }
  /** The best verdict that any call has had so far. */
  | { readonly verdict: Verdict }
  | { readonly note: string }
  /** The thread is exiting normally, or will be unable to report its exit. */
  | { readonly mayHaveExited: true };

export interface CallArguments {
  /** As the tree shows them. */
  readonly argumentsAsText: string;
  /** In brief, for the JSON record of a call that never ends. Empty in other formats. */
  readonly argumentsAsJson: string;
}

export interface CallStart extends CallArguments {
  readonly id: number;
  /** 0 for a root call. */
  readonly parentId: number;
  readonly siteId: number;
  /** Since 1970. */
  readonly startMs: number;
}

export interface CallEnd {
  readonly id: number;
  readonly startMs: number;
  readonly durationMs: number;
  readonly isShown: boolean;
  readonly failed: boolean;
  /** Its result is a stream that was not followed. */
  readonly isStream: boolean;
  /** The outcome as the tree shows it, or the fields of the JSON record that hold values. */
  readonly values: string;
}

/** A thread calls these on a `RecordWriter`, and `readRecord` calls them again in the command. */
export interface Records {
  /** A loud call's start is recorded at once. A quiet call's is recorded only if the call is shown. */
  begin(start: CallStart): void;
  /** The start of a call that has already ended, given because it is the parent in the next record. */
  heading(start: CallStart): void;
  end(end: CallEnd): void;
  /** Replaces the arguments of a running call, in which a secret has turned up. */
  replaceArguments(id: number, texts: CallArguments): void;
  /** A line of the tree. */
  line(text: string): void;
  message(message: Message): void;
}

const END = { isShown: 1, failed: 2, isStream: 4 };

/** Added to the kind of a record whose text has only the arguments as JSON, which spares joining two texts. */
const ONLY_JSON = 16;

/** Neither text can hold a newline, as both are escaped. */
function addWithArguments(buffer: RecordBuffer, kind: number, texts: CallArguments): void {
  const { argumentsAsText: text, argumentsAsJson: json } = texts;
  if (json === '') buffer.add(kind, text);
  else if (text === '') buffer.add(kind + ONLY_JSON, json);
  else buffer.add(kind, `${text}\n${json}`);
}

function argumentsIn(text: string, isOnlyJson: boolean): CallArguments {
  if (isOnlyJson) return { argumentsAsText: '', argumentsAsJson: text };
  const at = text.indexOf('\n');
  return at < 0
    ? { argumentsAsText: text, argumentsAsJson: '' }
    : { argumentsAsText: text.slice(0, at), argumentsAsJson: text.slice(at + 1) };
}

/** Where records are laid out as bytes. */
export interface RecordBuffer {
  /** The floats of the record that is about to be added. */
  readonly numbers: Float64Array;
  add(kind: number, text: string): void;
}

export class RecordWriter implements Records {
  constructor(private readonly buffer: RecordBuffer) {}

  begin(start: CallStart): void {
    this.addStart(KIND.begin, start);
  }

  heading(start: CallStart): void {
    this.addStart(KIND.heading, start);
  }

  end({ id, startMs, durationMs, isShown, failed, isStream, values }: CallEnd): void {
    const { numbers } = this.buffer;
    numbers[0] = id;
    numbers[1] = startMs;
    numbers[2] = durationMs;
    numbers[3] = +isShown * END.isShown + +failed * END.failed + +isStream * END.isStream;
    this.buffer.add(KIND.end, values);
  }

  replaceArguments(id: number, texts: CallArguments): void {
    this.buffer.numbers[0] = id;
    addWithArguments(this.buffer, KIND.arguments, texts);
  }

  line(text: string): void {
    this.buffer.add(KIND.line, text);
  }

  /** Not through `JSON.stringify`, which would call a `toJSON` that the program has given to all objects. */
  message(message: Message): void {
    this.buffer.add(KIND.message, toJson(message));
  }

  private addStart(kind: number, start: CallStart): void {
    const { numbers } = this.buffer;
    numbers[0] = start.id;
    numbers[1] = start.startMs;
    numbers[2] = start.parentId;
    numbers[3] = start.siteId;
    addWithArguments(this.buffer, kind, start);
  }
}

/** The record's floats are in `numbers` from `at` on. */
export function readRecord(
  markedKind: number,
  numbers: Float64Array,
  at: number,
  text: string,
  to: Records,
): void {
  const kind = markedKind % ONLY_JSON;
  const isOnlyJson = markedKind >= ONLY_JSON;
  const id = numbers[at];
  const startMs = numbers[at + 1];
  if (kind === KIND.begin || kind === KIND.heading) {
    const { argumentsAsText, argumentsAsJson } = argumentsIn(text, isOnlyJson);
    const start = {
      id,
      startMs,
      parentId: numbers[at + 2],
      siteId: numbers[at + 3],
      argumentsAsText,
      argumentsAsJson,
    };
    if (kind === KIND.begin) to.begin(start);
    else to.heading(start);
  } else if (kind === KIND.end) {
    const flags = numbers[at + 3];
    to.end({
      id,
      startMs,
      durationMs: numbers[at + 2],
      isShown: (flags & END.isShown) !== 0,
      failed: (flags & END.failed) !== 0,
      isStream: (flags & END.isStream) !== 0,
      values: text,
    });
  } else if (kind === KIND.arguments) {
    to.replaceArguments(id, argumentsIn(text, isOnlyJson));
  } else if (kind === KIND.line) {
    to.line(text);
  } else {
    to.message(JSON.parse(text) as Message);
  }
}
