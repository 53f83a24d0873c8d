// Times and counts one thread's calls as they begin and end, and has the chosen ones written.
// mode.ts says which calls are loud, and which are quiet.
import path from 'node:path';
import { isMainThread, threadId } from 'node:worker_threads';
import { NONE, push } from '../core/platform/lists';
import { FORMATS } from '../journal/formats';
import { RecordWriter } from '../journal/records';
import type { Settings } from '../journal/settings';
import { realFs } from '../loader/file-system';
import { SITE } from '../rewrite/probes/facts';
import { Choice, isShown, VERDICT } from '../trace/choice';
import { assertHeadroom, assertWayOut, checkHeadroom, DEEP } from '../trace/headroom';
import { ownWork } from '../trace/own-work';
import { CallValues } from '../values/call-values';
import { formatValue } from '../values/format';
import type { Parameters } from '../values/parameters';
import type { Scope } from '../values/search';
import { Secrets } from '../values/secrets';
import { BOARD_CELLS, BoardKeeper } from './board-keeper';
import { activeCall, type CallObserver, ProbedCall, RESUMES, visibleCall } from './call';
import { CallWriter } from './call-writer';
import { context } from './context';
import { atExit } from './exit';
import { Focus } from './focus';
import { Introductions } from './introductions';
import { Journal } from './journal';
import { type Mode, modeOf } from './mode';
import { Notes } from './notes';
import type { ProbedSite } from './sites';
import { TracingClock } from './tracing-clock';

/**
 * How much of one value is written. The limits are low, since a program passes its largest objects from call
 * to call, and they would be written for each call.
 */
const LIMITS = { entries: 200, characters: 10_000 };

/** The suffix on lines from a child process or a worker. */
function tagFor(folder: string): string {
  if (!isMainThread) return `[worker ${threadId} of ${process.pid}]`;
  try {
    realFs.mkdirSync(path.join(folder, 'first'));
    return '';
  } catch {
    return `[pid ${process.pid}]`;
  }
}

const endOf = (call: ProbedCall): number => call.startedAt + call.durationMs;

/**
 * For a generator that another runs by `yield*`, that other one. It is charged for the steps into and out of
 * `call`, which would otherwise go to a consumer that has only waited.
 */
function delegatorOf({ site, outer }: ProbedCall): ProbedCall | undefined {
  const isDelegated = site.flags & SITE.isGenerator && outer?.isDelegating && !outer.finished;
  return isDelegated ? visibleCall(outer) : undefined;
}

export class Tracer implements CallObserver {
  readonly focus: Focus;
  readonly notes: Notes;
  readonly scope: Scope;
  readonly clock: TracingClock;
  readonly mode: Mode;
  readonly followsStreams: boolean;
  failure: unknown = undefined;
  private readonly choice: Choice;
  private readonly maxDepth: number;
  private readonly journal: Journal;
  private readonly records: RecordWriter;
  private readonly board: BoardKeeper | undefined;
  /** Made by `open`. */
  private writer!: CallWriter;
  private readonly introductions: Introductions;
  private readonly hearsOfExit: () => boolean;
  private mayExitUnheard = false;
  private hasSeenDeepCall = false;
  /** The head of a free list of call objects, which are linked by `outer`. */
  private spare: ProbedCall | undefined = undefined;

  constructor(readonly settings: Settings) {
    this.choice = new Choice(settings);
    const mode = (this.mode = modeOf(settings, this.choice));
    this.focus = new Focus(settings);
    this.maxDepth = settings.maxDepth ?? Infinity;
    this.followsStreams = settings.followsStreams;
    this.scope = { ...LIMITS, secrets: new Secrets(undefined, settings.alsoRedact) };

    const thread = `${process.pid}-${threadId}`;
    this.journal = new Journal(settings.folder, thread, mode.hasBoard ? BOARD_CELLS : 0);
    const { batch } = this.journal;
    this.clock = new TracingClock(batch.state, !mode.needsExactTimes);
    this.records = new RecordWriter(this.journal);
    this.notes = new Notes(this.records, this.commit);
    this.board = mode.hasBoard
      ? new BoardKeeper(batch, this.clock, mode.counts !== 'none', this.notes.say)
      : undefined;
    this.introductions = new Introductions(this.records, this.notes, this.board, this.scope);
    this.hearsOfExit = atExit(
      () => {
        this.writer?.flush();
        this.tellFailure();
        this.records.message({ mayHaveExited: true });
        this.journal.stopBatching();
      },
      () => this.endTurn(),
    );
  }

