// The table of `--summary` and `--format summary`: one row for each function, over all threads.
import type { SiteInfo } from '../journal/records';
import { addsToTotal, type Tallied, type Tally } from '../trace/totals';
import { escaped, printable } from '../values/format';
import type { Board, Totals } from './board-reader';
import type { RecordedCall } from './calls';

interface Row extends Totals, Tally {
  readonly site: SiteInfo;
}

/** Below both limits, the overhead is mostly warm-up, and the table does not mention it. */
const FEW_CALLS = 100;
const LITTLE_MS = 25;

const HEADING = ['function', 'calls', 'errors', 'total ms', 'own ms'];

/** The overhead that is subtracted is partly an estimate, so a very short function may come out below 0. */
const timeCell = (ms: number): string => Math.max(ms, 0).toFixed(2);

function remarksOn({ site: { file, line }, streams }: Row): string {
  return (
    (file && `  ${escaped(file)}:${line}`) + (streams > 0 ? '  (its stream is not followed)' : '')
  );
}

export class Summary {
  private readonly rows = new Map<string, Row>();
  private tracingMs = 0;

  get isEmpty(): boolean {
    return this.rows.size === 0;
  }

  /** Adds one thread. `unfinished` are the running calls that count, the oldest first. */
  add(board: Board, sites: readonly SiteInfo[], unfinished: readonly RecordedCall[]): void {
    this.tracingMs += board.tracingMs;
    for (const [id, totals] of board.totals) {
      if (!sites[id] || totals.calls === 0) continue;
      const row = this.rowOf(sites[id]);
      for (const key of Object.keys(totals) as (keyof Totals)[]) row[key] += totals[key];
    }
    const times = new Map(board.calls.map((row) => [row.id, row]));
    const tallied = new Map<RecordedCall | undefined, Tallied>();
    for (const call of unfinished) {
      let { parent } = call;
      while (parent && !tallied.has(parent)) parent = parent.parent;
      const row = this.rowOf(call.site);
      const { totalMs = 0, ownMs = 0 } = times.get(call.id) ?? {};
      tallied.set(call, { site: row, parent: tallied.get(parent), finished: false });
      row.calls++;
      row.ownMs += ownMs;
      if (addsToTotal(tallied.get(call)!)) row.totalMs += totalMs;
      row.running++;
    }
  }

  /** The most time first. Beyond `mostRows`, a line says how many there are. */
  table(sortedBy: 'totalMs' | 'ownMs', mostRows = Infinity): string {
    const all = [...this.rows.values()].sort((one, other) => other[sortedBy] - one[sortedBy]);
    const rows = all.slice(0, mostRows);
    const cells = [
      HEADING,
      ...rows.map(({ site, calls, errors, totalMs, ownMs }) => [
        printable(site.label),
        `${calls}`,
        `${errors}`,
        timeCell(Math.max(totalMs, ownMs)),
        timeCell(ownMs),
      ]),
    ];
    const widths = HEADING.map((_, at) =>
      cells.reduce((most, row) => Math.max(most, row[at].length), 0),
    );
    const pad = (cell: string, at: number): string =>
      cell[at === 0 ? 'padEnd' : 'padStart'](widths[at]);
    const lines = cells.map(
      (row, at) => row.map(pad).join('  ') + (at > 0 ? remarksOn(rows[at - 1]) : ''),
    );
    if (rows.length < all.length)
      lines.push(`These are ${rows.length} of ${all.length} functions. --out FILE gets them all.`);
    const calls = all.reduce((sum, row) => sum + row.calls, 0);
    if (this.tracingMs >= LITTLE_MS || calls >= FEW_CALLS) {
      const cost = Math.ceil(this.tracingMs);
      lines.push(`Tracing itself took about ${cost} ms, which these times leave out.`);
    }
    return `${lines.join('\n')}\n`;
  }

  /** Each thread has its own site for a function. */
  private rowOf(site: SiteInfo): Row {
    const key = `${site.line} ${site.file} ${site.label}`;
    if (!this.rows.has(key))
      this.rows.set(key, {
        site,
        calls: 0,
        errors: 0,
        totalMs: 0,
        ownMs: 0,
        streams: 0,
        running: 0,
      });
    return this.rows.get(key)!;
  }
}
