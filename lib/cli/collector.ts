// Makes the command's output from the journals, while they are being written.
import fs from 'node:fs';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import { cutShortReason, partName } from '../journal/files';
import type { Settings } from '../journal/settings';
import type { Destination } from './destination';
import { Findings } from './findings';
import { type FormatOutput, OUTPUTS } from './outputs';
import { Summary } from './summary';
import { type Gathering, TracedThread } from './traced-thread';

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

export class Collector implements Gathering {
  readonly summary = new Summary();
  readonly findings = new Findings();
  readonly output: FormatOutput;
  readonly write: Destination['write'];
  /** By the name of their journals. */
  private readonly threads = new Map<string, TracedThread>();
  /** Every journal seen so far, closed ones too: on Windows, another program may block their deletion. */
  private readonly found = new Set<string>();

  constructor(
    readonly settings: Settings,
    private readonly destination: Destination,
  ) {
    this.write = destination.write;
    this.output = OUTPUTS[settings.format](this.write, settings);
  }

  /** Takes in some of what is new, and returns whether there is more. */
  catchUp(): boolean {
    let hasMore = false;
    this.findJournals();
    for (const [name, thread] of this.threads) {
      // Checked before reading, so that a process that is gone has written all its records by then.
      const isGone = !isRunning(thread.pid);
      let reads = 0;
      while (reads < READS_PER_TURN && this.read(thread)) reads++;
      if (reads === READS_PER_TURN) hasMore = true;
      else if (isGone) this.close(name, thread, epochMs());
      else thread.calls?.view.tick?.(epochMs());
    }
    this.destination.flush();
    return hasMore;
  }

  /** For when the program has ended. What it has left running is not waited for. */
  finish(): void {
    const endMs = epochMs();
    this.findJournals();
    for (const [name, thread] of this.threads) {
      while (this.read(thread) && (thread.calls?.latestMs ?? 0) <= endMs);
      this.close(name, thread, endMs);
    }
    this.output.close?.(this.summary);
    this.destination.flush();
  }

  private unlessItFails<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      // The program can garble its journal, by stubbing a method of Buffer.
      const cause = !syscall
        ? `a temporary file is damaged (${(error as Error).message})`
        : code === 'ENOENT'
          ? 'the temporary folder has been removed'
          : `its temporary files can't be read (${code})`;
      this.findings.failures.add(`the trace is cut short: ${cause}`);
      return undefined;
    }
  }

  private read({ reader }: TracedThread): boolean {
    return this.unlessItFails(() => reader.read()) ?? false;
  }

  private findJournals(): void {
    const { folder } = this.settings;
    for (const file of this.unlessItFails(() => fs.readdirSync(folder)) ?? []) {
      const reason = cutShortReason(file);
      if (reason) this.findings.failures.add(reason);
      const name = file.slice(0, -FIRST_PART.length);
      if (!file.endsWith(FIRST_PART) || this.found.has(name)) continue;
      this.found.add(name);
      const [pid, threadId] = name.split('-').map(Number);
      this.threads.set(name, new TracedThread(path.join(folder, name), pid, threadId === 0, this));
    }
  }

  private close(name: string, thread: TracedThread, endMs: number): void {
    this.threads.delete(name);
    this.unlessItFails(() => thread.close(endMs));
  }
}
