// What the command says once the program has ended.
import type { Options } from '../journal/settings';
import { VERDICT } from '../trace/choice';
import { escaped } from '../values/format';
import type { Findings } from './findings';

const MOST_NOTES = 5;

// Not `set NODE_OPTIONS=%NODE_OPTIONS% …`: cmd.exe leaves an unset variable's name in place, and Node then
// ignores all the flags.
const KEEP_NODE_OPTIONS = `A script that sets NODE_OPTIONS must keep what is there, as in ${
  process.platform === 'win32' ? 'cross-env ' : ''
}NODE_OPTIONS="$NODE_OPTIONS …".`;

const LABELS = 'Labels read like Cart#add, Cart.create and orders.checkout.';

function unmatchedPatterns({ patterns }: Options, { matched }: Findings): string[] {
  const advice = matched.size === 0 ? ` ${KEEP_NODE_OPTIONS}` : '';
  return patterns
    .filter((pattern) => !pattern.startsWith('!') && !matched.has(pattern))
    .map((pattern) =>
      pattern === './'
        ? `Node loaded no file from under the working directory. Name the files or packages with --include.${advice}`
        : `--include '${pattern}' matched no file that Node loaded. A pattern is a package's name or a glob from the working directory, and it must fit the file that runs.${advice}`,
    );
}

/** A note on the first of --request, --under and --only that matched nothing, or that no call was made. */
function emptyFocus(
  { request, under, only, all }: Options,
  { sightings }: Findings,
): string | undefined {
  if (request !== undefined && !sightings.has('matching request')) {
    return sightings.has('request')
      ? `no request matched --request '${request}'. It is tried on texts like GET /users/7?page=2.`
      : `--request '${request}' found nothing, as no server on node:http or node:https got a request.`;
  }
  const inRequest = request === undefined ? '' : ' for such a request';
  if (under !== undefined && !sightings.has('matching root'))
    return `no function whose label matches --under '${under}' was called${inRequest}. ${LABELS}`;
  if (sightings.has('call')) return undefined;
  const where = under === undefined ? inRequest : ' there';
  if (only !== undefined)
    return `no function whose label matches --only '${only}' was called${where}. ${LABELS}`;
  if (request !== undefined) return undefined;
  const more = all
    ? ''
    : ' --all also takes accessors, and callbacks such as those of map and then.';
  return `no function of the matching files was called.${more} ${KEEP_NODE_OPTIONS}`;
}

/** A note on the first of --errors, --slower-than and --grep that left no call to show. */
function emptyChoice(options: Options, { verdict }: Findings): string | undefined {
  const { errors, slowerThanMs, grep, summary, request, under } = options;
  const call = errors ? 'call that failed' : 'call';
  if (errors && verdict <= VERDICT.hasNotFailed) return '--errors found no call that failed.';
  if (slowerThanMs !== undefined && verdict <= VERDICT.isTooFast) {
    const isAlone = !errors && [grep, request, under].every((flag) => flag === undefined);
    if (isAlone) return summary ? undefined : `no call took longer than ${slowerThanMs} ms.`;
    return `no ${call} took longer than ${slowerThanMs} ms, so --slower-than chose none.`;
  }
  if (grep === undefined || verdict === VERDICT.isChosen) return undefined;
  return `no ${call} has a line that matches --grep '${grep}'. Lines read like Cart#add('tea', 2) → 7, with long values cut short and secrets hidden.`;
}

/** Why a pattern or the whole trace has nothing to show. */
function emptiness(options: Options, findings: Findings): string[] {
  const unmatched = unmatchedPatterns(options, findings);
  if (unmatched.length > 0 && findings.matched.size === 0 && options.request === undefined)
    return unmatched;
  const note = emptyFocus(options, findings) ?? emptyChoice(options, findings);
  if (note === undefined) return unmatched;
  const isCutOff = findings.sightings.has('too deep');
  const depth = isCutOff
    ? ` Calls deeper than --max-depth ${options.maxDepth} were not looked at.`
    : '';
  return [...unmatched, note + depth];
}

/** One line. Control characters are escaped, since a note may quote text from the program. */
export const noteLine = (note: string): string => `after-do: ${escaped(note)}\n`;

export function exitNotes(
  options: Options,
  findings: Findings,
  failure: Error | undefined,
): string {
  const { size } = findings.notes;
  const notes = [
    ...(findings.failures.size > 0 ? [] : emptiness(options, findings)),
    ...[...findings.notes].slice(0, MOST_NOTES),
    ...(size > MOST_NOTES ? [`${size - MOST_NOTES} more files or functions are not traced.`] : []),
    ...[...findings.failures].slice(0, MOST_NOTES).map((reason) => `${reason}.`),
    ...(failure ? [`the trace is cut short: ${failure.message}`] : []),
  ];
  return notes.map(noteLine).join('');
}
