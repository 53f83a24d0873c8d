// `trace`: checks its options, and registers its two callbacks.
import { types } from 'node:util';
import { locateCaller } from '../core/errors/location';
import {
  CONDITION_RULES,
  FLAG,
  FUNCTION,
  readOptions,
  type Rule,
  type Rules,
  SHARED_RULES,
} from '../core/registration/options';
import type { Registration } from '../core/registration/registration';
import type { SourceLocation } from '../core/stack-frame';
import { requestWithCall, UNTIL_RULE } from '../hook';
import type { Request, RequestOptions } from '../hooks/add';
import { addToTarget } from '../hooks/groups';
import { thenThrow } from '../pipeline/finally';
import { holderOf } from '../targets/holder';
import type { Gives, Predicate, Receiver, SelectorFor } from '../targets/types';
import { joinTracking } from './context';
import { printAtExit } from './exit';
import { canWatchPromises, joinWatching, watchPromise } from './promise-watcher';
import { Recorder } from './recorder';
import { foldSpanEnd, foldSpanStart } from './stages';
import type { TelemetryTracer, TraceHandle, TraceOptions } from './types';
import { sharedHiddenTexts } from '../values/secrets';

const NAMES: Rule = {
  expected: 'an array of key names',
  accepts: (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
};

const RULES: Rules = {
  log: FUNCTION,
  tracer: {
    expected: 'an OpenTelemetry Tracer, as trace.getTracer(name) gives',
    accepts: (value) => typeof (value as TelemetryTracer | null)?.startActiveSpan === 'function',
  },
  redact: {
    expected: 'an array of key names or a function',
    accepts: (value) => typeof value === 'function' || NAMES.accepts(value),
  },
  alsoRedact: NAMES,
  values: FLAG,
  slowerThanMs: {
    expected: 'a number, 0 or more',
    accepts: (value) => typeof value === 'number' && value >= 0,
  },
  maxDepth: {
    expected: 'a whole number, 0 or more',
    accepts: (value) => typeof value === 'number' && value >= 0 && Math.floor(value) === value,
  },
  until: UNTIL_RULE,
  ...CONDITION_RULES,
  signal: SHARED_RULES.signal,
  key: SHARED_RULES.key,
  alias: FLAG,
  caller: FLAG,
};

const EVERY_METHOD = /(?:)/;

function isOptions(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !types.isRegExp(value)
  );
}

function traceRequest(recorder: Recorder, holder: object): Request {
  const { options } = recorder;
  const errors: RequestOptions['errors'] = (error) => recorder.warn(error.cause);
  return requestWithCall(
    Object.create(options, { errors: { value: errors } }),
    [
      { phase: 'around', source: 'trace', fold: foldSpanStart(recorder, holder) },
      { phase: 'finally', source: 'trace', fold: foldSpanEnd(recorder) },
    ],
    canWatchPromises() ? watchPromise : undefined,
  );
}

let isRehearsed = false;

/**
 * Runs a dummy call that returns and one that throws, so that V8 compiles the code that finishes a call.
 * Compiling takes far more stack than running, and an overflow there would replace the program's result.
 */
function rehearse(): void {
  isRehearsed = true;
  const dummy = { run: (work: () => unknown) => work() };
  const request = traceRequest(new Recorder({ if: false }), dummy);
  addToTarget(dummy, 'run', 'trace', request, undefined);
  dummy.run(() => dummy);
  try {
    dummy.run(() => thenThrow(true, dummy));
  } catch {
    // The dummy call is meant to throw.
  }
}

let traces = 0;

/** Starts what all traces share. Returns a function to leave; the last trace to leave stops it all. */
function join(): () => void {
  const leaveTracking = joinTracking();
  const leaveWatching = canWatchPromises() ? joinWatching() : undefined;
  traces++;
  return () => {
    leaveTracking();
    leaveWatching?.();
    if (--traces === 0) sharedHiddenTexts.clear();
  };
}

function startTrace(
  recorder: Recorder,
  holder: object,
  selector: unknown,
  location: SourceLocation | undefined,
): Registration {
  if (!isRehearsed) rehearse();
  // Joined first, so that tracking stays on if this trace's `key` replaces the only other trace.
  const leaveTracking = join();
  try {
    const request = traceRequest(recorder, holder);
    const registration = addToTarget(holder, selector, 'trace', request, location);
    if (registration.handle.active) registration.onRemoval(join());
    return registration;
  } finally {
    leaveTracking();
  }
}

/**
 * Logs each call of a target's methods, all of them unless a selector says which.
 *
 * @example
 * const tracing = trace(OrderService);
 * await new OrderService().place({ item: 'tea' });
 * console.table(tracing.summary());
 */
export function trace<Target extends object, Extra = unknown>(
  target: Target & Gives<Extra>,
  selector?: (SelectorFor<Target> & {}) | Predicate,
  options?: TraceOptions<Receiver<Target>>,
): TraceHandle & Extra;
export function trace<Target extends object, Extra = unknown>(
  target: Target & Gives<Extra>,
  options: TraceOptions<Receiver<Target>>,
): TraceHandle & Extra;
export function trace(target: object, second?: unknown, third?: unknown): TraceHandle {
  const location = locateCaller(trace);
  const [selector = EVERY_METHOD, given] =
    isOptions(second) && third === undefined ? [undefined, second] : [second, third];
  const recorder = new Recorder(readOptions<TraceOptions>(given, RULES, 'trace'));
  const holder = holderOf(target, 'trace');
  const registration = startTrace(recorder, holder, selector, location);
  if (registration.handle.active && recorder.printsTree) {
    registration.onRemoval(printAtExit(() => recorder.overdue()));
  }
  return Object.assign(registration.handle, {
    summary: () => recorder.summary(),
    pending: () => recorder.pending(),
  });
}
