// Reads a file, line and column from the text of a stack frame, in any engine's format.

/**
 * A place in the source. Lines and columns count from 1.
 *
 * @example
 * console.error(`${error.location?.file}:${error.location?.line}`);
 */
export interface SourceLocation {
  /** A path, or in a browser a URL. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

// Longer than any real path. The bound keeps the patterns below fast on hostile text.
const LONGEST_FRAME = 8192;
const POSITION = /:(\d{1,9}):(\d{1,9})$/;
const ABSOLUTE = /^(?:[/\\]|[a-z]:[/\\]|[a-z][a-z+.-]{1,30}:\/)/i;
const NOT_A_FILE = /^(?:eval at |node:|<anonymous>$|native$|$)| line \d{1,9} > /;

/** `at name (place)` or `at place`. Both the name and the place may hold brackets. */
function placeInV8Frame(text: string): string {
  if (!text.endsWith(')')) return text.replace(/^async /, '');
  const first = text.indexOf(' (');
  if (text.startsWith('eval at ', first + 2)) return text.slice(first + 2, -1);
  for (let open = first; open !== -1; open = text.indexOf(' (', open + 1)) {
    if (ABSOLUTE.test(text.slice(open + 2, open + 40))) return text.slice(open + 2, -1);
  }
  return first === -1 ? '' : text.slice(first + 2, -1);
}

/** Firefox and Safari write `name@place`; Safari leaves out the `@` when there is no name. */
function placeIn(frame: string): string {
  if (frame.startsWith('at ')) return placeInV8Frame(frame.slice(3));
  if (ABSOLUTE.test(frame)) return frame;
  return frame.includes('@') ? frame.slice(frame.indexOf('@') + 1) : '';
}

function pathOf(file: string): string | undefined {
  if (!file.startsWith('file://')) return file;
  try {
    const path = decodeURIComponent(file.slice('file://'.length).split(/[?#]/, 1)[0]);
    if (/^\/[a-z]:\//i.test(path)) return path.slice(1).replaceAll('/', '\\');
    return path.startsWith('/') ? path : `\\\\${path.replaceAll('/', '\\')}`;
  } catch {
    return undefined;
  }
}

/**
 * The location of the first frame that has a position, passing over headers and native frames.
 * `undefined` when that frame is in no file, since the next one would be a wrong answer.
 */
export function firstLocation(frames: readonly string[]): SourceLocation | undefined {
  for (const frame of frames) {
    if (frame.length > LONGEST_FRAME) return undefined;
    const place = placeIn(frame.trim());
    const position = POSITION.exec(place);
    if (!position) continue;
    const named = place.slice(0, position.index);
    const file = NOT_A_FILE.test(named) ? undefined : pathOf(named);
    if (file === undefined) return undefined;
    return Object.freeze({ file, line: Number(position[1]), column: Number(position[2]) });
  }
  return undefined;
}
