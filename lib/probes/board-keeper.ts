// Keeps a thread's board up to date: which calls are running, their own time, and the totals.
//
// A call's own time is the time for which its own code runs, plus its waiting time. It waits while no traced
// code runs at all, except while it is paused at a `yield` or is held up by a waiting call inside it. So if
// `a` awaits `b`, and `b` awaits a timer, the wait is charged to `b`. `a` is then `b`'s `host`.
import { performance } from 'node:perf_hooks';
import { CALL, CALL_STATE, HEADER, PAGE_SHIFT, ROW_CELLS, TOTALS } from '../journal/board';
import { addsToTotal } from '../trace/totals';
import { type Batch, STATE } from './batch';
import type { ProbedCall } from './call';
import type { TracingClock } from './tracing-clock';

/** Generators that are dropped half way never end, and must not take all the rows. */
const MOST_CALLS = 1 << 16;
export const BOARD_CELLS = (1 << 18) * ROW_CELLS;

const PAGE_CELLS = 1 << PAGE_SHIFT;

const LONGEST_HANDOVER_MS = 10;

const TOO_MANY_CALLS = `more than ${MOST_CALLS} calls were running at once, so some unfinished ones may be missing.`;
const TOO_MANY_FUNCTIONS = 'too many functions were called for the table, so some are missing.';

export class BoardKeeper {
  /** The call whose code is running. */
  active: ProbedCall | undefined = undefined;
  private readonly cells: Float64Array;
  private readonly changedPages: Uint8Array;
  /** A stack of the offsets of free call rows. */
  private readonly free = new Int32Array(MOST_CALLS);
  /** At the latest switch, a call left the stack unfinished: it awaited, or returned a promise or stream. */
  private hasCalleeJustLeft = false;
  private freeCount = 0;
  private callRows = 0;
  private usedCells = ROW_CELLS;

  constructor(
    private readonly batch: Batch,
    private readonly clock: TracingClock,
    private readonly keepsTotals: boolean,
    private readonly note: (note: string) => void,
  ) {
    this.cells = batch.board;
    this.changedPages = batch.changedPages;
    this.cells[HEADER.originMs] = performance.timeOrigin;
    while (this.usedCells < PAGE_CELLS) this.free[this.freeCount++] = this.newCallRow();
  }

  /** Returns the offset of the function's row of totals, or 0 if it gets none. */
  addFunction(siteId: number): number {
    if (!this.keepsTotals) return 0;
    const at = this.newRow();
    if (at === 0) this.note(TOO_MANY_FUNCTIONS);
    else this.cells[at + TOTALS.negatedSiteId] = -siteId;
    return at;
  }

  /** To be called after each change. */
  commit(): void {
    this.cells[HEADER.tracingMs] = this.clock.spentMs;
    this.changedPages[0] = 1;
  }

  begin(call: ProbedCall, host: ProbedCall | undefined): void {
    const at = this.freeCount > 0 ? this.free[--this.freeCount] : this.newCallRow();
    // If the board is full, the call gets a private row, which the command does not see.
    const cells = (call.cells = at === 0 ? new Float64Array(ROW_CELLS) : this.cells);
    call.place = at;
    cells[at + CALL.parentId] = call.parent ? call.parent.id : 0;
    cells[at + CALL.siteId] = call.site.id;
    cells[at + CALL.startMs] = call.startedAt;
    cells[at + CALL.state] = CALL_STATE.running;
    if (this.keepsTotals) {
      cells[at + CALL.netStartMs] = this.clock.netMs;
      cells[at + CALL.ownMs] = 0;
      cells[at + CALL.waitsSince] = Infinity;
      call.site.running++;
      call.host = host;
      this.activate(call);
    }
    cells[at + CALL.id] = call.id;
    this.touch(at);
  }

  /** Charges the time since the last switch to the call that was active, and makes `next` the active one. */
  activate(next: ProbedCall | undefined): void {
    const { cells, active } = this;
    const { netMs } = this.clock;
    const ms = netMs - cells[HEADER.chargedUntil];
    if (active === undefined) {
      cells[HEADER.idleMs] += ms;
    } else {
      active.cells[active.place + CALL.ownMs] += ms;
      this.touch(active.place);
    }
    // A request that has ended has no row, though work for it may go on.
    this.active = next !== undefined && next.place >= 0 ? next : undefined;
    cells[HEADER.activeAt] = this.active === undefined ? 0 : this.active.place;
    cells[HEADER.chargedUntil] = netMs;
    this.hasCalleeJustLeft = false;
  }

