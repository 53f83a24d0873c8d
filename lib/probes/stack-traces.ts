// Gives stack traces the columns that they would have without probes, and takes our own frames out.
// Since this is done to the call sites, every source map and every `prepareStackTrace` stays true.
import { filtered, mapped } from '../core/platform/lists';
import { nodeRealm } from '../loader/builtins';
import { fileAtUrl } from '../loader/file-names';
import { isOwnFile } from '../loader/selection';
import { withoutInsertions } from '../rewrite/marks';

type Prepare = (error: Error, frames: NodeJS.CallSite[]) => unknown;

/** Each file's `FileFacts.shifts`, by its path. */
const shiftsByFile = new Map<string, readonly number[]>();

export function correctColumns(file: string, shifts: readonly number[]): void {
  shiftsByFile.set(file, shifts);
}

function fileOf(frame: NodeJS.CallSite): string {
  const name = frame.getFileName?.() ?? '';
  return fileAtUrl(name) ?? name;
}

/** Lines and columns count from 1 here, and from 0 in `shifts`. */
function originalColumn(
  shifts: readonly number[],
  line: number | null,
  column: number | null,
): number | null {
  if (line === null || column === null) return column;
  let [low, high] = [0, shifts.length / 3];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (shifts[middle * 3] < line - 1) low = middle + 1;
    else high = middle;
  }
  let original = column - 1;
  for (let at = low * 3; shifts[at] === line - 1 && shifts[at + 1] < original; at += 3) {
    original = Math.max(original - shifts[at + 2], shifts[at + 1]);
  }
  return original + 1;
}

function corrected(frame: NodeJS.CallSite): NodeJS.CallSite {
  const shifts = shiftsByFile.get(fileOf(frame));
  // One `prepareStackTrace` may hand the frames on to the one before it.
  if (!shifts || Object.hasOwn(frame, 'getColumnNumber')) return frame;
  const [line, shifted] = [frame.getLineNumber(), frame.getColumnNumber()];
  const column = originalColumn(shifts, line, shifted);
  const enclosing = originalColumn(
    shifts,
    frame.getEnclosingLineNumber(),
    frame.getEnclosingColumnNumber(),
  );
  const text = String(frame).replace(/:\d+(\)?)$/, `:${column}$1`);
  return Object.defineProperties(frame, {
    getColumnNumber: { value: () => column },
    getEnclosingColumnNumber: { value: () => enclosing },
    toString: { value: () => text },
  });
}

const nodesPrepare: Prepare =
  nodeRealm.Error.prepareStackTrace ??
  ((error, frames) => [Error.prototype.toString.call(error), ...frames].join('\n    at '));

/**
 * Takes the probes out of the source line that a failed `assert(x)` quotes in its message. This can be done
 * here because the error reads its own stack as it is constructed.
 */
function correctQuote(error: Error): void {
  const message: unknown = Object.getOwnPropertyDescriptor(error, 'message')?.value;
  if (typeof message !== 'string' || !message.startsWith('The expression evaluated to')) return;
  Reflect.defineProperty(error, 'message', { value: withoutInsertions(message) });
}

/** Maps each of our `prepareStackTrace` functions to the value that the program had set. */
const chosenBehind = new WeakMap<object, unknown>();

function correctorFor(chosen: unknown): Prepare {
  const prepare = typeof chosen === 'function' ? (chosen as Prepare) : nodesPrepare;
  function prepareStackTrace(this: unknown, error: Error, frames: NodeJS.CallSite[]): unknown {
    if (!Array.isArray(frames)) return prepare.call(this, error, frames);
    correctQuote(error);
    const kept = mapped(
      filtered(frames, (frame) => !isOwnFile(fileOf(frame))),
      corrected,
    );
    return prepare.call(this, error, Object.setPrototypeOf(kept, Object.getPrototypeOf(frames)));
  }
  chosenBehind.set(prepareStackTrace, chosen);
  return prepareStackTrace;
}

export function correctStackTraces(realm: typeof globalThis): void {
  const { Error } = realm;
  let current: unknown;
  function choose(given: unknown): void {
    const chosen = chosenBehind.has(given as object) ? chosenBehind.get(given as object) : given;
    // If a sandbox has no `prepareStackTrace`, Node uses the main realm's, which is corrected already.
    current = typeof chosen === 'function' || realm === nodeRealm ? correctorFor(chosen) : chosen;
  }
  choose(Error.prepareStackTrace);
  Reflect.defineProperty(Error, 'prepareStackTrace', {
    get: () => current,
    set(this: object, value: unknown) {
      if (this === Error) return choose(value);
      Reflect.defineProperty(this, 'prepareStackTrace', {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    },
    configurable: true,
  });
}
