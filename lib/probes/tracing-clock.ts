// The time of a thread's calls, and how much of it tracing itself has taken.
//
// Reading the clock costs more than all else in a quiet call. So where calls come faster than one in a
// microsecond, the time stands still until the helper thread ticks, a millisecond later. The call that is
// running at the tick then gets that millisecond, as under a sampling profiler.
import { now } from '../trace/span';
import { STATE } from './batch';

/** The clock freezes until the next tick if this many readings took less than `DENSE_MS`. */
const READINGS = 500;
const DENSE_MS = 0.5;

/** One quiet call in so many is timed. It is a prime, so that it does not keep step with a loop. */
const SAMPLE_EVERY = 251;

/** Times are kept in fields, since V8 puts each float that is passed to a function on the heap. */
export class TracingClock {
  /** The time of the latest reading. */
  nowMs = 0;
  spentMs = 0;
  /** About how long it takes to begin or end a quiet call, which is too short to be timed each time. */
  private quietMs = 0.0001;
  private untilSample = SAMPLE_EVERY;
  private sampledAt = 0;
  private spentAtSample = 0;
  private readingsLeft = READINGS;
  private readingSince = 0;

  /** `state` is shared with the helper thread. Without `mayStandStill`, each reading is exact. */
  constructor(
    private readonly state: Int32Array,
    private readonly mayStandStill: boolean,
  ) {}

  /** `nowMs` on a clock that stands still while tracing does its own work. */
  get netMs(): number {
    return this.nowMs - this.spentMs;
  }

  /** Brings `nowMs` up to date, or to within a tick of that. */
  read(): void {
    if (this.state[STATE.awaitsTick] === 0) this.readAndCount();
  }

  readExactly(): void {
    this.nowMs = now();
  }

  /** Reads the clock, and counts the time since the previous reading as tracing overhead. */
  spend(): void {
    const before = this.nowMs;
    this.readExactly();
    this.spentMs += this.nowMs - before;
  }

  /** Counts the time of `work` as tracing overhead. `work` must not begin or end a call. */
  spendOn<T>(work: () => T): T {
    this.readExactly();
    const result = work();
    this.spend();
    return result;
  }

  spendQuietly(): void {
    this.spentMs += this.quietMs;
  }

  /** Called before a quiet call begins. If it returns true, call `endSample` once the call has begun. */
  startSample(): boolean {
    if (--this.untilSample > 0) return false;
    this.untilSample = SAMPLE_EVERY;
    this.spentAtSample = this.spentMs;
    this.sampledAt = now();
    return true;
  }

  endSample(): void {
    const endedAt = now();
    const readingMs = now() - endedAt;
    const timedMs = this.spentMs - this.spentAtSample - this.quietMs;
    const sampleMs = Math.max(endedAt - this.sampledAt - timedMs - readingMs, 0);
    // The sample is capped, since garbage collection or another process may have interrupted it.
    this.quietMs += (Math.min(sampleMs, 3 * this.quietMs + 0.00002) - this.quietMs) / 8;
  }

  private readAndCount(): void {
    this.readExactly();
    if (--this.readingsLeft === READINGS - 1) this.readingSince = this.nowMs;
    else if (this.readingsLeft === 0) this.standStillIfDense();
  }

  private standStillIfDense(): void {
    const { state } = this;
    const isDense = this.nowMs - this.readingSince < DENSE_MS;
    this.readingsLeft = READINGS;
    if (!this.mayStandStill || !isDense || state[STATE.isDrained] !== 1) return;
    Atomics.store(state, STATE.awaitsTick, 1);
    Atomics.notify(state, STATE.awaitsTick);
  }
}
