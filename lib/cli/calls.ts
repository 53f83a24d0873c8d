// The calls of one thread, as the command sees them in its journal.
import type { SiteInfo } from '../journal/format';

export interface Thread {
  readonly pid: number;
  readonly threadId: number;
  readonly title: string;
  readonly tag: string;
}

/** Times are in milliseconds since 1970. `tracingMs` is how long tracing has taken in the thread so far. */
export type Begin = readonly [
  kind: 'begin',
  id: number,
  parentId: number | null,
  atMs: number,
  label: string,
  method: string,
  args: string,
  site?: SiteInfo,
  tracingMs?: number,
];

export type End = readonly [
  kind: 'end',
  id: number,
  startMs: number,
  durationMs: number,
  failed: boolean,
  tracingMs?: number,
  values?: string,
  isStream?: boolean,
];

/** Net times are on a clock that stands still while tracing does its own work. */
export class Call {
  readonly depth: number;
  durationMs = 0;
  netMs = 0;
  failed = false;
  /** Its result is a stream that was not followed. */
  isStream = false;
  hasEnded = false;
  isUnfinished = false;
  /** Some call inside it has been shown. */
  hasShownChild = false;
  /** The fields of its JSON record that hold values. */
  values = '';
  /** For the view that is writing the output. */
  state: unknown = undefined;
  private children = 0;
  private busySince = 0;
  private busyMs = 0;

  constructor(
    readonly id: number,
    readonly parent: Call | undefined,
    readonly site: SiteInfo,
    public startMs: number,
    private readonly netStartMs: number,
    /** As they came in: text for the tree, and JSON for JSON. */
    public args: string,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    if (parent && parent.children++ === 0) parent.busySince = netStartMs;
  }

  get endMs(): number {
    return this.startMs + this.durationMs;
  }

  /** The net time during which no call inside it was running. */
  get ownMs(): number {
    return Math.max(this.netMs - this.busyMs, 0);
  }

  end(startMs: number, durationMs: number, tracingMs: number): void {
    const { parent } = this;
    const netEndMs = startMs + durationMs - tracingMs;
    this.hasEnded = true;
    this.startMs = startMs;
    this.durationMs = durationMs;
    this.netMs = Math.max(netEndMs - this.netStartMs, 0);
    if (this.children > 0) this.busyMs += netEndMs - this.busySince;
    if (parent && --parent.children === 0) parent.busyMs += netEndMs - parent.busySince;
  }
}

/** What is made of one thread's calls. */
export interface View {
  begin?(call: Call): void;
  /** `isShown` says that it took long enough. */
  end?(call: Call, isShown: boolean): void;
  /** The thread is gone. These were running and have taken long enough, the oldest first. */
  close?(unfinished: readonly Call[], tracingMs: number): void;
}

export class Calls {
  /** When the latest call began. */
  latestMs = 0;
  hasShown = false;
  private tracingMs = 0;
  private readonly running = new Map<number, Call>();

  constructor(
    private readonly views: readonly View[],
    private readonly slowerThanMs: number,
  ) {}

  begin([, id, parentId, atMs, label, method, args, site, tracingMs = 0]: Begin): void {
    const parent = this.running.get(parentId!);
    const call = new Call(
      id,
      parent,
      site ?? { label, method, file: '', line: 0 },
      atMs,
      atMs - tracingMs,
      args,
    );
    this.latestMs = atMs;
    this.tracingMs = tracingMs;
    this.running.set(id, call);
    for (const view of this.views) view.begin?.(call);
  }

  replaceArguments(id: number, args: string): void {
    const call = this.running.get(id);
    if (call) call.args = args;
  }

  end([
    ,
    id,
    startMs,
    durationMs,
    failed,
    tracingMs = 0,
    values = '',
    isStream = false,
  ]: End): void {
    const call = this.running.get(id);
    if (!call) return;
    call.failed = failed;
    call.values = values;
    call.isStream = isStream;
    this.tracingMs = tracingMs;
    if (this.finish(call, startMs, durationMs) && call.parent) call.parent.hasShownChild = true;
  }

  close(atMs: number): void {
    const unfinished = [...this.running.values()].reverse().filter((call) => {
      call.isUnfinished = true;
      return this.finish(call, call.startMs, Math.max(atMs - call.startMs, 0));
    });
    unfinished.reverse();
    for (const view of this.views) view.close?.(unfinished, this.tracingMs);
  }

  private finish(call: Call, startMs: number, durationMs: number): boolean {
    const isShown = durationMs > this.slowerThanMs;
    this.hasShown ||= isShown;
    this.running.delete(call.id);
    call.end(startMs, durationMs, this.tracingMs);
    for (const view of this.views) view.end?.(call, isShown);
    return isShown;
  }
}