  /**
   * `activate`, for a switch at an `await`. In `await load()`, the caller runs briefly between `load`'s
   * return and the `await`. That moment counts as waiting, and not as the caller's own code.
   */
  activateAfterAwait(next: ProbedCall | undefined): void {
    const isBrief = this.clock.netMs - this.cells[HEADER.chargedUntil] < LONGEST_HANDOVER_MS;
    if (this.active?.awaitsCall && this.hasCalleeJustLeft && isBrief) this.active = undefined;
    this.activate(next);
    this.hasCalleeJustLeft = true;
  }

  /** For a call that has returned a promise or a stream. */
  linger(call: ProbedCall): void {
    this.allowWaiting(call);
    this.hasCalleeJustLeft = true;
  }

  /** For a call that may now wait: an async function, a request, or a call that returned a promise. */
  allowWaiting(call: ProbedCall): void {
    if (call.mayWait || !this.keepsTotals) return;
    call.mayWait = true;
    if (call.holds === 0) call.cells[call.place + CALL.waitsSince] = this.cells[HEADER.idleMs];
    this.touch(call.place);
    if (call.host) this.hold(call.host);
  }

  pause(call: ProbedCall): void {
    this.setState(call, CALL_STATE.paused);
    this.forbidWaiting(call);
  }

  /** A running generator holds up `host`, the call that resumed it. A paused one holds up no call. */
  resume(call: ProbedCall, host: ProbedCall | undefined): void {
    this.setState(call, CALL_STATE.running);
    call.host = host;
    this.allowWaiting(call);
  }

  /**
   * Stops the clocks of a finished call, and makes `next` the active call. From then on, the row's
   * `netStartMs` cell holds the call's net duration.
   */
  stop(call: ProbedCall, next: ProbedCall | undefined): void {
    const { cells, place } = call;
    this.activate(next === call ? undefined : next);
    this.forbidWaiting(call);
    call.site.running--;
    cells[place + CALL.netStartMs] = this.clock.netMs - cells[place + CALL.netStartMs];
  }

  /** Adds a call that has been stopped to its function's totals. */
  count(call: ProbedCall, isStream: boolean): void {
    const { cells } = this;
    const at = call.site.totalsAt;
    if (at === 0 || call.place < 0) return;
    cells[at + TOTALS.calls]++;
    if (call.failed) cells[at + TOTALS.errors]++;
    if (isStream) cells[at + TOTALS.streams]++;
    cells[at + TOTALS.ownMs] += call.cells[call.place + CALL.ownMs];
    if (addsToTotal(call)) cells[at + TOTALS.totalMs] += call.cells[call.place + CALL.netStartMs];
    this.touch(at);
  }

  /** For a finished call that stays on the board, since calls inside it are still running. */
  keepAsParent(call: ProbedCall): void {
    this.setState(call, CALL_STATE.finished);
  }

  remove(call: ProbedCall): void {
    const at = call.place;
    call.place = -1;
    if (this.active === call) this.active = undefined;
    if (at <= 0) return;
    this.cells[at + CALL.id] = 0;
    this.touch(at);
    this.free[this.freeCount++] = at;
  }

  /** Marks a row's page as changed. The first page has the busiest rows, and is left to `commit`. */
  private touch(at: number): void {
    if (at >= PAGE_CELLS) this.changedPages[at >> PAGE_SHIFT] = 1;
  }

  private setState({ cells, place }: ProbedCall, state: number): void {
    cells[place + CALL.state] = state;
    this.touch(place);
  }

  private forbidWaiting(call: ProbedCall): void {
    if (!call.mayWait) return;
    if (call.holds === 0) this.chargeWaiting(call);
    call.mayWait = false;
    if (call.host) this.letGo(call.host);
    call.host = undefined;
  }

  private chargeWaiting({ cells, place }: ProbedCall): void {
    cells[place + CALL.ownMs] += this.cells[HEADER.idleMs] - cells[place + CALL.waitsSince];
    cells[place + CALL.waitsSince] = Infinity;
    this.touch(place);
  }

  private hold(call: ProbedCall): void {
    if (call.holds++ === 0 && call.mayWait) this.chargeWaiting(call);
  }

  private letGo(call: ProbedCall): void {
    if (--call.holds > 0 || !call.mayWait) return;
    call.cells[call.place + CALL.waitsSince] = this.cells[HEADER.idleMs];
    this.touch(call.place);
  }

  private newCallRow(): number {
    const at = this.callRows < MOST_CALLS ? this.newRow() : 0;
    if (at === 0) this.note(TOO_MANY_CALLS);
    else this.callRows++;
    return at;
  }

  private newRow(): number {
    const at = this.usedCells;
    if (at === BOARD_CELLS) return 0;
    this.usedCells += ROW_CELLS;
    this.batch.state[STATE.boardPages] = (at >> PAGE_SHIFT) + 1;
    return at;
  }
}
