// The trace inside one thread of the program.
import fs from 'node:fs';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import { isMainThread, threadId } from 'node:worker_threads';
import type { Client } from '../loader/types';
import { ENTRY, exposeEntry, REWRITERS } from '../modules/files';
import type { LoadedFile } from '../modules/loaded-file';
import type { Selection } from '../loader/selection';
import { ModuleGroup } from '../modules/module-group';
import type { Follower } from '../targets/group';
import type { Predicate } from '../targets/types';
import { type Progress, Recorder } from '../trace/recorder';
import { now, type Span } from '../trace/span';
import { startTrace } from '../trace/trace';
import { Tree } from '../trace/tree';
import type { TraceOptions, TraceRecord } from '../trace/types';
import type { CallValues } from '../trace/values/call-values';
import { stderrIdentity, writeFully } from './files';
import { Journal } from './journal';
import { recordLine } from './json';
import { taggedOutput } from './output';
import type { Settings } from './settings';

/** A whole program hands its largest objects from call to call, and each would be written each time. */
const LIMITS = { entries: 200, characters: 10_000 };

const { timeOrigin } = performance;
const thread = { pid: process.pid, threadId };

/** Notes the start of each call too, since a signal gives a process no time to say what it was doing. */
class JournalRecorder extends Recorder {
  finishing: Span | undefined = undefined;

  constructor(
    options: TraceOptions,
    tree: Tree,
    private readonly journal: Journal,
  ) {
    super(options, tree, LIMITS);
  }

  override begin(span: Span, args: readonly unknown[], values: CallValues): Progress {
    const { id, parent, label, method } = span;
    // What has begun must be able to end.
    this.checkHeadroom(span);
    const progress = super.begin(span, args, values);
    const isShown = this.options.values && this.options.slowerThanMs === undefined;
    const shown = !isShown
      ? []
      : this.printsTree
        ? [span.shownArguments]
        : values.argumentsInBrief(args);
    const atMs = timeOrigin + span.startedAt;
    this.journal.write(['begin', id, parent?.id ?? null, atMs, label, String(method), shown]);
    span.startedAt = now();
    return progress;
  }

  override finish(progress: Progress, failed: boolean, outcome: unknown): void {
    const span = (this.finishing = progress.span);
    try {
      super.finish(progress, failed, outcome);
    } finally {
      this.journal.write(['end', span.id, timeOrigin + span.startedAt, span.durationMs, failed]);
    }
  }
}

/** Leaves it to the command to say what no process has matched, or what one has skipped. */
class JournalGroup extends ModuleGroup {
  private readonly told = new Set<string>();

  constructor(
    selection: Selection,
    private readonly journal: Journal,
  ) {
    super(selection);
  }

  override started({ path }: LoadedFile): void {
    for (const pattern of this.selection.patternsFor(path)) {
      if (this.told.size < this.told.add(pattern).size) this.journal.write(['matched', pattern]);
    }
  }

  override follow(follower: Follower): () => void {
    follower.skip = (_, { message }) => this.journal.write(['skipped', message]);
    return super.follow(follower);
  }

  /** A file that can't be parsed has had its warning. */
  override missed(): void {}
}

/** Tells the lines of all but the first process from its own. */
function tagFor(folder: string): string {
  if (!isMainThread) return `[worker ${threadId} of ${process.pid}]`;
  try {
    fs.mkdirSync(path.join(folder, 'first'));
    return '';
  } catch {
    return `[pid ${process.pid}]`;
  }
}

/** Straight to stderr where that is the command's too, so that lines stay in order with the program's own. */
function lineWriter({ stderr }: Settings, journal: Journal): (line: string) => void {
  if (stderr === undefined || stderr !== stderrIdentity()) return (line) => journal.addOutput(line);
  let isOpen = true;
  return (line) => {
    try {
      if (isOpen) writeFully(2, `${line}\n`);
    } catch (error) {
      isOpen = !(error as NodeJS.ErrnoException).code;
    }
  };
}

export function startTracing(settings: Settings, selection: Selection): Client {
  const { folder, format, only, slowerThanMs, maxDepth, alsoRedact } = settings;
  const journal = new Journal(folder, `${process.pid}-${threadId}`);
  const tag = tagFor(folder);
  journal.write(['thread', process.pid, threadId, path.basename(process.argv[1] ?? 'node'), tag]);

  const logs = {
    tree: undefined,
    // Through the command, as a long line on a shared pipe may be cut by another process's.
    json: (record: TraceRecord) =>
      journal.addOutput(recordLine(record, thread, timeOrigin + recorder.finishing!.startedAt)),
    chrome: () => {},
  };
  const values = settings.values && format !== 'chrome';
  const recorder: JournalRecorder = new JournalRecorder(
    { log: logs[format], slowerThanMs, maxDepth, alsoRedact, values },
    new Tree(taggedOutput(lineWriter(settings, journal), settings.inColour, tag)),
    journal,
  );
  const wanted = new RegExp(only ?? '');
  const selector: Predicate = (_, { label }) => wanted.test(label);
  const group = new JournalGroup(selection, journal);
  startTrace(recorder, group, group, selector, undefined);
  return {
    plan: {
      patterns: selection.given,
      rewriter: [REWRITERS, 'bindings'],
      options: ENTRY,
      globals: [ENTRY],
    },
    expose: exposeEntry,
    missed: (file, reason) =>
      journal.write(['skipped', `${path.relative('', file)} is not traced: ${reason}.`]),
  };
}
