// Makes the command's output from the journals, while they are being written.
import fs from 'node:fs';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import { Calls, type Thread, type View } from './calls';
import { ChromeFile, Lanes } from './chrome';
import type { Destination } from './destination';
import { type Entry, partName } from './journal';
import { JournalReader } from './journal-reader';
import { taggedOutput } from './output';
import type { Settings } from './settings';
import { Summary } from './summary';
import { unfinishedAsJson, unfinishedAsTree } from './unfinished';

interface Source {
  readonly pid: number;
  readonly reader: JournalReader;
  calls?: Calls;
}

const READS_PER_TURN = 64;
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
  readonly skipped = new Set<string>();
  hasCalls = false;
  private readonly sources = new Map<string, Source>();
  private readonly chrome: ChromeFile | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly destination: Destination,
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
      while (reads < READS_PER_TURN && source.reader.read()) reads++;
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
      while (source.reader.read() && (source.calls?.latestMs ?? 0) <= endMs);
      this.close(name, source, endMs);
    }
    this.chrome?.close();
    this.destination.flush();
  }

  private findJournals(): void {
    const { folder } = this.settings;
    for (const file of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
      const name = file.slice(0, -FIRST_PART.length);
      if (!file.endsWith(FIRST_PART) || this.sources.has(name)) continue;
      const source: Source = {
        pid: Number.parseInt(name),
        reader: new JournalReader(path.join(folder, name), {
          output: this.writeLine,
          entry: (entry) => this.take(source, entry),
        }),
      };
      this.sources.set(name, source);
    }
  }

  private close(name: string, { reader, calls }: Source, atMs: number): void {
    calls?.close(atMs);
    reader.close();
    this.sources.delete(name);
  }

  private take(source: Source, entry: Entry): void {
    switch (entry[0]) {
      case 'begin':
        this.hasCalls = true;
        return source.calls!.begin(entry);
      case 'end':
        return source.calls!.end(entry);
      case 'matched':
      case 'skipped':
        return void this[entry[0]].add(entry[1]);
      case 'thread': {
        const [, pid, threadId, title, tag] = entry;
        const view = this.viewFor({ pid, threadId, title, tag });
        source.calls = new Calls([view, this.summary], this.settings.slowerThanMs ?? -1);
      }
    }
  }

  private viewFor(thread: Thread): View {
    if (this.chrome) return new Lanes(this.chrome, thread);
    if (this.settings.format === 'json') return unfinishedAsJson(this.writeLine, thread);
    return unfinishedAsTree(taggedOutput(this.writeLine, this.settings.inColour, thread.tag));
  }

  private readonly writeLine = (line: string): void => this.destination.write(`${line}\n`);
}
