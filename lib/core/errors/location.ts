// Finds the file and line from which a callback was registered.
import {
  type AnyFunction,
  deleteProperty,
  execute,
  hasOwn,
  mapGet,
  mapSet,
  NativeMap,
  setProperty,
} from '../platform/intrinsics';
import { firstLocation, type SourceLocation } from '../stack-frame';

const ENOUGH_TO_PASS_NATIVE_FRAMES = 8;
const OWN_FRAMES = 3; // stackAbove, its caller and the entry point
const AFTER_OWN_FRAMES = /^(?:Error.*\n)?(?:.*\n){3}([^]*)/;

const MOST_REMEMBERED = 100;

/** Registrations made in a loop share one location, and one copy of its file name. */
let known = new NativeMap<string, SourceLocation>();
let remembered = 0;

const NativeError = Error;
const { captureStackTrace } = NativeError as Partial<ErrorConstructor>;

/** Gives `Error` a setting for a moment. Returns a function that puts the earlier one back. */
function override(key: 'stackTraceLimit' | 'prepareStackTrace', value: unknown): () => void {
  const earlier = NativeError[key];
  const wasThere = hasOwn(NativeError, key);
  setProperty(NativeError, key, value);
  return () =>
    void (wasThere ? setProperty(NativeError, key, earlier) : deleteProperty(NativeError, key));
}

/**
 * The text of `depth` stack frames, from the caller of `entryPoint` outwards. Exactly one function must lie
 * between `entryPoint` and this one, since frames are counted where `captureStackTrace` is missing. With
 * `isPlain`, the program's `Error.prepareStackTrace` is bypassed.
 */
export function stackAbove(entryPoint: AnyFunction, depth: number, isPlain = false): string {
  const restoreLimit = override('stackTraceLimit', captureStackTrace ? depth : depth + OWN_FRAMES);
  const restoreFormat = isPlain ? override('prepareStackTrace', undefined) : undefined;
  try {
    if (!captureStackTrace) return execute(AFTER_OWN_FRAMES, new NativeError().stack!)![1];
    const holder: { stack?: unknown } = {};
    captureStackTrace(holder, entryPoint);
    // Read now: an unread stack keeps its frames' receivers alive.
    const { stack } = holder;
    return typeof stack === 'string' ? stack : '';
  } catch {
    return ''; // Someone's Error.prepareStackTrace threw.
  } finally {
    restoreFormat?.();
    restoreLimit();
  }
}

/** Where `entryPoint` was called from. `entryPoint` must call this function directly. */
export function locateCaller(entryPoint: AnyFunction): SourceLocation | undefined {
  const stack = stackAbove(entryPoint, 1);
  const seen = mapGet(known, stack);
  if (seen) return seen;
  const location = firstLocation(stack.split('\n'));
  if (!location)
    return firstLocation(stackAbove(entryPoint, ENOUGH_TO_PASS_NATIVE_FRAMES).split('\n'));
  if (++remembered % MOST_REMEMBERED === 0) known = new NativeMap();
  mapSet(known, stack, location);
  return location;
}
