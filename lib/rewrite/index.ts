// The rewriters, as the loader takes them: text in, text out. This is built into one file of its own.
import type { Rewriter, Source } from '../loader/types';
import { Edits } from './edits';
import { handsOverTo, idleNotify, insertHandover } from './handover';
import { lastLine, parse } from './parse';
import { Locator } from './positions';
import { shiftMap } from './source-map';
import { withoutTypes } from './typescript';

/** Makes a file hand its bindings to the global function `entry`. Throws if it can't be parsed. */
export function rewrite(given: Source, entry: string): Source {
  if (handsOverTo(given.text, entry)) return given;
  const source = withoutTypes(given);
  const { file, text, format } = source;
  const parsed = parse(text, format);
  if (parsed.body.length === 0) return given;
  const edits = new Edits(text);
  const ending = insertHandover(file, parsed, edits, entry, new Locator(text, file));
  edits.insert(parsed.end, lastLine(parsed, ending));
  shiftMap(edits, file);
  return { ...source, text: edits.apply() };
}

/** For `modules()`. */
export const bindings: Rewriter<string> = {
  rewrite,
  standIns: (entry) => ({ [entry]: idleNotify }),
};

export { probes } from './probes';
