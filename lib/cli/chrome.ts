// Chrome's trace events. Viewers need the calls on one `tid` to nest, so overlapping calls go on separate
// tracks. A call stays on its parent's track if the parent is the innermost call there and outlasts it.
import type { SiteInfo, ThreadInfo } from '../journal/records';
import type { RecordedCall, View } from './calls';
import { decimal } from './decimals';

/** Finished calls are held back in case the call around them has to change tracks, but no more than these. */
const MOST_HELD = 500;

interface Track {
  readonly tid: number;
  /** The `pid` and `tid` fields of its events. */
  readonly ids: string;
  running: RecordedCall[];
  /** In the order of their ends. */
  held: RecordedCall[];
  /** When a call on it last ended. */
  lastEndMs: number;
  isNamed: boolean;
}

/** Rounds to eighths of a microsecond, which add up exactly, so a call never seems to outlast its parent. */
const inMicroseconds = (ms: number): number => Math.round(Math.max(ms, 0) * 8000) / 8;

export class ChromeFile {
  private count = 0;
  private lastTid = 0;
  /** The cached start of the JSON text for each function's events. */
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
  addCall(call: RecordedCall, ids: string): void {
    const start = inMicroseconds(call.startMs - this.originMs);
    const duration = inMicroseconds(call.endMs - this.originMs) - start;
    const args = !call.ending
      ? ',"args":{"unfinished":true}'
      : call.ending.failed
        ? ',"args":{"failed":true}'
        : '';
    this.add(
      `${this.startOf(call.site)}${decimal(start)},"dur":${decimal(duration)}${ids}${args}}`,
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

export class ChromeTracks implements View {
  /** Every track. A running call's track is also in `call.state`. */
  private readonly all: Track[] = [];
  /** The one that has been free for the longest comes first. */
  private readonly free: Track[] = [];
  private held = 0;
  private named = 0;

  constructor(
    private readonly file: ChromeFile,
    private readonly thread: ThreadInfo,
  ) {
    if (thread.threadId === 0) file.addName('process', thread.pid, 0, thread.title);
  }

  begin(call: RecordedCall): void {
    const parents = call.parent?.state as Track | undefined;
    const isOnTop = parents !== undefined && parents.running.at(-1) === call.parent;
    // A quiet call arrives only when it ends, so calls that began later may be on the track already.
    const fits = (track: Track | undefined): boolean =>
      track !== undefined && track.lastEndMs <= call.startMs;
    const track =
      isOnTop && fits(parents)
        ? parents
        : fits(this.free.at(-1))
          ? this.free.pop()!
          : this.trackFreeAt(call.startMs);
    track.running.push(call);
    call.state = track;
  }

  end(call: RecordedCall, isShown: boolean): void {
    const track = call.state as Track;
    const { running } = track;
    call.state = undefined;
    if (running.at(-1) !== call) this.move(running.splice(running.lastIndexOf(call) + 1), track);
    running.pop();
    track.lastEndMs = Math.max(track.lastEndMs, call.endMs);
    if (isShown) {
      track.held.push(call);
      this.held++;
    }
    if (track.running.length === 0) {
      this.flush(track);
      this.free.push(track);
    }
    if (this.held > MOST_HELD) for (const one of this.all) this.flush(one);
  }

  /** Moves running calls to a free track, together with the held calls that finished inside them. */
  private move(calls: RecordedCall[], from: Track): void {
    const { startMs } = calls[0];
    const track = this.trackFreeAt(startMs);
    track.running = calls;
    track.held = from.held.splice(from.held.findLastIndex((call) => call.startMs < startMs) + 1);
    track.lastEndMs = Math.max(track.lastEndMs, track.held.at(-1)?.endMs ?? 0);
    for (const call of calls) call.state = track;
  }

  private trackFreeAt(ms: number): Track {
    return this.free[0]?.lastEndMs <= ms ? this.free.shift()! : this.newTrack();
  }

  private newTrack(): Track {
    const tid = this.file.newTid();
    const ids = `,"pid":${this.thread.pid},"tid":${tid}`;
    const track = { tid, ids, running: [], held: [], lastEndMs: 0, isNamed: false };
    this.all.push(track);
    return track;
  }

  private flush(track: Track): void {
    const { pid, threadId } = this.thread;
    if (track.held.length === 0) return;
    if (!track.isNamed) {
      const name = `${threadId === 0 ? 'main' : `worker ${threadId}`}, lane ${++this.named}`;
      this.file.addName('thread', pid, track.tid, name);
      track.isNamed = true;
    }
    for (const call of track.held) this.file.addCall(call, track.ids);
    this.held -= track.held.length;
    track.held = [];
  }
}
