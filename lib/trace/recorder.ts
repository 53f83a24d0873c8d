// Times and counts the calls of one `trace`, and hands them to the tree, `log` or the tracer.
import { types } from 'node:util';
import { isObject } from '../core/platform/intrinsics';
import { isThenable, watch } from '../core/platform/promises';
import { BETWEEN, currentContext, LOGGING, switchContext } from './context';
import { assertHeadroom } from './headroom';
import { now, Running, type Span } from './span';
import { treeOnStderr as tree } from './tree';
import type { MethodSummary, PendingCall, TelemetrySpan, TraceOptions } from './types';
import type { CallValues } from '../values/call-values';
import { formatValue, rounded } from '../values/format';
import { REDACTED } from '../values/hidden-texts';
import type { Scope } from '../values/search';
import { Secrets } from '../values/secrets';
import { errorType } from '../values/view';

/** What one trace keeps of a call until it finishes. */
export interface Progress {
  readonly span: Span;
  readonly args: readonly unknown[];
  readonly values: CallValues;
  telemetry: TelemetrySpan | undefined;
}

/** How much of one value `log` gets. */
const LIMITS = { entries: 10_000, characters: 100_000 };

const ERROR_STATUS = 2; // OpenTelemetry's SpanStatusCode.ERROR

// Checking the stack would double the cost of a call that is unlikely to be near its end.
const SHALLOW = 32;
const WARM_CALLS = 1000;

/** OpenTelemetry asks for the class, and has `_OTHER` for a failure without one. */
function typeOfFailure(thrown: unknown): string {
  const isError =
    types.isNativeError(thrown) ||
    (isObject(thrown) && !types.isProxy(thrown) && thrown instanceof Error);
  return isError ? errorType(thrown as object) : '_OTHER';
}

export class Recorder {
  readonly scope: Scope;
  readonly printsTree: boolean;
  private readonly running = new Running();
  private readonly totals = new Map<string, MethodSummary>();
  private readonly showsValues: boolean;
  private readonly slowerThanMs: number;
  private routineCalls = 0;
  private hasWarned = false;

  constructor(readonly options: TraceOptions) {
    this.scope = { ...LIMITS, secrets: new Secrets(options.redact, options.alsoRedact) };
    this.printsTree = !options.log && !options.tracer;
    this.showsValues = options.values !== false;
    this.slowerThanMs = options.slowerThanMs ?? -1;
  }

  begin(span: Span, args: readonly unknown[], values: CallValues): Progress {
    if (this.showsValues) span.hold(values, args, this.printsTree);
    if (this.printsTree) this.prepareHeading(span);
    this.running.add(span);
    span.startedAt = now();
    return { span, args, values, telemetry: undefined };
  }

  finish(progress: Progress, failed: boolean, outcome: unknown): void {
    const { span, telemetry } = progress;
    const durationMs = (span.durationMs = now() - span.startedAt);
    this.running.delete(span);
    this.count(span.label, failed, durationMs);
    // A heading that has been printed needs its closing line.
    const isLogged = durationMs > this.slowerThanMs || (this.printsTree && span.announced);
    if (!this.printsTree) tree.dropCall(span);
    if (isLogged || telemetry) {
      const context = currentContext();
      if (context === BETWEEN) return;
      switchContext(LOGGING);
      try {
        if (telemetry) this.endTelemetry(progress, failed, outcome);
        if (isLogged) this.log(progress, failed, outcome);
      } finally {
        switchContext(context);
      }
    }
    span.release();
  }

  /** A broken logger must not break the program, nor go unnoticed. */
  warn(error: unknown): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    try {
      assertHeadroom();
      const reason = formatValue(error, this.scope.secrets);
      process.emitWarning(`A traced call could not be logged: ${reason}`, 'TraceWarning');
    } catch {
      this.hasWarned = false; // No stack is left, so the next failure tells.
    }
  }

  /** The calls in progress that have taken long enough to be logged. */
  overdue(): Span[] {
    const spans = this.running.list();
    for (const span of spans) span.durationMs = now() - span.startedAt;
    return spans.filter(({ durationMs }) => durationMs > this.slowerThanMs);
  }

  pending(): PendingCall[] {
    return this.running.list().map(({ label, method, id, parent, startedAt }) => ({
      label,
      method,
      id,
      parentId: parent?.id,
      durationMs: now() - startedAt,
    }));
  }

  summary(): Record<string, MethodSummary> {
    const rows = [...this.totals].sort(([, one], [, other]) => other.totalMs - one.totalMs);
    return Object.fromEntries(
      rows.map(([label, row]) => [
        label,
        { ...row, totalMs: rounded(row.totalMs), longestMs: rounded(row.longestMs) },
      ]),
    );
  }

  private checkHeadroom({ depth }: Span): void {
    if (depth >= SHALLOW || ++this.routineCalls <= WARM_CALLS) assertHeadroom();
  }

  /** The arguments are formatted now if the call is sure to be printed, and otherwise only if it is. */
  private prepareHeading(span: Span): void {
    if (this.slowerThanMs >= 0) return;
    assertHeadroom();
    span.searchEnclosingCalls();
    if (span.parent) void span.shownArguments;
    else tree.noteRoot(span);
  }

  private endTelemetry(
    { span, telemetry, values, args }: Progress,
    failed: boolean,
    outcome: unknown,
  ): void {
    try {
      if (!failed) return;
      assertHeadroom();
      telemetry!.setAttribute?.('error.type', typeOfFailure(outcome));
      span.searchEnclosingCalls();
      if (this.showsValues) values.findSecrets(args);
      const message = this.showsValues ? values.outcomeAsText(true, outcome) : undefined;
      telemetry!.setStatus({ code: ERROR_STATUS, message });
    } finally {
      telemetry!.end();
    }
  }

  private log({ span, args, values }: Progress, failed: boolean, outcome: unknown): void {
    const { showsValues } = this;
    const { log } = this.options;
    if (log && !failed) this.checkHeadroom(span);
    else assertHeadroom();
    span.searchEnclosingCalls();
    if (this.printsTree) {
      void span.shownArguments; // Before the result, which may repeat a secret of theirs.
      tree.printCall(span, failed, showsValues ? values.outcomeAsText(failed, outcome) : '…');
    }
    if (!log) return;
    const shownArgs = showsValues ? values.argumentsAsData(args) : [];
    const shown = showsValues
      ? values.outcomeAsData(failed, outcome)
      : failed
        ? REDACTED
        : undefined;
    const logged: unknown = log({
      label: span.label,
      method: span.method,
      args: shownArgs,
      result: failed ? undefined : shown,
      error: failed ? shown : undefined,
      durationMs: span.durationMs,
      depth: span.depth,
      id: span.id,
      parentId: span.parent?.id,
    });
    if (isThenable(logged)) watch(logged, (error) => this.warn(error));
  }

  private count(label: string, failed: boolean, durationMs: number): void {
    let row = this.totals.get(label);
    if (!row) this.totals.set(label, (row = { calls: 0, errors: 0, totalMs: 0, longestMs: 0 }));
    row.calls++;
    row.errors += Number(failed);
    row.totalMs += durationMs;
    row.longestMs = Math.max(row.longestMs, durationMs);
  }
}
