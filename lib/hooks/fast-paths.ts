// The commonest plans as closures over constants, which V8 inlines into the caller: `before` and
// `after` callbacks; one `around`; one guard. Anything unusual in a call is handed over to the general
// path, so the rules are written only there.
// V8 inlines no function of more than 460 bytes of bytecode, so check `npm run bench` after a change.
import * as intrinsics from '../core/platform/intrinsics';
import type { Callable } from '../core/platform/intrinsics';
import { copyOf, some } from '../core/platform/lists';
import * as promises from '../core/platform/promises';
import * as replays from '../pipeline/replay';
import type { Replay } from '../pipeline/replay';
import * as arounds from '../pipeline/run-around';
import type { Traits } from '../patch/layer';
import { ANY_ARITY, ARITIES, type Arity, type FastRun } from './arities';
import { HandOver } from './hand-over';
import type { CallReport } from './invocation';
import { type HookCallback, type Plan, UNTIL } from './plan';

// Local constants, because V8 can't assume that a module's exports stay the same.
const { apply, call } = intrinsics;
const { Passage } = arounds;
const { isPlainPromise, then, unhooked } = promises;
const { replayIfPromise, returning, throwing } = replays;

/** A fast path is rebuilt on every change, so longer lists would make adding quadratic. */
export const MOST_FAST_CALLBACKS = 16;

interface Parts {
  readonly plan: Plan;
  readonly original: Callable;
  readonly before: Callable | undefined;
  readonly after: Callable | undefined;
  /** The around or the guard. */
  readonly sole: Callable;
  readonly handOver: HandOver;
}

function observed({ original, before, after, handOver }: Parts, arity: Arity): FastRun {
  const { pass, passThenSelf, list } = arity;
  return (self, a, b, c) => {
    let value: unknown;
    let replay: Replay | undefined;
    try {
      if (before && (value = passThenSelf(before, self, a, b, c))) replay = replayIfPromise(value);
    } catch (error) {
      replay = throwing(error);
    }
    if (replay) return handOver.atBefore(replay, self, list(a, b, c));
    const result = pass(original, self, a, b, c);
    if (!after) return result;
    if (typeof result === 'object' && isPlainPromise(result)) {
      return handOver.atMethod(returning(result), self, list(a, b, c));
    }
    try {
      if ((value = passThenSelf(after, self, a, b, c))) replay = replayIfPromise(value);
    } catch (error) {
      replay = throwing(error);
    }
    return replay ? handOver.atAfter(replay, result, self, list(a, b, c)) : result;
  };
}

/** The same in loops, which V8 can't inline through. */
function observedByMany({ plan, original, handOver }: Parts, arity: Arity): FastRun {
  const { pass, passThenSelf, list } = arity;
  const { befores } = plan;
  const { afters } = plan.endingAt(UNTIL.promise);
  function tell(
    { source }: HookCallback,
    self: unknown,
    a: unknown,
    b: unknown,
    c: unknown,
  ): Replay | undefined {
    try {
      const value = passThenSelf(source as Callable, self, a, b, c);
      return value ? replayIfPromise(value) : undefined;
    } catch (error) {
      return throwing(error);
    }
  }
  return (self, a, b, c) => {
    for (let index = 0; index < befores.length; index++) {
      const replay = tell(befores[index], self, a, b, c);
      if (replay) return handOver.atBefore(replay, self, list(a, b, c), index);
    }
    const result = pass(original, self, a, b, c);
    if (typeof result === 'object' && isPlainPromise(result))
      return handOver.atMethod(returning(result), self, list(a, b, c));
    for (let index = 0; index < afters.length; index++) {
      const replay = tell(afters[index], self, a, b, c);
      if (replay) return handOver.atAfter(replay, result, self, list(a, b, c), index);
    }
    return result;
  };
}

/** One `then` and one closure per call, as a hand-written wrapper has. */
function observedAsync({ original, before, after, handOver }: Parts, arity: Arity): FastRun {
  const { pass, passThenSelf, list } = arity;
  return (self, a, b, c) => {
    let value: unknown;
    let replay: Replay | undefined;
    try {
      if (before && (value = passThenSelf(before, self, a, b, c))) replay = replayIfPromise(value);
    } catch (error) {
      replay = throwing(error);
    }
    if (replay) return handOver.atBefore(replay, self, list(a, b, c));
    // An inherited method may since have been replaced by one that is not async.
    try {
      value = pass(original, self, a, b, c);
      if (!isPlainPromise(value)) replay = returning(value);
    } catch (error) {
      replay = throwing(error);
    }
    if (replay) return handOver.atMethod(replay, self, list(a, b, c));
    if (!after) return value;
    return then(value as Promise<unknown>, (result) => {
      let replay: Replay | undefined;
      try {
        const returned = passThenSelf(after, self, a, b, c);
        if (returned) replay = replayIfPromise(returned);
      } catch (error) {
        replay = throwing(error);
      }
      return replay ? unhooked(handOver.atAfter(replay, result, self, list(a, b, c))) : result;
    });
  };
}

