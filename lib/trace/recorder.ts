// Times and counts the calls of one `trace`, and hands them to the tree, `log` or the tracer.
import path from 'node:path';
import { types } from 'node:util';
import { isObject } from '../core/platform/intrinsics';
import { isThenable, watch } from '../core/platform/promises';
import type { SourceLocation } from '../core/stack-frame';
import type { CallValues } from '../values/call-values';
import { formatValue, rounded } from '../values/format';
import type { Scope } from '../values/search';
import { Secrets } from '../values/secrets';
import { errorType } from '../values/view';
import { Choice, isShown, VERDICT } from './choice';
import { BETWEEN, currentContext, LOGGING, switchContext } from './context';
import { assertHeadroom, checkHeadroom } from './headroom';
import { now, RunningSpans, Span, type SpanSite } from './span';
import { addsToTotal } from './totals';
import { treeOnStderr as tree } from './tree';
import type { MethodSummary, PendingCall, TelemetrySpan, TraceOptions, TraceRecord } from './types';

/** A label, with the totals of its calls in one trace. */
interface MethodRow extends SpanSite {
  readonly totals: MethodSummary;
}

/** One call under `trace`. */
export class MethodSpan extends Span {
  declare site: MethodRow;
  telemetry: TelemetrySpan | undefined = undefined;

  constructor(
    row: MethodRow,
    readonly method: string | symbol,
    readonly caller: SourceLocation | undefined,
    parent: Span | undefined,
  ) {
    super(row, parent);
  }
}

/** How much of one value `log` gets. */
const LIMITS = { entries: 10_000, characters: 100_000 };

const ERROR_STATUS = 2; // OpenTelemetry's SpanStatusCode.ERROR

/** OpenTelemetry's `error.type`: the error's class, or `_OTHER` if the thrown value is not an error. */
function typeOfFailure(thrown: unknown): string {
  const isError =
    types.isNativeError(thrown) ||
    (isObject(thrown) && !types.isProxy(thrown) && thrown instanceof Error);
  return isError ? errorType(thrown as object) : '_OTHER';
}

/** `file:line:column`, with a relative path if the file is under `folder`. */
function placeOf({ file, line, column }: SourceLocation, folder: string): string {
  return `${file.startsWith(folder) ? file.slice(folder.length) : file}:${line}:${column}`;
}

export class Recorder {
  readonly scope: Scope;
  readonly printsTree: boolean;
  private readonly running = new RunningSpans<MethodSpan>();
  private readonly rows = new Map<string, MethodRow>();
  private readonly choice: Choice;
  /** Under `caller: true`, the working directory with a final separator. */
  private readonly folder: string | undefined;
  private hasWarned = false;

  constructor(readonly options: TraceOptions) {
    this.scope = { ...LIMITS, secrets: new Secrets(options.redact, options.alsoRedact) };
    this.printsTree = !options.log && !options.tracer;
    this.folder = options.caller ? process.cwd() + path.sep : undefined;
    this.choice = new Choice({ slowerThanMs: options.slowerThanMs });
  }

  rowOf(label: string): MethodRow {
    let row = this.rows.get(label);
    if (!row) {
      const totals = { calls: 0, errors: 0, totalMs: 0, longestMs: 0 };
      this.rows.set(label, (row = { label, running: 0, totals }));
    }
    return row;
  }

  begin(span: MethodSpan, args: readonly unknown[], values: CallValues): void {
    if (this.options.values !== false) span.hold(values, args, this.printsTree);
    if (this.folder && span.caller && !span.parent)
      span.location = placeOf(span.caller, this.folder);
    if (this.printsTree && this.choice.readsAtStart) this.prepareHeading(span);
    this.running.add(span);
    span.site.running++;
    span.startedAt = now();
  }

  finish(span: MethodSpan, failed: boolean, outcome: unknown): void {
    span.durationMs = now() - span.startedAt;
    this.running.delete(span);
    this.count(span, failed);
    const verdict = this.choice.judge(span, failed);
    // Another trace's tree may have set `span.announced`, which must not send the call to `log`.
    const isLogged = this.printsTree ? isShown(verdict, span) : verdict === VERDICT.isChosen;
    if (!this.printsTree) tree.dropCall(span);
    if (isLogged || span.telemetry) {
      const context = currentContext();
      if (context === BETWEEN) return;
      switchContext(LOGGING);
      try {
        if (span.telemetry) this.endTelemetry(span, failed, outcome);
        if (isLogged) this.log(span, failed, outcome);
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
      this.hasWarned = false; // No stack is left to warn, so the next failure tries again.
    }
  }

  /** The calls in progress that have taken long enough to be logged. */
  overdue(): Span[] {
    const spans = this.running.list();
    for (const span of spans) span.durationMs = now() - span.startedAt;
    return spans.filter((span) => this.choice.judge(span, false) === VERDICT.isChosen);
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
    const rows = [...this.rows.values()]
      .filter(({ totals }) => totals.calls > 0)
      .sort((one, other) => other.totals.totalMs - one.totals.totalMs);
    return Object.fromEntries(
      rows.map(({ label, totals }) => [
        label,
        { ...totals, totalMs: rounded(totals.totalMs), longestMs: rounded(totals.longestMs) },
      ]),
    );
  }

  /** The tree shows the arguments as they came in. */
  private prepareHeading(span: Span): void {
    assertHeadroom();
    if (span.parent) void span.shownArguments;
    else tree.noteRoot(span);
  }

  private endTelemetry(span: MethodSpan, failed: boolean, outcome: unknown): void {
    const telemetry = span.telemetry!;
    try {
      if (!failed) return;
      assertHeadroom();
      telemetry.setAttribute?.('error.type', typeOfFailure(outcome));
      const message = this.options.values === false ? undefined : span.outcomeAsText(true, outcome);
      telemetry.setStatus({ code: ERROR_STATUS, message });
    } finally {
      telemetry.end();
    }
  }

  private log(span: MethodSpan, failed: boolean, outcome: unknown): void {
    const { log } = this.options;
    if (log && !failed) checkHeadroom(span.depth);
    else assertHeadroom();
    if (this.printsTree) tree.printCall(span, failed, span.outcomeAsText(failed, outcome));
    if (!log) return;
    const shown = span.valuesAsData(failed, outcome);
    const record: TraceRecord = {
      label: span.label,
      method: span.method,
      args: shown.args,
      result: failed ? undefined : shown.outcome,
      error: failed ? shown.outcome : undefined,
      durationMs: span.durationMs,
      depth: span.depth,
      id: span.id,
      parentId: span.parent?.id,
    };
    if (this.options.caller) record.caller = span.caller;
    const logged: unknown = log(record);
    if (isThenable(logged)) watch(logged, (error) => this.warn(error));
  }

  private count(span: MethodSpan, failed: boolean): void {
    const { site, durationMs } = span;
    const { totals } = site;
    site.running--;
    totals.calls++;
    totals.errors += Number(failed);
    if (addsToTotal(span)) totals.totalMs += durationMs;
    totals.longestMs = Math.max(totals.longestMs, durationMs);
  }
}