  /** To be called before the first call. */
  open(): void {
    const { settings, choice, records, scope } = this;
    const tag = tagFor(settings.folder);
    const title = path.basename(process.argv[1] ?? 'node');
    records.message({ thread: { pid: process.pid, threadId, title, tag } });
    this.writer = new CallWriter(settings, choice, records, scope.secrets.hidden, tag, this.commit);
    if (this.mode.readsValues) this.warmUp();
    if (this.mode.counts !== 'none') context.onSwitch = this.onSwitch;
  }

  /**
   * Runs after each callback. It flushes the journal if the thread might end without notice: a worker can be
   * terminated, and a stub of `process.emit` can defeat `atExit`.
   */
  endTurn(): void {
    this.tellFailure();
    if (!this.mayExitUnheard && !this.hearsOfExit()) {
      this.mayExitUnheard = true;
      this.records.message({ mayHaveExited: true });
    }
    if (!isMainThread || this.mayExitUnheard) this.journal.flush();
  }

  /**
   * Returns the new call, or `undefined` if it is too deep. `outer` is the call that it is nested under, and
   * `caller` the call that is running. They differ for a generator that another delegates to with `yield*`.
   */
  begin(
    site: ProbedSite,
    outer: ProbedCall | undefined,
    caller: ProbedCall | undefined,
    args: readonly unknown[] | undefined,
  ): ProbedCall | undefined {
    const parent = visibleCall(outer);
    if (parent !== undefined && parent.depth >= this.maxDepth) return this.passOverDeepCall();
    if (site.id === 0) this.introduce(site);
    if (!site.isWanted) return new ProbedCall(this, site, outer, parent);
    const host = outer === caller ? parent : visibleCall(caller);
    const call =
      this.mode.isLoud || site.isRequest
        ? this.beginLoudly(this.newCall(site, outer, parent), host, args)
        : this.beginQuietly(site, outer, parent, host, args);
    if (parent !== undefined) parent.dependents++;
    return call;
  }

  end(call: ProbedCall): void {
    if (!call.site.isWanted) return void (call.outcome = undefined);
    const mayBeShown = call.failed || call.announced || call.isInJournal || call.dependents > 0;
    if (this.mode.judgesAll || (mayBeShown && this.mode.showsCalls) || call.isInJournal)
      return this.endAndJudge(call);
    if (this.mode.counts !== 'none') {
      this.clock.read();
      this.board!.stop(call, delegatorOf(call) ?? activeCall());
      if (this.mode.counts === 'all') this.count(call);
    }
    this.release(call);
    this.keepAsSpare(call);
    this.commitQuietly();
  }

  linger(call: ProbedCall): void {
    if (!this.switchCalls(call)) return;
    this.board!.linger(call);
    this.commitQuietly();
  }

  pause(call: ProbedCall): void {
    if (!this.switchCalls(call)) return;
    this.board!.pause(call);
    this.commitQuietly();
  }

  resume(call: ProbedCall, host: ProbedCall | undefined): void {
    if (!this.switchCalls(call)) return;
    this.board!.resume(call, host);
    this.commitQuietly();
  }

  /** Charges the elapsed time when `call` lingers, pauses or resumes. Returns whether `call` has a row. */
  private switchCalls(call: ProbedCall): boolean {
    if (!this.board || !call.site.isWanted) return false;
    if (this.mode.counts === 'none') return true;
    this.clock.read();
    this.board.activate(activeCall());
    return true;
  }

