// The helper thread that writes a busy thread's records and board. The busy thread can't be relied on to
// write them, as it may be killed in an endless loop.
import { workerData } from 'node:worker_threads';
import { type Batch, drain, STATE } from './batch';

const PAUSE_MS = 5;
const TICK_MS = 1;

const batch = workerData as Batch;
const { state } = batch;

/** Sleeps until the next write is due. Meanwhile it unfreezes `TracingClock` a tick after each freeze. */
function pause(): void {
  const end = performance.now() + PAUSE_MS;
  for (let left = PAUSE_MS; left > 0; left = end - performance.now()) {
    if (Atomics.wait(state, STATE.awaitsTick, 0, left) === 'timed-out') return;
    Atomics.wait(state, STATE.awaitsTick, 1, TICK_MS);
    Atomics.store(state, STATE.awaitsTick, 0);
  }
}

Atomics.store(state, STATE.isDrained, 1);
try {
  for (pause(); Atomics.load(state, STATE.isDrained) === 1; pause()) drain(batch);
} catch {
  // The traced thread will meet the same error, and tell of it.
  Atomics.store(state, STATE.isDrained, 0);
}
Atomics.store(state, STATE.awaitsTick, 0);
