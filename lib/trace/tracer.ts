import { isObject } from '../core/platform/intrinsics';
import { methodLabel } from '../core/errors/naming';
import { isThenable, watch } from '../core/platform/promises';
import type { Call } from '../index';
import { formatArguments, formatValue } from './format';
import { type IsSecret, redacted, secretTest } from './redact';
import { asLogging, isUntraced, openSpan, type Span, untraced, within } from './span';
import { printCall } from './tree';
import type { MethodSummary, TraceOptions } from './types';

type EndedCall = Call & { readonly result: unknown; readonly error: unknown };

interface Progress {
  readonly span: Span;
  /** Redacted, for a `log` function. */
  readonly args: unknown[];
  readonly startedAt: number;
}

const now = performance.now.bind(performance);

/** Follows the calls of one `trace`. */
export class Tracer {
  private readonly running = new WeakMap<Call, Progress>();
  /** `call.error` alone can't tell, as a method may throw `undefined`. */
  private readonly failures = new WeakSet<Call>();
  private readonly totals = new Map<string, MethodSummary>();
  private readonly holder: object;
  private readonly isSecret: IsSecret;
  private hasWarned = false;

  constructor(
    target: object,
    private readonly options: TraceOptions,
  ) {
    this.holder =
      typeof target === 'function' && isObject(target.prototype) ? target.prototype : target;
    this.isSecret = secretTest(options.redact);
  }

  around(call: Call, proceed: () => unknown): unknown {
    const span = untraced(() => this.begin(call));
    return within(span, proceed);
  }

  noteFailure(call: Call): void {
    untraced(() => this.failures.add(call));
  }

  finish(call: EndedCall): void {
    const endedAt = now();
    if (isUntraced()) return;
    untraced(() => {
      const progress = this.running.get(call);
      // There is none if another hook's `before` kept the method from running.
      if (progress) asLogging(() => this.report(call, progress, endedAt - progress.startedAt));
    });
  }

  /** A broken logger must not break the program, nor go unnoticed. */
  warn(error: unknown): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    const reason = formatValue('error', error, this.isSecret);
    process.emitWarning(`A traced call could not be logged: ${reason}`, 'TraceWarning');
  }

  summary(): Record<string, MethodSummary> {
    const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;
    const rows = [...this.totals].sort(([, one], [, other]) => other.totalMs - one.totalMs);
    return Object.fromEntries(
      rows.map(([label, row]) => [
        label,
        { ...row, totalMs: rounded(row.totalMs), longestMs: rounded(row.longestMs) },
      ]),
    );
  }

  private begin(call: Call): Span {
    const span = openSpan(methodLabel(this.holder, call.method, call.target));
    const { log } = this.options;
    if (!log) span.shownArguments = formatArguments(call.args, this.isSecret);
    const args = log ? call.args.map((arg, index) => redacted(`${index}`, arg, this.isSecret)) : [];
    this.running.set(call, { span, args, startedAt: now() });
    return span;
  }

  private report(call: EndedCall, { span, args }: Progress, durationMs: number): void {
    const { log, slowerThanMs = -1 } = this.options;
    const failed = this.failures.has(call) || call.error !== undefined;
    const [key, value] = failed ? ['error', call.error] : ['result', call.result];
    span.finished = true;
    this.count(span.label, failed, durationMs);
    if (durationMs <= slowerThanMs && (log || !span.announced)) return;
    if (!log) return printCall(span, failed, formatValue(key, value, this.isSecret), durationMs);

    const outcome = redacted(key, value, this.isSecret);
    const logged: unknown = log({
      label: span.label,
      method: call.method,
      args,
      result: failed ? undefined : outcome,
      error: failed ? outcome : undefined,
      durationMs,
      depth: span.depth,
      id: span.id,
      parentId: span.parent?.id,
    });
    if (isThenable(logged)) watch(logged, (error) => this.warn(error));
  }

  private count(label: string, failed: boolean, durationMs: number): void {
    const row = this.totals.get(label) ?? { calls: 0, errors: 0, totalMs: 0, longestMs: 0 };
    row.calls++;
    row.errors += Number(failed);
    row.totalMs += durationMs;
    row.longestMs = Math.max(row.longestMs, durationMs);
    this.totals.set(label, row);
  }
}