/** V8 removes the `call` object and its array literal where the callbacks don't keep them. */
function reported(
  { plan: { method }, original, before, after, handOver }: Parts,
  arity: Arity,
): FastRun {
  const { pass, list } = arity;
  return (target, a, b, c) => {
    const args = list(a, b, c);
    const report: CallReport = { target, method, args, result: undefined, error: undefined };
    let value: unknown;
    let replay: Replay | undefined;
    try {
      if (before && (value = call(before, target, report))) replay = replayIfPromise(value);
    } catch (error) {
      replay = throwing(error);
    }
    if (replay) return handOver.atBefore(replay, target, list(a, b, c), 0, report);
    const result = pass(original, target, a, b, c);
    if (!after) return result;
    if (typeof result === 'object' && isPlainPromise(result)) {
      return handOver.atMethod(returning(result), target, list(a, b, c), report);
    }
    report.result = result;
    try {
      if ((value = call(after, target, report))) replay = replayIfPromise(value);
    } catch (error) {
      replay = throwing(error);
    }
    return replay ? handOver.atAfter(replay, result, target, list(a, b, c)) : result;
  };
}

function surrounded({ plan: { method }, original, sole, handOver }: Parts, arity: Arity): FastRun {
  const { pass, list } = arity;
  return (target, a, b, c) => {
    const args = list(a, b, c);
    const report: CallReport = { target, method, args, result: undefined, error: undefined };
    const passage = new Passage();
    const proceed = (...replacements: unknown[]): unknown => {
      passage.proceeded = true;
      try {
        if (replacements.length === 0) {
          report.args = args;
          return passage.returned(pass(original, target, a, b, c));
        }
        report.args = copyOf(replacements);
        return passage.returned(apply(original, target, replacements));
      } catch (error) {
        throw passage.failed(error);
      }
    };
    let replay: Replay;
    try {
      const value = call(sole, target, report, proceed);
      if (typeof value !== 'object' || !passage.isOwnPromise(value)) return value;
      replay = returning(value);
    } catch (error) {
      replay = throwing(error);
    }
    return handOver.atAround(replay, passage, proceed, target, list(a, b, c));
  };
}

function guarded({ original, sole, handOver }: Parts, arity: Arity): FastRun {
  const { pass, passAfterSelf, list } = arity;
  return (self, a, b, c) => {
    let answer: unknown;
    try {
      answer = passAfterSelf(sole, self, a, b, c);
    } catch (error) {
      return handOver.atGuard(throwing(error), self, list(a, b, c));
    }
    if (answer === true) return pass(original, self, a, b, c);
    return handOver.atGuard(returning(answer), self, list(a, b, c));
  };
}

function needsGeneralPath({ phase, source, registration, until }: HookCallback): boolean {
  return (
    phase === 'error' ||
    phase === 'finally' ||
    typeof source !== 'function' ||
    !registration.unconditional ||
    until !== UNTIL.promise
  );
}

type Builder = (parts: Parts, arity: Arity) => FastRun;

function builderFor(plan: Plan, declaredAsync: boolean): Builder | undefined {
  const { callbacks } = plan;
  const { addedBy, phase } = callbacks[0];
  if (plan.async || plan.hasReentryRules || some(callbacks, needsGeneralPath)) return undefined;
  if (some(callbacks, (callback) => callback.addedBy !== addedBy)) return undefined;
  const isPair = callbacks.length === 2 && plan.befores.length === 1 && plan.moments !== 0;
  if (callbacks.length > 1 && !isPair) {
    return addedBy === 'AfterDo' && !declaredAsync ? observedByMany : undefined;
  }
  if (addedBy === 'AfterDo') return declaredAsync ? observedAsync : observed;
  if (declaredAsync) return undefined;
  if (phase === 'guard') return guarded;
  return phase === 'around' ? surrounded : reported;
}

/** `undefined` if the plan has no fast path. */
export function fastPath(plan: Plan, original: Callable, traits: Traits): Callable | undefined {
  const build = builderFor(plan, traits.declaredAsync);
  if (!build) return undefined;
  const parts: Parts = {
    plan,
    original,
    before: plan.befores[0]?.source as Callable | undefined,
    after: plan.endingAt(UNTIL.promise).afters[0]?.source as Callable | undefined,
    sole: plan.callbacks[0].source as Callable,
    handOver: new HandOver(plan, original, traits.declaredAsync),
  };
  const anyCount = ANY_ARITY.enter(build(parts, ANY_ARITY));
  const usual = ARITIES[traits.length];
  return usual ? usual.enter(build(parts, usual), anyCount) : anyCount;
}
