// Chrome's trace events. Viewers need the calls on one `tid` to nest, so overlapping calls get lanes:
// a call stays on its parent's if the parent is on top there and outlasts it.
import type { SiteInfo } from '../journal/format';
import type { Call, Thread, View } from './calls';
import { decimal } from './decimals';

/** Finished calls are held back in case the call around them has to change lanes, but no more than these. */
const MOST_HELD = 500;

interface Lane {
  readonly tid: number;
  running: Call[];
  /** In the order of their ends. */
  held: Call[];
  /** When its last call ended. */
  freeSince: number;
  isNamed: boolean;
}

/** In eighths, which add up exactly, so that a call never seems to outlast the one around it. */
const inMicroseconds = (ms: number): number => Math.round(Math.max(ms, 0) * 8000) / 8;

export class ChromeFile {
  private count = 0;
  private lastTid = 0;
  /** How the events of each function start. */
  private readonly starts = new WeakMap<SiteInfo, string>();

  constructor(
    private readonly write: (text: string) => void,
    private readonly originMs: number,
  ) {}

  open(): void {
    this.write('{"displayTimeUnit":"ms","traceEvents":[');
  }

  close(): void {
    this.write('\n]}\n');
  }

  newTid(): number {
    return ++this.lastTid;
  }

  addName(kind: 'process' | 'thread', pid: number, tid: number, name: string): void {
    this.add(JSON.stringify({ name: `${kind}_name`, ph: 'M', pid, tid, args: { name } }));
  }

  /** With no values: speedscope makes `args` part of a name, which splits that function's totals. */
  addCall(call: Call, pid: number, tid: number): void {
    const start = inMicroseconds(call.startMs - this.originMs);
    const duration = inMicroseconds(call.endMs - this.originMs) - start;
    const args = call.isUnfinished
      ? ',"args":{"unfinished":true}'
      : call.failed
        ? ',"args":{"failed":true}'
        : '';
    this.add(
      `${this.startOf(call.site)}${decimal(start)},"dur":${decimal(duration)},"pid":${pid},"tid":${tid}${args}}`,
    );
  }

  private startOf(site: SiteInfo): string {
    let start = this.starts.get(site);
    if (start === undefined) {
      start = `{"name":${JSON.stringify(site.label)},"cat":"call","ph":"X","ts":`;
      this.starts.set(site, start);
    }
    return start;
  }

  private add(event: string): void {
    this.write(`${this.count++ > 0 ? ',\n' : '\n'}${event}`);
  }
}

export class Lanes implements View {
  /** A running call has its own as its `state`. */
  private readonly all: Lane[] = [];
  /** The one that has been free for the longest comes first. */
  private readonly free: Lane[] = [];
  private held = 0;
  private named = 0;

  constructor(
    private readonly file: ChromeFile,
    private readonly thread: Thread,
  ) {
    if (thread.threadId === 0) file.addName('process', thread.pid, 0, thread.title);
  }

  begin(call: Call): void {
    const parents = call.parent?.state as Lane | undefined;
    const isOnTop = parents !== undefined && parents.running.at(-1) === call.parent;
    const lane = isOnTop ? parents : (this.free.pop() ?? this.newLane());
    lane.running.push(call);
    call.state = lane;
  }

  end(call: Call, isShown: boolean): void {
    const lane = call.state as Lane;
    const { running } = lane;
    call.state = undefined;
    if (running.at(-1) !== call) this.move(running.splice(running.lastIndexOf(call) + 1), lane);
    running.pop();
    if (isShown) {
      lane.held.push(call);
      this.held++;
    }
    if (lane.running.length === 0) {
      this.flush(lane);
      lane.freeSince = call.endMs;
      this.free.push(lane);
    }
    if (this.held > MOST_HELD) for (const one of this.all) this.flush(one);
  }

  /** Takes along the finished calls inside them. */
  private move(calls: Call[], from: Lane): void {
    const { startMs } = calls[0];
    const lane = this.free[0]?.freeSince <= startMs ? this.free.shift()! : this.newLane();
    lane.running = calls;
    lane.held = from.held.splice(from.held.findLastIndex((call) => call.startMs < startMs) + 1);
    for (const call of calls) call.state = lane;
  }

  private newLane(): Lane {
    const lane = { tid: this.file.newTid(), running: [], held: [], freeSince: 0, isNamed: false };
    this.all.push(lane);
    return lane;
  }

  private flush(lane: Lane): void {
    const { pid, threadId } = this.thread;
    if (lane.held.length === 0) return;
    if (!lane.isNamed) {
      const name = `${threadId === 0 ? 'main' : `worker ${threadId}`}, lane ${++this.named}`;
      this.file.addName('thread', pid, lane.tid, name);
      lane.isNamed = true;
    }
    for (const call of lane.held) this.file.addCall(call, pid, lane.tid);
    this.held -= lane.held.length;
    lane.held = [];
  }
}
