// Makes the command's output from the journals, while they are being written.
import fs from 'node:fs';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import { CUT_SHORT, END, KIND, type Message, partName, type SiteInfo } from '../journal/format';
import type { Settings } from '../journal/settings';
import { taggedOutput } from '../journal/tagged-output';
import { Calls, type Thread, type View } from './calls';
import { ChromeFile, Lanes } from './chrome';
import type { Destination } from './destination';
import { JournalReader } from './journal-reader';
import { JsonLines } from './json';
import { Summary } from './summary';
import { unfinishedAsTree } from './unfinished';

/** One thread's journal. */
interface Source {
  readonly pid: number;
  readonly isMainThread: boolean;
  readonly reader: JournalReader;
  readonly sites: SiteInfo[];
  calls?: Calls;
}

const READS_PER_TURN = 16;
const FIRST_PART = partName('', 0);

const epochMs = (): number => performance.timeOrigin + performance.now();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export class Report {
  readonly summary = new Summary();
  readonly matched = new Set<string>();
  /** What the threads have said that they leave out or get wrong. */
  readonly notes = new Set<string>();
  /** Why some journal has stopped. */
  readonly failures = new Set<string>();
  /** The processes that had the trace, and have not come to an orderly end. */
  readonly unended = new Set<number>();
  hasCalls = false;
  hasShown = false;
  private readonly sources = new Map<string, Source>();
  private readonly chrome: ChromeFile | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly destination: Destination,
    private readonly hasSummary: boolean,
  ) {
    const isChrome = settings.format === 'chrome';
    this.chrome = isChrome ? new ChromeFile(destination.write, performance.timeOrigin) : undefined;
    this.chrome?.open();
  }

  /** Takes in some of what is new, and returns whether there is more. */
  catchUp(): boolean {
    let hasMore = false;
    this.findJournals();
    for (const [name, source] of this.sources) {
      // Asked first, so that all it has written is there to be read.
      const isGone = !isRunning(source.pid);
      let reads = 0;
      while (reads < READS_PER_TURN && this.read(source)) reads++;
      if (reads === READS_PER_TURN) hasMore = true;
      else if (isGone) this.close(name, source, epochMs());
    }
    this.destination.flush();
    return hasMore;
  }

  /** For when the program has ended. What it has left running is not waited for. */
  finish(): void {
    const endMs = epochMs();
    this.findJournals();
    for (const [name, source] of this.sources) {
      while (this.read(source) && (source.calls?.latestMs ?? 0) <= endMs);
      this.close(name, source, endMs);
    }
    this.chrome?.close();
    this.destination.flush();
  }

  private unlessItFails<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall) throw error;
      const cause =
        code === 'ENOENT'
          ? 'the temporary folder has been removed'
          : `its temporary files can't be read (${code})`;
      this.failures.add(`the trace is cut short: ${cause}`);
      return undefined;
    }
  }

  private read({ reader }: Source): boolean {
    return this.unlessItFails(() => reader.read()) ?? false;
  }

  private findJournals(): void {
    const { folder } = this.settings;
    for (const file of this.unlessItFails(() => fs.readdirSync(folder)) ?? []) {
      if (file.startsWith(CUT_SHORT)) this.failures.add(file.slice(CUT_SHORT.length));
      const name = file.slice(0, -FIRST_PART.length);
      if (!file.endsWith(FIRST_PART) || this.sources.has(name)) continue;
      const [pid, threadId] = name.split('-').map(Number);
      const reader = new JournalReader(path.join(folder, name), (kind, numbers, at, text) =>
        this.take(source, kind, numbers, at, text),
      );
      const source: Source = { pid, isMainThread: threadId === 0, reader, sites: [] };
      if (source.isMainThread) this.unended.add(pid);
      this.sources.set(name, source);
    }
  }

  private close(name: string, { reader, calls }: Source, atMs: number): void {
    calls?.close(atMs);
    this.hasShown ||= calls?.hasShown ?? false;
    reader.close();
    this.sources.delete(name);
  }

  private take(
    source: Source,
    kind: number,
    numbers: Float64Array,
    at: number,
    text: string,
  ): void {
    const id = numbers[at];
    if (kind === KIND.begin) {
      const site = source.sites[numbers[at + 2]];
      this.hasCalls = true;
      source.calls!.begin([
        'begin',
        id,
        numbers[at + 1],
        numbers[at + 3],
        site.label,
        site.method,
        text,
        site,
        numbers[at + 4],
      ]);
    } else if (kind === KIND.end) {
      const [failed, isStream] = [
        (numbers[at + 1] & END.failed) !== 0,
        (numbers[at + 1] & END.isStream) !== 0,
      ];
      source.calls!.end([
        'end',
        id,
        numbers[at + 2],
        numbers[at + 3],
        failed,
        numbers[at + 4],
        text,
        isStream,
      ]);
    } else if (kind === KIND.arguments) {
      source.calls!.replaceArguments(id, text);
    } else if (kind === KIND.line) {
      this.writeLine(text);
    } else {
      this.takeMessage(source, JSON.parse(text) as Message);
    }
  }

  private takeMessage(source: Source, message: Message): void {
    if ('site' in message) {
      source.sites[message.id] = message.site;
    } else if ('matched' in message) {
      this.matched.add(message.matched);
    } else if ('note' in message) {
      this.notes.add(message.note);
    } else if ('thread' in message) {
      const views = [this.viewFor(message.thread), ...(this.hasSummary ? [this.summary] : [])];
      source.calls = new Calls(views, this.settings.slowerThanMs ?? -1);
    } else if (source.isMainThread) {
      this.unended.delete(source.pid);
    }
  }

  private viewFor(thread: Thread): View {
    const { format, inColour, locations, values, slowerThanMs } = this.settings;
    if (this.chrome) return new Lanes(this.chrome, thread);
    if (format === 'json') return new JsonLines(this.destination.write, thread);
    const output = taggedOutput(this.writeLine, inColour, thread.tag);
    return unfinishedAsTree(output, locations, values && slowerThanMs === undefined);
  }

  private readonly writeLine = (line: string): void => this.destination.write(`${line}\n`);
}
