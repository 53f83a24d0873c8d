// `caller: true`: finds the place from which a hooked method was called.
import { stackAbove } from '../core/errors/location';
import { type AnyFunction, execute, splitText, startsWith } from '../core/platform/intrinsics';
import { filtered } from '../core/platform/lists';
import type { BusyFlag } from '../core/registration/registration';
import { firstLocation, type SourceLocation } from '../core/stack-frame';
import type { HookCall } from './hook-call';
import type { Start } from './run';

/**
 * Set while a stack trace is read. A source-map library may then call hooked methods to read files, and
 * registrations with `caller: true` must skip those calls, which they caused themselves.
 */
export const locating: BusyFlag = { busy: false };

/** Matches this file's path, in the build or in the source. The matched text is the library's root folder. */
const THIS_FILE = /^.*[\\/](?=core[\\/]index\.m?js$|pipeline[\\/]caller\.ts$)/;

/** The runtime's own code, and that of any installed copy of this package. */
const NOT_THE_PROGRAM = /^(?:node:|ext:|bun:|native$)|[\\/]after-do[\\/]dist[\\/]/;

/** `enter` and the wrapper, which stand between the start of a run and the caller. */
const ENTRY_FRAMES = 2;

/**
 * Each frame costs time, so the search widens only as needed. The last try is for a format that we
 * can't read.
 */
const TRIES = [
  { depth: 4, isPlain: false },
  { depth: 32, isPlain: false },
  { depth: Infinity, isPlain: false },
  { depth: Infinity, isPlain: true },
];

/** A program's `prepareStackTrace` may write anything, so only lines in an engine's form count. */
function framesIn(stack: string): string[] {
  const form = startsWith(stack, 'Error') ? /^\s*at / : /^\s*at |@\S/;
  return filtered(splitText(stack, '\n'), (line) => execute(form, line) !== null);
}

/** `ownFile` is missing where a `prepareStackTrace` has taken our frames out already. */
function skipperFor(ownFile: string | undefined): (file: string) => boolean {
  const folder = ownFile && execute(THIS_FILE, ownFile)?.[0];
  // In a bundle we share a file with the program, and our frames can only be counted.
  let toCount = ownFile && !folder ? ENTRY_FRAMES : 0;
  return (file) =>
    toCount-- > 0 ||
    (!!folder && startsWith(file, folder)) ||
    execute(NOT_THE_PROGRAM, file) !== null;
}

function findCaller(start: AnyFunction): SourceLocation | undefined {
  if (locating.busy) return undefined;
  locating.busy = true;
  try {
    for (let index = 0; index < TRIES.length; index++) {
      const { depth, isPlain } = TRIES[index];
      const own = firstLocation(framesIn(stackAbove(stackAbove, 1, isPlain)));
      const frames = framesIn(stackAbove(start, depth, isPlain));
      const caller = firstLocation(frames, skipperFor(own?.file));
      if (caller) return caller;
    }
  } catch {
    // No stack is left to search with.
  } finally {
    locating.busy = false;
  }
  return undefined;
}

/** Wraps `start` to give each run a copy of the site with `caller` set. `isShown` also sets `call.caller`. */
export function starterWithCaller(start: Start, isShown: boolean): Start {
  return function startWithCaller(site, target, args) {
    const caller = findCaller(startWithCaller);
    const run = start({ ...site, caller }, target, args);
    if (isShown) (run.subject as HookCall).caller = caller;
    return run;
  };
}
