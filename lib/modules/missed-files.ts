// Reports the selected files that were not rewritten, because they loaded too early or bypassed the loader.
import path from 'node:path';
import { setTimeout } from 'node:timers';
import { quoteAll } from '../core/errors/naming';
import { wasDelivered } from '../loader';
import { isSandboxed } from '../loader/builtins';
import { BYPASSED } from '../loader/commonjs';
import { compiledFiles, loadedFiles } from '../loader/loaded-files';
import type { Selection } from '../loader/selection';
import { isRewritten, leaveUntouched, untouched } from './files';
import { atExit } from './unmatched';
import { warn } from './warnings';

const TOO_EARLY =
  'it was loaded before modules() was called. Call that in a preload (node --require or --import), or before the file is first required or reached by import()';

/** By then most programs have loaded their files. */
const SWEEP_DELAYS_MS = [0, 1000];

/** The files that called `modules()`, which had to be loaded first. */
const callers = new Set<string | undefined>();
const selections = new Set<Selection>();
let isSweepDue = false;

export function reportMissed(files: readonly string[], reason: string, isDoubt = false): void {
  const news = files.filter((file) => !untouched.has(file)).map((file) => path.relative('', file));
  if (news.length > 0) {
    const which = news.length === 1 ? news[0] : `Each of ${quoteAll(news)}`;
    warn(`${which} runs without hooks: ${reason}.`);
  }
  for (const file of files) leaveUntouched(file, reason, isDoubt);
}

/** Whether a target selects the file, and it is not known to run without hooks. */
const isAwaited = (file: string): boolean =>
  !callers.has(file) &&
  !untouched.has(file) &&
  [...selections].some((selection) => selection.has(file));

/** Whether the loader took a file for an earlier target. A file without statements shows no other sign of that. */
const cameInTime = (file: string): boolean => wasDelivered(file) && isAwaited(file);

/** Catches unknown ways of loading: reports selected files that V8 compiled but our loader never saw. */
function sweep(): void {
  const isMissed = (file: string): boolean => isAwaited(file) && !wasDelivered(file);
  reportMissed(compiledFiles().filter(isMissed), BYPASSED, true);
}

/** A sweep takes 20 ms and more, so only guards get one before the process exits. */
export function sweepSoon(): void {
  if (isSweepDue || isSandboxed) return;
  isSweepDue = true;
  for (const delay of SWEEP_DELAYS_MS) setTimeout(sweep, delay).unref();
  setTimeout(() => (isSweepDue = false), SWEEP_DELAYS_MS.at(-1)).unref();
}

/** To be called when a selection is new. `caller` is the file that called `modules()`. */
export function watchForMissedFiles(selection: Selection, caller: string | undefined): void {
  callers.add(caller);
  const isEarly = (file: string): boolean =>
    file !== caller && !isRewritten(file) && selection.has(file) && !cameInTime(file);
  const early = loadedFiles().filter(isEarly);
  selections.add(selection);
  atExit(sweep);
  reportMissed(early, TOO_EARLY);
}
