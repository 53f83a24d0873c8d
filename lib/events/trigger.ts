// Runs listeners. Each has a run of its own, and is never waited for.
import { methodLabel } from '../core/errors/naming';
import { apply, call, getPrototypeOf, type Key } from '../core/platform/intrinsics';
import { isPlainPromise, then } from '../core/platform/promises';
import type { Callback } from '../core/registration/registration';
import { applying, when } from '../pipeline/condition';
import type { Convention } from '../pipeline/passing';
import { type Run, type Site, type Stage, startRun, type Step } from '../pipeline/run';
import { NO_ANSWER, type Reading, step, yes } from '../pipeline/step';

export interface Listener extends Callback {
  readonly event: Key;
  /** Its place among all listeners, since those of classes and instances run interleaved. */
  readonly order: number;
  readonly untilTrue: boolean;
  /** The instance that it was attached to, if it was not a class. */
  readonly instance: object | undefined;
  /** Made on first use. The step says whether the listener's answer was truthy, or it was passed over. */
  folded: { readonly site: Site; readonly step: Step } | undefined;
}

/** One event may come with any number of arguments, so here they are counted at each call. */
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

const TRUTHY: Reading = {
  usual: true,
  verdict: (answer) => !!answer,
  unawaited: () => false,
};

function noteAnswer(answer: unknown, { registration }: Callback): boolean {
  if (answer) registration.remove();
  return !!answer;
}

const UNTIL_TRUE: Reading = {
  usual: NO_ANSWER,
  verdict: (answer, _, listener) => noteAnswer(answer, listener),
  // A promise is no yes, though what it resolves to may still detach its listener.
  unawaited(promise, _, listener) {
    if (isPlainPromise(promise)) then(promise, (answer) => noteAnswer(answer, listener), yes);
    return false;
  },
};

function foldListener(listener: Listener): NonNullable<Listener['folded']> {
  const { event, untilTrue } = listener;
  const told = step(listener, CONVENTION, untilTrue ? UNTIL_TRUE : TRUTHY);
  // The run's subject is what the event was triggered on.
  const label = ({ subject }: Run): string =>
    methodLabel(
      typeof subject === 'function' ? subject : getPrototypeOf(subject as object)!,
      event,
    );
  return (listener.folded = {
    site: { method: event, label },
    step: when(applying(listener, CONVENTION), told, yes),
  });
}

/** Runs one listener with `this` the target, and says whether it counts as truthy. */
export function tell(
  listener: Listener,
  triggered: object,
  target: unknown,
  args: readonly unknown[],
): boolean {
  const folded = listener.folded ?? foldListener(listener);
  return folded.step(startRun(folded.site, target, args, triggered)) === true;
}
