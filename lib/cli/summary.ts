// The table of `--summary`: one row for each function.
import type { SiteInfo } from '../journal/format';
import { escaped, printable } from '../values/format';
import type { Call, View } from './calls';

interface Row {
  readonly site: SiteInfo;
  calls: number;
  errors: number;
  totalMs: number;
  ownMs: number;
  running: number;
  hasStreams: boolean;
}

/** With less than both of these, what tracing took is mostly that of warming up, and not worth a line. */
const FEW_CALLS = 100;
const LITTLE_MS = 25;

/** Counts the calls of all threads, the fast and the unfinished ones too. */
export class Summary implements View {
  private readonly rows = new Map<string, Row>();
  private readonly bySite = new WeakMap<SiteInfo, Row>();
  private tracingMs = 0;

  begin({ site }: Call): void {
    this.rowOf(site).running++;
  }

  end(call: Call): void {
    const row = this.rowOf(call.site);
    row.calls++;
    row.errors += Number(call.failed);
    row.ownMs += call.ownMs;
    row.hasStreams ||= call.isStream;
    if (--row.running === 0 || !this.isRecursion(call, row)) row.totalMs += call.netMs;
  }

  close(_: unknown, tracingMs: number): void {
    this.tracingMs += tracingMs;
  }

  /** The most time first. */
  table(): string {
    const rows = [...this.rows.values()].sort((one, other) => other.totalMs - one.totalMs);
    const cells = [
      ['function', 'calls', 'errors', 'total ms', 'own ms'],
      ...rows.map(({ site, calls, errors, totalMs, ownMs }) => [
        printable(site.label),
        `${calls}`,
        `${errors}`,
        totalMs.toFixed(2),
        ownMs.toFixed(2),
      ]),
    ];
    const widths = cells[0].map((_, at) =>
      cells.reduce((most, row) => Math.max(most, row[at].length), 0),
    );
    const pad = (cell: string, at: number): string =>
      cell[at === 0 ? 'padEnd' : 'padStart'](widths[at]);
    const lines = cells.map(
      (row, at) => `${row.map(pad).join('  ')}${at > 0 ? remarksOn(rows[at - 1]) : ''}\n`,
    );
    const isSlight =
      this.tracingMs < LITTLE_MS && rows.reduce((sum, row) => sum + row.calls, 0) < FEW_CALLS;
    const cost = `Tracing itself took about ${Math.ceil(this.tracingMs)} ms, which these times leave out.\n`;
    return lines.join('') + (isSlight ? '' : cost);
  }

  /** Its time is then a part of that of an enclosing call. */
  private isRecursion(call: Call, row: Row): boolean {
    for (let outer = call.parent; outer; outer = outer.parent) {
      if (!outer.hasEnded && this.rowOf(outer.site) === row) return true;
    }
    return false;
  }

  /** Each thread has its own site for a function. */
  private rowOf(site: SiteInfo): Row {
    let row = this.bySite.get(site);
    if (row) return row;
    const key = `${site.line} ${site.file} ${site.label}`;
    row = this.rows.get(key) ?? {
      site,
      calls: 0,
      errors: 0,
      totalMs: 0,
      ownMs: 0,
      running: 0,
      hasStreams: false,
    };
    this.rows.set(key, row);
    this.bySite.set(site, row);
    return row;
  }
}

function remarksOn({ site: { file, line }, hasStreams }: Row): string {
  return (
    (file && `  ${escaped(file)}:${line}`) + (hasStreams ? '  (its stream is not followed)' : '')
  );
}
