// One event listener. Each trigger gives it a separate run, and never awaits its result.
import { methodLabel } from '../core/errors/naming';
import {
  apply,
  call,
  type Callable,
  getPrototypeOf,
  type Key,
  outOfLine,
} from '../core/platform/intrinsics';
import { isPlainPromise, derive } from '../core/platform/promises';
import type { Callback, CallbackSettings, Registration } from '../core/registration/registration';
import { conditionStep, when } from '../pipeline/condition';
import type { Convention } from '../pipeline/callee';
import { type Run, type RunSite, type Stage, startRun, type Step } from '../pipeline/run';
import { NO_ANSWER, type AnswerRules, step, yes } from '../pipeline/step';

/** Calls a listener with the trigger's arguments. Their number may vary, so it is checked at each call. */
const withArguments: Stage = (run, fn) => {
  const { target, args } = run;
  switch (args.length) {
    case 0:
      return call(fn, target);
    case 1:
      return call(fn, target, args[0]);
    case 2:
      return call(fn, target, args[0], args[1]);
    default:
      return apply(fn, target, args);
  }
};

const CONVENTION: Convention = { fn: withArguments, method: withArguments };

const TRUTHY: AnswerRules = {
  usual: true,
  verdict: (answer) => !!answer,
  unawaited: () => false,
};

function noteAnswer(answer: unknown, listener: Callback): boolean {
  if (answer) (listener as Listener).registration.remove();
  return !!answer;
}

const UNTIL_TRUE: AnswerRules = {
  usual: NO_ANSWER,
  verdict: (answer, _, listener) => noteAnswer(answer, listener),
  // A promise does not count as truthy for `trigger`. Its value may still detach an `untilTrueOn` listener.
  unawaited(promise, _, listener) {
    if (isPlainPromise(promise)) derive(promise, (answer) => noteAnswer(answer, listener), yes);
    return false;
  },
};

/**
 * One attached callback. It doubles as the `RunSite` that names its runs in errors. A run's `subject` is the
 * class or instance that the event was triggered on.
 */
export class Listener implements Callback, RunSite {
  readonly phase = 'event';
  /** Built on first use. Returns `true` if the callback's result was truthy, or a condition skipped it. */
  private step: Step | undefined = undefined;

  constructor(
    readonly method: Key,
    readonly source: Callable,
    readonly registration: Registration,
    /** Its place among all listeners, since those of classes and instances run interleaved. */
    readonly order: number,
    private readonly untilTrue: boolean,
    /** The instance that it was attached to, if it was not a class. */
    readonly instance: object | undefined,
  ) {}

  get settings(): CallbackSettings {
    return this.registration.settings;
  }

  label({ subject }: Run): string {
    const holder = typeof subject === 'function' ? subject : getPrototypeOf(subject as object)!;
    return methodLabel(holder, this.method);
  }

  /** Runs the listener with `target` as `this`, and returns whether it counts as truthy for `trigger`. */
  tell(triggered: object, target: unknown, args: readonly unknown[]): boolean {
    return (this.step ?? fold(this))(startRun(this, target, args, triggered)) === true;
  }

  fold(): Step {
    const told = step(this, CONVENTION, this.untilTrue ? UNTIL_TRUE : TRUTHY);
    return (this.step = when(conditionStep(this, CONVENTION), told, yes));
  }
}

const fold = outOfLine((listener: Listener) => listener.fold());
