// Shows the calls that are still running when the process exits.
import { ownWork } from './own-work';
import type { Span } from './span';
import { treeOnStderr } from './tree';

const sources = new Set<() => Span[]>();

function onExit(): void {
  ownWork.busy = true;
  try {
    treeOnStderr.printUnfinished([...sources].flatMap((unfinished) => unfinished()));
  } catch {
    // An error thrown from here would change the program's exit code.
  } finally {
    ownWork.busy = false;
  }
}

/** One listener serves all traces. Returns a function to stop. */
export function printAtExit(unfinished: () => Span[]): () => void {
  if (sources.size === 0) process.on('exit', onExit);
  sources.add(unfinished);
  return () => {
    sources.delete(unfinished);
    if (sources.size === 0) process.off('exit', onExit);
  };
}