  private readonly onSwitch = (isAwait: boolean): void => {
    const next = activeCall();
    if (next === this.board!.active || ownWork.busy) return;
    ownWork.busy = true;
    try {
      this.clock.read();
      if (isAwait) this.board!.activateAfterAwait(next);
      else this.board!.activate(next);
      this.commitQuietly();
    } catch (error) {
      this.failure ??= error;
    }
    ownWork.busy = false;
  };

  private readonly commit = (): void => this.journal.commit();

  private passOverDeepCall(): undefined {
    if (!this.hasSeenDeepCall) this.notes.saw('too deep');
    this.hasSeenDeepCall = true;
  }

  private beginLoudly(
    call: ProbedCall,
    host: ProbedCall | undefined,
    args: readonly unknown[] | undefined,
  ): ProbedCall {
    const { clock } = this;
    clock.readExactly();
    call.startedAt = clock.nowMs;
    if (!checkHeadroom(call.depth)) assertWayOut();
    if (args) call.hold(call.site.values!, args, this.writer.needsText);
    this.writer.begin(call);
    this.enterOnBoard(call, host);
    // With no value to read and nothing to write at once, that took too little time to be measured.
    if (!args && !this.board && this.journal.commitToBatch()) return call;
    this.commitLoudly();
    call.startedAt = clock.nowMs;
    return call;
  }

  private beginQuietly(
    site: ProbedSite,
    outer: ProbedCall | undefined,
    parent: ProbedCall | undefined,
    host: ProbedCall | undefined,
    args: readonly unknown[] | undefined,
  ): ProbedCall {
    const { clock } = this;
    const isSample = this.mode.counts !== 'none' && clock.startSample();
    const call = this.newCall(site, outer, parent);
    if (call.depth >= DEEP) assertWayOut();
    if (args) call.hold(site.values!, args, this.writer.needsText);
    clock.read();
    call.startedAt = clock.nowMs;
    this.enterOnBoard(call, host);
    this.commitQuietly();
    if (isSample) clock.endSample();
    return call;
  }

  private enterOnBoard(call: ProbedCall, host: ProbedCall | undefined): void {
    const { board } = this;
    if (!board) return;
    if (this.mode.counts !== 'none') board.active = delegatorOf(call) ?? board.active;
    board.begin(call, host);
    if (call.site.flags & RESUMES || call.site.isRequest) board.allowWaiting(call);
  }

  private endAndJudge(call: ProbedCall): void {
    const { clock } = this;
    clock.readExactly();
    call.durationMs = clock.nowMs - call.startedAt;
    let isLoud = call.isInJournal;
    try {
      if (this.mode.counts !== 'none') this.board!.stop(call, delegatorOf(call) ?? activeCall());
      if (this.mode.counts === 'all') this.count(call);
      if (this.mode.showsCalls) isLoud = this.showIfChosen(call) || isLoud;
    } finally {
      if (call.isInJournal) this.writer.drop(call);
      this.release(call);
    }
    this.keepAsSpare(call);
    if (!this.board) this.journal.commit();
    else if (isLoud) this.commitLoudly();
    else this.commitQuietly();
  }

  private newCall(
    site: ProbedSite,
    outer: ProbedCall | undefined,
    parent: ProbedCall | undefined,
  ): ProbedCall {
    const { spare } = this;
    if (spare === undefined || site.flags & RESUMES || site.isRequest)
      return new ProbedCall(this, site, outer, parent);
    this.spare = spare.outer;
    return spare.reuse(site, outer, parent);
  }

  /** Keeps the object of a call that has simply returned, if nothing else can refer to it. */
  private keepAsSpare(call: ProbedCall): void {
    const isInTree = call.announced || call.isFolded;
    if (call.isRetained || isInTree || call.failed || call.dependents > 0) return;
    if (call.site.isRequest) return;
    call.outer = this.spare;
    this.spare = call;
  }

  /** Commits, and counts all the time since the clock was last read as tracing overhead. */
  private commitLoudly(): void {
    this.board?.commit();
    this.journal.commit();
    this.clock.spend();
  }

