// A registration's conditions are asked once per run, however many of its callbacks are reached.
import { mapGet, mapSet, NativeMap } from '../core/platform/intrinsics';
import type { CallbackSettings } from '../core/registration/registration';
import type { Step } from './run';
import { yes } from './step';

// `false` is stored before the conditions are asked, so that one which throws is not asked again.

function rememberedInField(ask: Step): Step {
  return (run) => {
    run.verdict = false;
    return (run.verdict = ask(run));
  };
}

function recalled(ask: Step): Step {
  return (run) => run.verdict ?? ask(run);
}

function rememberedInMap(ask: Step, settings: CallbackSettings): Step {
  return (run) => {
    const verdicts = (run.verdicts ??= new NativeMap());
    if (mapGet(verdicts, settings) === undefined) {
      mapSet(verdicts, settings, false);
      mapSet(verdicts, settings, ask(run));
    }
    return mapGet(verdicts, settings)!;
  };
}

/**
 * Records which registration of a fold caches its conditions' result in `run.verdict`: the first one. The
 * other registrations use the `run.verdicts` Map, which is slower.
 */
export interface Memory {
  first: CallbackSettings | undefined;
}

/** With `comesFirst`, nothing can have asked before this step. */
export function askedOnce(
  ask: Step,
  settings: CallbackSettings,
  memory: Memory,
  comesFirst = false,
): Step {
  if (ask === yes) return ask;
  if ((memory.first ??= settings) !== settings) return rememberedInMap(ask, settings);
  return comesFirst ? rememberedInField(ask) : recalled(rememberedInField(ask));
}
