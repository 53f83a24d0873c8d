// The helper thread that writes a busy thread's records. That one may be killed in an endless loop.
import { workerData } from 'node:worker_threads';
import { type Batch, drain, STATE } from './batch';

const PAUSE_MS = 5;

const batch = workerData as Batch;

Atomics.store(batch.state, STATE.isDrained, 1);
try {
  while (Atomics.wait(batch.state, STATE.isDrained, 1, PAUSE_MS) === 'timed-out') drain(batch);
} catch {
  // The traced thread will meet the same error, and tell of it.
  Atomics.store(batch.state, STATE.isDrained, 0);
}
