// One traced thread, as the command follows it from the first record of its journal to its end.
import { FORMATS } from '../journal/formats';
import type { CallArguments, CallEnd, CallStart, Message, Records } from '../journal/records';
import type { Settings } from '../journal/settings';
import { Choice, VERDICT } from '../trace/choice';
import { plainLines, UNFINISHED } from '../trace/tree';
import { type Board, takeBoard } from './board-reader';
import { type RecordedCall, ThreadCalls } from './calls';
import type { Findings } from './findings';
import { JournalReader } from './journal-reader';
import type { FormatOutput } from './outputs';
import type { Summary } from './summary';

/** The state and output that all traced threads share. */
export interface Gathering {
  readonly settings: Settings;
  readonly output: FormatOutput;
  readonly findings: Findings;
  readonly summary: Summary;
  write(text: string): void;
}

export class TracedThread implements Records {
  readonly reader: JournalReader;
  /** Absent until the thread has loaded a file with probes. */
  calls: ThreadCalls | undefined = undefined;

  /** `journal` is how the names of its files start. */
  constructor(
    private readonly journal: string,
    readonly pid: number,
    private readonly isMainThread: boolean,
    private readonly gathering: Gathering,
  ) {
    this.reader = new JournalReader(journal, this);
    if (isMainThread) gathering.findings.unended.add(pid);
  }

  begin(start: CallStart): void {
    this.calls!.begin(start);
  }

  heading(start: CallStart): void {
    this.calls!.heading(start);
  }

  end(end: CallEnd): void {
    this.calls!.end(end);
  }

  replaceArguments(id: number, texts: CallArguments): void {
    this.calls!.replaceArguments(id, texts);
  }

  line(text: string): void {
    this.gathering.write(`${text}\n`);
  }

  message(message: Message): void {
    const { settings, output, findings } = this.gathering;
    if ('thread' in message)
      this.calls = new ThreadCalls(output.viewFor(message.thread), settings.locations);
    else if ('site' in message) this.calls!.sites[message.id] = message.site;
    else if (!('mayHaveExited' in message)) findings.take(message);
    else if (this.isMainThread) findings.unended.delete(this.pid);
  }

  /** Shows and counts what was running at `endMs`, when the thread ended. */
  close(endMs: number): void {
    const { calls, gathering } = this;
    const board = takeBoard(this.journal, endMs);
    this.reader.close();
    if (!calls) return;
    const running = calls.withCallsOf(board.calls);
    for (const call of running) call.durationMs = Math.max(endMs - call.startMs, 0);
    const shown = this.chosenAmong(running, board);
    for (const call of running.toReversed()) calls.view.end?.(call, shown.has(call));
    const listed = running.filter((call) => shown.has(call));
    calls.view.close?.(listed);
    const { listsCalls } = FORMATS[gathering.settings.format];
    if (gathering.settings.summary) gathering.summary.add(board, calls.sites, running);
    else if (!listsCalls) gathering.summary.add(board, calls.sites, listed);
  }

  /**
   * The running calls that are shown, with their ancestors. A call that hangs counts as failed, unless it is
   * a generator that is paused at a `yield`.
   */
  private chosenAmong(running: readonly RecordedCall[], board: Board): Set<RecordedCall> {
    const { settings, findings } = this.gathering;
    const choice = new Choice(settings);
    const paused = new Set(board.calls.filter((row) => row.isPaused).map(({ id }) => id));
    const chosen = new Set<RecordedCall>();
    for (const call of running) {
      const verdict = choice.judge(call, !paused.has(call.id), () => plainLines(call, UNFINISHED));
      const isFrame = !call.site.file && settings.under !== undefined;
      if (!settings.errors && !isFrame) findings.take({ verdict });
      if (!call.holdsShown && (isFrame || verdict !== VERDICT.isChosen)) continue;
      for (let one: RecordedCall | undefined = call; one && !chosen.has(one); one = one.parent)
        chosen.add(one);
    }
    return chosen;
  }
}
