// Reads the board that a thread has left behind.
import fs from 'node:fs';
import { CALL, CALL_STATE, HEADER, ROW_CELLS, TOTALS } from '../journal/board';
import { boardName } from '../journal/files';
import type { BoardCall } from './calls';
import { removeFile } from './temporary-folder';

export interface Totals {
  calls: number;
  errors: number;
  totalMs: number;
  ownMs: number;
  streams: number;
}

export interface RunningRow extends BoardCall {
  readonly isPaused: boolean;
  /** The time from the call's start to the thread's end, without tracing overhead. */
  readonly totalMs: number;
  readonly ownMs: number;
}

export interface Board {
  readonly tracingMs: number;
  readonly calls: readonly RunningRow[];
  /** By site id. */
  readonly totals: ReadonlyMap<number, Totals>;
}

/** Empty if the thread kept no board. */
function cellsOf(journal: string): Float64Array {
  const file = boardName(journal);
  const bytes = fs.existsSync(file) ? fs.readFileSync(file) : Buffer.alloc(0);
  removeFile(file);
  return new Float64Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 3);
}

/** `endMs` is when the thread ended, since 1970. */
export function takeBoard(journal: string, endMs: number): Board {
  const cells = cellsOf(journal);
  const [originMs = 0, tracingMs = 0] = [cells[HEADER.originMs], cells[HEADER.tracingMs]];
  const netEndMs = endMs - originMs - tracingMs;
  const { [HEADER.activeAt]: activeAt, [HEADER.chargedUntil]: chargedUntil } = cells;
  const unchargedMs = netEndMs - chargedUntil;
  const idleMs = cells[HEADER.idleMs] + (activeAt === 0 ? unchargedMs : 0);
  const calls: RunningRow[] = [];
  const totals = new Map<number, Totals>();
  for (let at = ROW_CELLS; at + ROW_CELLS <= cells.length; at += ROW_CELLS) {
    const row = cells.subarray(at);
    if (row[TOTALS.negatedSiteId] < 0) {
      totals.set(-row[TOTALS.negatedSiteId], {
        calls: row[TOTALS.calls],
        errors: row[TOTALS.errors],
        totalMs: row[TOTALS.totalMs],
        ownMs: row[TOTALS.ownMs],
        streams: row[TOTALS.streams],
      });
    } else if (row[CALL.id] > 0) {
      calls.push({
        id: row[CALL.id],
        parentId: row[CALL.parentId],
        siteId: row[CALL.siteId],
        startMs: originMs + row[CALL.startMs],
        isFinished: row[CALL.state] === CALL_STATE.finished,
        isPaused: row[CALL.state] === CALL_STATE.paused,
        totalMs: netEndMs - row[CALL.netStartMs],
        ownMs:
          row[CALL.ownMs] +
          (at === activeAt ? unchargedMs : 0) +
          Math.max(idleMs - row[CALL.waitsSince], 0),
      });
    }
  }
  return { tracingMs, calls, totals };
}