  private commitQuietly(): void {
    if (this.mode.counts !== 'none') this.clock.spendQuietly();
    this.board!.commit();
    if (this.journal.commitToBatch()) return;
    this.clock.readExactly();
    this.commitLoudly();
  }

  /** Returns whether any of the call's values were read. */
  private showIfChosen(call: ProbedCall): boolean {
    const verdict = this.choice.judge(call, call.failed, this.linesOf);
    const isFrame = this.isFrame(call);
    if (!isFrame) this.notes.judged(verdict);
    if (!(isFrame ? call.announced : isShown(verdict, call))) return verdict > VERDICT.isTooFast;
    if (!this.mode.isLoud) assertHeadroom();
    const callers = this.mode.showsFinishedCallers ? this.finishedCallersOf(call) : NONE;
    this.writer.show(call, callers);
    if (this.mode.counts === 'shown') for (const one of [...callers, call]) this.count(one);
    if (!this.mode.mayPassOver) return true;
    call.announced = true;
    for (let outer = call.parent; outer && !outer.announced; outer = outer.parent)
      outer.announced = true;
    return true;
  }

  private readonly linesOf = (call: ProbedCall): string[] => {
    if (!this.mode.isLoud) assertHeadroom();
    return this.writer.linesOf(call);
  };

  /** The calls around `call` that have finished without being shown, in the order of their ends. */
  private finishedCallersOf(call: ProbedCall): ProbedCall[] {
    const callers: ProbedCall[] = [];
    for (let outer = call.parent; outer && !outer.announced; outer = outer.parent) {
      if ((outer.isDue = outer.finished)) push(callers, outer);
    }
    return callers.sort((one, other) => endOf(one) - endOf(other));
  }

  /** Whether the call is a request under --under, which is shown only as a heading for calls inside it. */
  private isFrame({ site }: ProbedCall): boolean {
    return site.isRequest && this.settings.under !== undefined;
  }

  private count(call: ProbedCall): void {
    if (this.isFrame(call)) return;
    this.board!.count(call, this.mode.showsCalls && this.writer.isUnfollowed(call));
  }

  /** Lets go of a finished call, and of the finished calls around it that were kept only for its sake. */
  private release(finished: ProbedCall): void {
    if (finished.dependents > 0) {
      this.board?.keepAsParent(finished);
      if (finished.announced || !this.mode.showsFinishedCallers) forgetValues(finished);
      return;
    }
    for (let call = finished; ;) {
      const { parent } = call;
      forgetValues(call);
      this.board?.remove(call);
      if (parent === undefined || --parent.dependents > 0 || !parent.finished) return;
      call = parent;
    }
  }

  /**
   * Has V8 compile the formatting code now. That takes milliseconds, which would otherwise delay the
   * program's first timers.
   */
  private warmUp(): void {
    const parameters = (): Parameters => ({ names: [['token']], hasRest: false });
    const values = new CallValues({ name: 'warmUp', owner: '', parameters }, this.scope);
    const args = [0, { text: 'a=b, c: d', list: [new Map(), this.warmUp] }, new Error('a: é')];
    if (FORMATS[this.settings.format].values === 'json') values.argumentsAsJson(args);
    values.argumentsAsText(args);
  }

  private introduce(site: ProbedSite): void {
    assertHeadroom();
    this.clock.spendOn(() => this.introductions.introduce(site));
  }

  private tellFailure(): void {
    const { failure, notes } = this;
    if (failure === undefined) return;
    this.failure = undefined;
    if (failure instanceof RangeError)
      return notes.say('calls at the very end of the stack are missing.');
    let cause = 'a method of a built-in may be stubbed.';
    try {
      cause = formatValue(failure, this.scope.secrets);
    } catch {
      // The stub that broke the recording breaks `formatValue` too.
    }
    notes.say(`some calls could not be recorded: ${cause}`);
  }
}

/** A request keeps its values: they are small, and work that is done for it after its end needs them. */
function forgetValues(call: ProbedCall): void {
  if (call.site.isRequest) return;
  call.release();
  call.outcome = undefined;
}
