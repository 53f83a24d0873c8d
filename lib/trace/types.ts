import type { Handle, Until } from '../index';
import type { Redact } from './redact';

/**
 * One finished call, with secrets redacted.
 *
 * @example
 * trace(OrderService, { log: (record: TraceRecord) => logger.info(record) });
 */
export interface TraceRecord {
  /** @example record.label === 'OrderService#place' */
  label: string;
  /** @example record.method === 'place' */
  method: string | symbol;
  /** @example const [order] = record.args; */
  args: unknown[];
  /** `undefined` if the call failed. @example console.log(record.result); */
  result: unknown;
  /** `undefined` if the call succeeded. @example if (record.error) alert(record.error); */
  error: unknown;
  /** @example histogram.record(record.durationMs); */
  durationMs: number;
  /** How many traced calls enclose this one. @example const indent = '  '.repeat(record.depth); */
  depth: number;
  /** Unique within the process. @example byId.set(record.id, record); */
  id: number;
  /** The `id` of the enclosing traced call. @example const isRoot = record.parentId === undefined; */
  parentId: number | undefined;
}

/**
 * The options of `trace`.
 *
 * @example
 * trace(OrderService, { slowerThanMs: 50, redact: ['iban'] });
 */
export interface TraceOptions {
  /** Gets each finished call, in place of the tree on stderr. @example { log: (record) => logger.info(record) } */
  log?: (record: TraceRecord) => unknown;
  /** What to hide, in place of the usual secrets. @example { redact: ['password', 'iban'] } */
  redact?: Redact;
  /** Log only calls that take longer. The summary counts all. @example { slowerThanMs: 50 } */
  slowerThanMs?: number;
  /** When a call counts as finished, as for `hook`. @example { until: 'callback' } */
  until?: Until;
}

/**
 * One row of a trace's summary.
 *
 * @example
 * const { calls, errors, totalMs, longestMs } = tracing.summary()['OrderService#place'];
 */
export interface MethodSummary {
  /** The calls that have finished. @example row.calls > 1000 */
  calls: number;
  /** Those of them that failed. @example row.errors / row.calls */
  errors: number;
  /** Their time, with that of the calls inside them. @example row.totalMs / row.calls */
  totalMs: number;
  /** The time of the slowest. @example row.longestMs > 50 */
  longestMs: number;
}

/**
 * What `trace` returns.
 *
 * @example
 * using tracing = trace(OrderService);
 */
export interface TraceHandle extends Handle {
  /** The finished calls per method, the most time first. @example console.table(tracing.summary()); */
  summary(): Record<string, MethodSummary>;
}
