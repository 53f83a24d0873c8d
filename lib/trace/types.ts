// The public types of `after-do/trace`.
import type { Handle } from '../core/registration/handle';
import type { Options } from '../core/registration/options';
import type { SourceLocation } from '../core/stack-frame';
import type { Call, Until } from '../hook';
import type { Redact } from '../values/names';

/** A call in progress. */
export interface PendingCall {
  /** As in `OrderService#place`. */
  label: string;
  method: string | symbol;
  /** Unique within the process. */
  id: number;
  /** The `id` of the enclosing traced call. */
  parentId: number | undefined;
  durationMs: number;
}

/**
 * One finished call, with secrets redacted.
 *
 * @example
 * trace(OrderService, { log: (record: TraceRecord) => logger.info(record) });
 */
export interface TraceRecord extends PendingCall {
  args: unknown[];
  /** `undefined` if the call failed. */
  result: unknown;
  /** `undefined` if the call succeeded. */
  error: unknown;
  /** How many traced calls enclose this one. */
  depth: number;
  /** Under `caller: true`, the place from which the method was called, if the program has a frame there. */
  caller?: SourceLocation | undefined;
}

/** The part of an OpenTelemetry `Span` that is used here. */
export interface TelemetrySpan {
  setStatus(status: { code: number; message?: string }): unknown;
  setAttribute?(key: string, value: string): unknown;
  end(): unknown;
}

/** The part of an OpenTelemetry `Tracer` that is used here. */
export interface TelemetryTracer {
  startActiveSpan(
    name: string,
    options: { attributes: Record<string, string> },
    work: (span: TelemetrySpan) => unknown,
  ): unknown;
}

/**
 * The options of `trace`.
 *
 * @example
 * trace(OrderService, { slowerThanMs: 50, alsoRedact: ['iban'] });
 */
export interface TraceOptions<T = unknown> extends Pick<
  Options<T, (this: T, call: Call<T>) => unknown>,
  'if' | 'unless' | 'signal' | 'key'
> {
  /** Gets each finished call, in place of the tree on stderr. */
  log?: (record: TraceRecord) => unknown;
  /** Makes each call an active OpenTelemetry span, in place of the tree. */
  tracer?: TelemetryTracer;
  /** What to hide, in place of the usual secrets. */
  redact?: Redact;
  /** Key names to hide as well. */
  alsoRedact?: readonly string[];
  /** With `false`, no argument, result or error is looked at. */
  values?: boolean;
  /** Log only calls that take longer. The summary counts all. */
  slowerThanMs?: number;
  /** Calls whose `depth` would be greater run untraced. Root calls have depth 0. */
  maxDepth?: number;
  /** When a call counts as finished, as for `hook`. */
  until?: Until;
  /** With `true`, records and the tree say where a call came from. That costs a stack trace per call. */
  caller?: boolean;
  /** With `false`, the trace adds no `__after_do_orig_` aliases. */
  alias?: boolean;
}

/** One row of a trace's summary. */
export interface MethodSummary {
  /** The calls that have finished. */
  calls: number;
  /** The finished calls that failed. */
  errors: number;
  /** The time of the finished calls, including the calls inside them. A recursion counts once. */
  totalMs: number;
  /** The time of the slowest. */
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
  /** The calls in progress, the oldest first. @example console.table(tracing.pending()); */
  pending(): PendingCall[];
}
