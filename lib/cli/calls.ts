// The calls of one thread, as the command sees them in its journal and on its board.
import type { CallArguments, CallEnd, CallStart, SiteInfo } from '../journal/records';
import type { FoldableCall } from '../trace/folding-tree';
import { NO_VALUE } from '../trace/tree';
import { RunningCalls } from './running-calls';

export class RecordedCall implements FoldableCall {
  readonly id: number;
  readonly depth: number;
  /** The outermost call around it, or itself. */
  readonly root: RecordedCall;
  /** Since 1970. */
  startMs: number;
  durationMs = 0;
  texts: CallArguments;
  /** Absent while it runs, and if it never ends. */
  ending: CallEnd | undefined = undefined;
  finished = false;
  /** The call has been shown, or a call inside it has. */
  holdsShown = false;
  /** The command's own tree has printed its heading. */
  announced = false;
  isFolded = false;
  /** Free for the `View` to use. `ChromeTracks` keeps the call's track here. */
  state: unknown = undefined;

  constructor(
    start: CallStart,
    readonly site: SiteInfo,
    public parent: RecordedCall | undefined,
    private readonly showsLocation: boolean,
  ) {
    this.id = start.id;
    this.depth = parent ? parent.depth + 1 : 0;
    this.root = parent?.root ?? this;
    this.startMs = start.startMs;
    this.texts = start;
  }

  get label(): string {
    return this.site.label;
  }

  get shownArguments(): string {
    return this.texts.argumentsAsText;
  }

  get location(): string {
    const { file, line } = this.site;
    return this.showsLocation && file ? `${file}:${line}` : '';
  }

  get endMs(): number {
    return this.startMs + this.durationMs;
  }
}

/** Turns one thread's calls into one format's output. */
export interface View {
  begin?(call: RecordedCall): void;
  /** Also called, the innermost first, for the calls that were running when the thread ended. */
  end?(call: RecordedCall, isShown: boolean): void;
  /** Called now and then, while the thread runs. */
  tick?(nowMs: number): void;
  /** The thread is gone. These were running and are to be shown, the oldest first. */
  close?(unfinished: readonly RecordedCall[]): void;
}

/** A call that the board has, and the journal may not. */
export interface BoardCall extends Omit<CallStart, keyof CallArguments> {
  readonly isFinished: boolean;
}

const UNREAD: CallArguments = { argumentsAsText: NO_VALUE, argumentsAsJson: '' };

export class ThreadCalls {
  /** By their ids. */
  readonly sites: SiteInfo[] = [];
  /** When the latest call began. */
  latestMs = 0;
  private readonly running = new RunningCalls<RecordedCall>();
  private latestHeading: RecordedCall | undefined = undefined;

  constructor(
    readonly view: View,
    private readonly showsLocations: boolean,
  ) {}

  begin(start: CallStart): void {
    this.add(start, this.parentIn(start));
    this.latestMs = start.startMs;
  }

  heading(start: CallStart): void {
    this.latestHeading = this.finishedCall(start, this.parentIn(start));
    this.latestHeading.announced = true;
  }

  replaceArguments(id: number, texts: CallArguments): void {
    const call = this.running.get(id);
    if (call) call.texts = texts;
  }

  end(ending: CallEnd): void {
    const call = this.running.take(ending.id);
    if (!call) return;
    call.ending = ending;
    call.startMs = ending.startMs;
    call.durationMs = ending.durationMs;
    call.finished = true;
    for (
      let one: RecordedCall | undefined = call;
      ending.isShown && one && !one.holdsShown;
      one = one.parent
    )
      one.holdsShown = true;
    this.view.end?.(call, ending.isShown);
  }

  /** Adds the quiet calls, which never reached the journal. Gives all that are running, the oldest first. */
  withCallsOf(board: readonly BoardCall[]): RecordedCall[] {
    const known = new Map(this.running.byId());
    for (const row of board.toSorted((one, other) => one.id - other.id)) {
      // The thread may have been killed between writing the board and the journal.
      if (known.has(row.id) || !this.sites[row.siteId]) continue;
      const [start, parent] = [{ ...row, ...UNREAD }, known.get(row.parentId)];
      known.set(
        row.id,
        row.isFinished ? this.finishedCall(start, parent) : this.add(start, parent),
      );
    }
    return [...this.running.byId().values()].sort((one, other) => one.id - other.id);
  }

  private parentIn({ parentId }: CallStart): RecordedCall | undefined {
    const { latestHeading, running } = this;
    if (parentId === 0) return undefined;
    return running.get(parentId) ?? (latestHeading?.id === parentId ? latestHeading : undefined);
  }

  private add(start: CallStart, parent: RecordedCall | undefined): RecordedCall {
    const call = new RecordedCall(start, this.sites[start.siteId], parent, this.showsLocations);
    this.running.add(call);
    this.view.begin?.(call);
    return call;
  }

  private finishedCall(start: CallStart, parent: RecordedCall | undefined): RecordedCall {
    const call = new RecordedCall(start, this.sites[start.siteId], parent, this.showsLocations);
    call.finished = true;
    return call;
  }
}
