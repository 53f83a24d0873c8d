// Finds the file and line from which a callback was registered.
import {
  type AnyFunction,
  deleteProperty,
  mapGet,
  mapSet,
  NativeMap,
  setProperty,
} from '../platform/intrinsics';
import { firstLocation, type SourceLocation } from '../stack-frame';

const ENOUGH_TO_PASS_NATIVE_FRAMES = 8;
const OWN_FRAMES = 3; // stackAbove, locateCaller and the entry point

const MOST_REMEMBERED = 100;

/** Registrations made in a loop share one location, and one copy of its file name. */
let known = new NativeMap<string, SourceLocation>();
let remembered = 0;

function stackAbove(entryPoint: AnyFunction, depth: number): string {
  const limit = Error.stackTraceLimit;
  try {
    if (typeof Error.captureStackTrace !== 'function') {
      setProperty(Error, 'stackTraceLimit', depth + OWN_FRAMES);
      const frames = new Error().stack!.replace(/^Error.*\n/, '').split('\n');
      return frames.slice(OWN_FRAMES).join('\n');
    }
    const holder: { stack?: unknown } = {};
    setProperty(Error, 'stackTraceLimit', depth);
    Error.captureStackTrace(holder, entryPoint);
    // Read now: an unread stack keeps its frames' receivers alive.
    const { stack } = holder;
    return typeof stack === 'string' ? stack : '';
  } catch {
    return ''; // Someone's Error.prepareStackTrace threw.
  } finally {
    if (limit === undefined) deleteProperty(Error, 'stackTraceLimit');
    else setProperty(Error, 'stackTraceLimit', limit);
  }
}

/** Where `entryPoint` was called from. It must call this function directly. */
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
