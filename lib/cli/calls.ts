// The calls of one thread, as the command sees them in its journal.
import type { Entry } from './journal';

export interface Thread {
  readonly pid: number;
  readonly threadId: number;
  readonly title: string;
  readonly tag: string;
}

export class Call {
  readonly depth: number;
  durationMs = 0;
  failed = false;
  isUnfinished = false;
  /** Some call inside it has been shown. */
  hasShownChild = false;
  private children = 0;
  private busySince = 0;
  private busyMs = 0;

  constructor(
    readonly id: number,
    readonly parent: Call | undefined,
    public startMs: number,
    readonly label: string,
    readonly method: string,
    readonly args: readonly unknown[],
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    if (parent && parent.children++ === 0) parent.busySince = startMs;
  }

  get endMs(): number {
    return this.startMs + this.durationMs;
  }

  /** The time during which no call inside it was running. */
  get ownMs(): number {
    return Math.max(this.durationMs - this.busyMs, 0);
  }

  end(startMs: number, durationMs: number): void {
    const { parent } = this;
    this.startMs = startMs;
    this.durationMs = durationMs;
    if (this.children > 0) this.busyMs += this.endMs - this.busySince;
    if (parent && --parent.children === 0) parent.busyMs += this.endMs - parent.busySince;
  }
}

/** What is made of one thread's calls. */
export interface View {
  begin?(call: Call): void;
  /** `isShown` says that it took long enough. */
  end?(call: Call, isShown: boolean): void;
  /** The thread is gone. These were running and have taken long enough, the oldest first. */
  close?(unfinished: readonly Call[]): void;
}

export class Calls {
  /** When the latest call began. */
  latestMs = 0;
  private readonly running = new Map<number, Call>();

  constructor(
    private readonly views: readonly View[],
    private readonly slowerThanMs: number,
  ) {}

  begin([, id, parentId, atMs, label, method, args]: Entry & { 0: 'begin' }): void {
    const call = new Call(id, this.running.get(parentId!), atMs, label, method, args);
    this.latestMs = atMs;
    this.running.set(id, call);
    for (const view of this.views) view.begin?.(call);
  }

  end([, id, startMs, durationMs, failed]: Entry & { 0: 'end' }): void {
    const call = this.running.get(id);
    if (!call) return;
    call.failed = failed;
    if (this.finish(call, startMs, durationMs) && call.parent) call.parent.hasShownChild = true;
  }

  close(atMs: number): void {
    const unfinished = [...this.running.values()].reverse().filter((call) => {
      call.isUnfinished = true;
      return this.finish(call, call.startMs, Math.max(atMs - call.startMs, 0));
    });
    unfinished.reverse();
    for (const view of this.views) view.close?.(unfinished);
  }

  private finish(call: Call, startMs: number, durationMs: number): boolean {
    const isShown = durationMs > this.slowerThanMs;
    this.running.delete(call.id);
    call.end(startMs, durationMs);
    for (const view of this.views) view.end?.(call, isShown);
    return isShown;
  }
}
