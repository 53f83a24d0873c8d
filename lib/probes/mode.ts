// What the command's flags mean for the work that a traced thread does on each call.
//
// A call is either loud or quiet. A loud one has its arguments read and its start recorded at once. A quiet
// one will probably not be shown, so it only gets a row on the board, and its values are kept unread.
import { FORMATS } from '../journal/formats';
import type { Settings } from '../journal/settings';
import type { Choice } from '../trace/choice';

export interface Mode {
  readonly readsValues: boolean;
  /** False under `--format summary` with no flag that chooses calls. */
  readonly showsCalls: boolean;
  /** All calls are loud. Otherwise only requests are. */
  readonly isLoud: boolean;
  /** A call may be chosen though it has not failed. */
  readonly judgesAll: boolean;
  /** Some calls may finish without being shown. */
  readonly mayPassOver: boolean;
  /** A shown call brings with it the calls around it that have finished already. */
  readonly showsFinishedCallers: boolean;
  /** Which calls the table counts. */
  readonly counts: 'none' | 'all' | 'shown';
  readonly hasBoard: boolean;
  /** Every duration must be exact, as where it decides whether a call is shown. */
  readonly needsExactTimes: boolean;
}

export function modeOf(settings: Settings, choice: Choice): Mode {
  const { errors = false, grep, request, under, summary } = settings;
  const { values, listsCalls } = FORMATS[settings.format];
  const showsCalls = listsCalls || !choice.takesAll;
  const isLoud = showsCalls && choice.readsAtStart;
  // --request counts too: together with --under, a request is shown only if a call inside it is.
  const mayPassOver = !choice.takesAll || request !== undefined;
  // Whether a flag other than --slower-than narrows the trace. Under --slower-than alone, finished callers
  // are left out, so that JSON has records only for the calls that are slow themselves.
  const asksQuestion = errors || [grep, request, under].some((flag) => flag !== undefined);
  const countsAll = summary || !showsCalls;
  const counts = countsAll ? 'all' : listsCalls ? 'none' : 'shown';
  return {
    readsValues: settings.values && (values !== 'none' || grep !== undefined),
    showsCalls,
    isLoud,
    judgesAll: showsCalls && !errors,
    mayPassOver,
    showsFinishedCallers: mayPassOver && asksQuestion,
    counts,
    hasBoard: !isLoud || counts !== 'none',
    needsExactTimes: isLoud || settings.slowerThanMs !== undefined,
  };
}
