// A trace's place in the pipeline: an around stage that opens a span, and a finally step that closes
// it. Whatever fails in either, a stack overflow included, is kept from the program. So their `try`
// and `finally` blocks are written out in place, since even calling a helper may overflow.
import type { Callable } from '../core/platform/intrinsics';
import { hookApplies, hookConvention } from '../hooks/hook-stages';
import type { Folding, FoldOne, GroupMember, MethodCallback } from '../hooks/types';
import { when } from '../pipeline/condition';
import { inTurn } from '../pipeline/in-turn';
import { withBusyFlag } from '../pipeline/reentry';
import type { Run, Stage, Step } from '../pipeline/run';
import { yes } from '../pipeline/step';
import { type Context, currentContext, switchContext } from './context';
import { ownWork } from './own-work';
import { assertWayOut } from './headroom';
import { labelMaker } from './labels';
import { MethodSpan, type Recorder } from './recorder';
import { enclosingSpan, type Span } from './span';
import type { TelemetryTracer } from './types';
import { CallValues, type Signature } from '../values/call-values';
import { parametersOf } from '../values/parameters';

/**
 * A linked list in `run.note`, with one entry for each trace on the method. `span` is absent once the call
 * has ended.
 */
interface Note {
  readonly recorder: Recorder;
  span: MethodSpan | undefined;
  readonly next: Note | null;
}

function noteOf(run: Run, recorder: Recorder): Note | null {
  let note = run.note as Note | null;
  while (note && note.recorder !== recorder) note = note.next;
  return note;
}

function signatureOf(
  { label, method }: MethodSpan,
  model: Callable,
  member?: GroupMember,
): Signature {
  const name = String(method);
  const owner = `${label.slice(0, -name.length)} ${member?.fileName ?? ''}`;
  return { name, owner, parameters: () => parametersOf(model) };
}

/** Gives the call's span, or `undefined` if it is not to be traced. */
type Open = (run: Run, context: Span | undefined) => MethodSpan | undefined;

function spanOpener(
  recorder: Recorder,
  holder: object,
  model: Callable,
  member?: GroupMember,
): Open {
  const { maxDepth = Infinity, until } = recorder.options;
  let labelFor: ((receiver: unknown) => string) | undefined;
  let values: CallValues | undefined;
  return (run, context) => {
    // An outer around may proceed twice, or after the end. It is still one call.
    const known = noteOf(run, recorder);
    if (known) return known.span;
    const parent = enclosingSpan(context);
    if (parent && parent.depth >= maxDepth) return undefined;
    const { method, caller } = run.site;
    const label = member?.label ?? (labelFor ??= labelMaker(holder, method))(run.target);
    const span = new MethodSpan(recorder.rowOf(label), method, caller, parent);
    values ??= new CallValues(signatureOf(span, model, member), recorder.scope);
    recorder.begin(span, until === 'callback' ? unwatched(run) : run.current, values);
    run.note = { recorder, span, next: run.note as Note | null } satisfies Note;
    return span;
  };
}

/** The arguments with the caller's own callback, in place of the proxy that watches it. */
function unwatched({ args, current }: Run): readonly unknown[] {
  const hasCallback = typeof args.at(-1) === 'function' && typeof current.at(-1) === 'function';
  return hasCallback ? current.with(-1, args.at(-1)) : current;
}

/** Runs `inner` exactly once: in an active OpenTelemetry span, or without one if the tracer fails. */
function inTelemetrySpan(tracer: TelemetryTracer, recorder: Recorder, inner: Stage): Stage {
  return (run, fn) => {
    let isEntered = false;
    let failed = false;
    let outcome: unknown;
    ownWork.busy = true;
    try {
      const traced = noteOf(run, recorder)!.span!;
      const { label } = traced;
      const options = { attributes: { 'code.function.name': label } };
      if (!traced.telemetry) {
        tracer.startActiveSpan(label, options, (span) => {
          if (isEntered) return undefined;
          isEntered = true;
          traced.telemetry = span;
          ownWork.busy = false;
          try {
            outcome = inner(run, fn);
          } catch (error) {
            failed = true;
            outcome = error;
          }
          ownWork.busy = true;
          return undefined;
        });
      }
    } catch (error) {
      recorder.warn(error);
    } finally {
      ownWork.busy = false;
    }
    if (failed) throw outcome;
    if (isEntered) return outcome;
    isEntered = true;
    return inner(run, fn);
  };
}

function inSpan(open: Open, traced: Stage, untraced: Stage): Stage {
  return (run, fn) => {
    if (ownWork.busy) return untraced(run, fn);
    assertWayOut();
    let outer: Context;
    let isOpen = false;
    ownWork.busy = true;
    try {
      outer = currentContext();
      const span = typeof outer === 'symbol' ? undefined : open(run, outer);
      if (span) switchContext(span);
      isOpen = span !== undefined;
    } catch {
      // No stack is left, so the call runs untraced.
    }
    ownWork.busy = false;
    if (!isOpen) return untraced(run, fn);
    try {
      return traced(run, fn);
    } finally {
      ownWork.busy = true;
      try {
        switchContext(outer);
      } catch {
        // No stack is left. The enclosing call restores the context when it returns.
      }
      ownWork.busy = false;
    }
  };
}

const isTraceable = withBusyFlag(ownWork, true, () => typeof currentContext() !== 'symbol');

/**
 * `if` and `unless` count as tracing's own work: the calls that they make are not traced, and they are not
 * evaluated for calls that tracing makes.
 */
function untracedConditionStep(callback: MethodCallback, folding: Folding): Step {
  const { fn, method } = hookConvention(folding);
  const convention = {
    fn: withBusyFlag(ownWork, true, fn),
    method: withBusyFlag(ownWork, true, method),
  };
  const holds = hookApplies(callback, convention, folding);
  return holds === yes ? yes : inTurn([(run) => !ownWork.busy && isTraceable(run), holds]);
}

export function foldSpanStart(recorder: Recorder, holder: object): FoldOne {
  return (callback, folding, inner) => {
    const { tracer } = recorder.options;
    const traced = tracer ? inTelemetrySpan(tracer, recorder, inner) : inner;
    const open = spanOpener(recorder, holder, folding.method!.model, callback.settings.member);
    const stage = inSpan(open, traced, inner);
    return when(untracedConditionStep(callback, folding), stage, inner);
  };
}

export function foldSpanEnd(recorder: Recorder): FoldOne {
  return (): Step => (run) => {
    let note = run.note as Note | null;
    while (note && note.recorder !== recorder) note = note.next;
    if (!note) {
      run.note = { recorder, span: undefined, next: run.note as Note | null } satisfies Note;
      return true;
    }
    const { span } = note;
    if (!span) return true;
    note.span = undefined;
    span.finished = true;
    const wasBusy = ownWork.busy;
    ownWork.busy = true;
    try {
      try {
        recorder.finish(span, run.failure !== null, run.failure ? run.failure.error : run.outcome);
      } catch (error) {
        recorder.warn(error);
      }
    } catch {
      // No stack is left, even for the warning.
    }
    ownWork.busy = wasBusy;
    return true;
  };
}
