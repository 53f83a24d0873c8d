// Keeps count of the time that tracing itself takes, so that the table can leave it out.
import { now } from '../trace/span';

/** One quiet call in so many is timed. It is a prime, so that it does not keep step with a loop. */
const SAMPLE_EVERY = 61;

export class TracingClock {
  spentMs = 0;
  /** About how long it takes to begin or end a quiet call, which is too short to be timed each time. */
  private quietMs = 0.0001;
  private untilSample = SAMPLE_EVERY;

  /** Counts the time since `startedAt` as ours. Returns the time now. */
  spendSince(startedAt: number): number {
    const at = now();
    this.spentMs += at - startedAt;
    return at;
  }

  spendQuietly(): void {
    this.spentMs += this.quietMs;
  }

  isSampleDue(): boolean {
    return --this.untilSample <= 0;
  }

  /** `startedAt` and `spentBefore` were read just before a quiet call began. */
  takeSample(startedAt: number, spentBefore: number): void {
    const endedAt = now();
    const clockMs = now() - endedAt;
    const timedMs = this.spentMs - spentBefore - this.quietMs;
    const sampleMs = Math.max(endedAt - startedAt - timedMs - clockMs, 0);
    // A collection or another process may have come between.
    this.quietMs += (Math.min(sampleMs, 3 * this.quietMs + 0.00002) - this.quietMs) / 16;
    this.spentMs += 3 * Math.min(clockMs, this.quietMs);
    this.untilSample = SAMPLE_EVERY;
  }
}
