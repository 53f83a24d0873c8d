// What the command does with the calls, for each format.
import { performance } from 'node:perf_hooks';
import type { Format } from '../journal/formats';
import type { ThreadInfo } from '../journal/records';
import type { Settings } from '../journal/settings';
import { taggedOutput } from '../journal/tagged-output';
import { Choice } from '../trace/choice';
import { FoldingTree } from '../trace/folding-tree';
import type { View } from './calls';
import { ChromeFile, ChromeTracks } from './chrome';
import { JsonLines } from './json';
import type { Summary } from './summary';
import { RequestTrees, unfinishedCalls } from './tree-views';

const ROWS_ON_A_TERMINAL = 30;

export interface FormatOutput {
  viewFor(thread: ThreadInfo): View;
  /** Called once all threads are gone. */
  close?(summary: Summary): void;
}

type Write = (text: string) => void;

export const OUTPUTS: Record<Format, (write: Write, settings: Settings) => FormatOutput> = {
  tree: (write, settings) => ({
    viewFor({ tag }) {
      const { inColour, isTerminal, request } = settings;
      const tree = new FoldingTree(taggedOutput((line) => write(`${line}\n`), inColour, tag));
      if (request === undefined) return unfinishedCalls(tree);
      return new RequestTrees(tree, isTerminal && new Choice(settings).takesAll);
    },
  }),

  json: (write) => ({ viewFor: (thread) => new JsonLines(write, thread) }),

  chrome(write) {
    const file = new ChromeFile(write, performance.timeOrigin);
    file.open();
    return { viewFor: (thread) => new ChromeTracks(file, thread), close: () => file.close() };
  },

  summary: (write, { isTerminal }) => ({
    viewFor: () => ({}),
    close(summary) {
      if (summary.isEmpty) return;
      write(summary.table('ownMs', isTerminal ? ROWS_ON_A_TERMINAL : undefined));
    },
  }),
};
