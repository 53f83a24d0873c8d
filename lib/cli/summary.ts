import { printable } from '../trace/values/format';
import type { Call, View } from './calls';

interface Row {
  calls: number;
  errors: number;
  totalMs: number;
  ownMs: number;
}

/** Counts the calls of all threads, the fast and the unfinished ones too. */
export class Summary implements View {
  private readonly rows = new Map<string, Row>();

  end({ label, failed, durationMs, ownMs }: Call): void {
    let row = this.rows.get(label);
    if (!row) this.rows.set(label, (row = { calls: 0, errors: 0, totalMs: 0, ownMs: 0 }));
    row.calls++;
    row.errors += Number(failed);
    row.totalMs += durationMs;
    row.ownMs += ownMs;
  }

  /** The most time first. */
  table(): string {
    const rows = [...this.rows].sort(([, one], [, other]) => other.totalMs - one.totalMs);
    const cells = [
      ['function', 'calls', 'errors', 'total ms', 'own ms'],
      ...rows.map(([label, { calls, errors, totalMs, ownMs }]) => [
        printable(label),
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
    return cells.map((row) => `${row.map(pad).join('  ')}\n`).join('');
  }
}
