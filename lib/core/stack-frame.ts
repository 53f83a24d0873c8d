// Reads a file, line and column from the text of a stack frame, in any engine's format.
// It also runs during a call, so it uses no built-in that users could hook.
import { execute, indexInText, sliceText, startsWith, uncurry } from './platform/intrinsics';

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

const { freeze } = Object;
const decode = decodeURIComponent;
const trimmed = uncurry<(text: string) => string>(String.prototype.trim);
const replaced = uncurry<(text: string, part: string, by: string) => string>(
  String.prototype.replaceAll,
);

/** `at name (place)` or `at place`. Both the name and the place may hold brackets. */
function placeInV8Frame(text: string): string {
  if (sliceText(text, -1) !== ')') return startsWith(text, 'async ') ? sliceText(text, 6) : text;
  const first = indexInText(text, ' (');
  if (startsWith(text, 'eval at ', first + 2)) return sliceText(text, first + 2, -1);
  for (let open = first; open !== -1; open = indexInText(text, ' (', open + 1)) {
    if (execute(ABSOLUTE, sliceText(text, open + 2, open + 40)))
      return sliceText(text, open + 2, -1);
  }
  return first === -1 ? '' : sliceText(text, first + 2, -1);
}

/** Firefox and Safari write `name@place`; Safari leaves out the `@` when there is no name. */
function placeIn(frame: string): string {
  if (startsWith(frame, 'at ')) return placeInV8Frame(sliceText(frame, 3));
  if (execute(ABSOLUTE, frame)) return frame;
  const at = indexInText(frame, '@');
  return at === -1 ? '' : sliceText(frame, at + 1);
}

function pathOf(file: string): string | undefined {
  const url = execute(/^file:\/\/([^?#]*)/, file);
  if (!url) return file;
  try {
    const path = decode(url[1]);
    if (execute(/^\/[a-z]:\//i, path)) return replaced(sliceText(path, 1), '/', '\\');
    return startsWith(path, '/') ? path : `\\\\${replaced(path, '/', '\\')}`;
  } catch {
    return undefined;
  }
}

/**
 * The location of the first frame with a line and column. Headers, native frames and `skipped` files are
 * passed over. If that frame is not in a file, as with `eval`, the result is `undefined`, since the next
 * frame would be a wrong answer.
 */
export function firstLocation(
  frames: readonly string[],
  skipped?: (file: string) => boolean,
): SourceLocation | undefined {
  for (let index = 0; index < frames.length; index++) {
    if (frames[index].length > LONGEST_FRAME) return undefined;
    const place = placeIn(trimmed(frames[index]));
    const position = execute(POSITION, place);
    if (!position) continue;
    const named = sliceText(place, 0, position.index);
    const file = pathOf(named);
    if (file !== undefined && skipped?.(file)) continue;
    if (file === undefined || execute(NOT_A_FILE, named)) return undefined;
    return freeze({ file, line: +position[1], column: +position[2] });
  }
  return undefined;
}
