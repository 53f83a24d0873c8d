// What the command says once the program has ended.
import { escaped } from '../values/format';
import type { Invocation } from './arguments';
import type { Report } from './report';

const MOST_NOTES = 5;

const KEEP_NODE_OPTIONS =
  'A script that sets NODE_OPTIONS must keep what is there, as in NODE_OPTIONS="$NODE_OPTIONS …".';

/** Why a pattern or the whole trace has nothing to show. */
function emptiness({ options, summary }: Invocation, report: Report): string[] {
  const { patterns, only, slowerThanMs, all } = options;
  const unmatched = patterns.filter((one) => !one.startsWith('!') && !report.matched.has(one));
  if (unmatched.length > 0) {
    const advice = report.matched.size === 0 ? ` ${KEEP_NODE_OPTIONS}` : '';
    return unmatched.map((pattern) =>
      pattern === './'
        ? `Node loaded no file from under the working directory. Name the files or packages with --include.${advice}`
        : `--include '${pattern}' matched no file that Node loaded. A pattern is a package's name or a glob from the working directory, and it must fit the file that runs.${advice}`,
    );
  }
  if (report.hasCalls) {
    return report.hasShown || summary ? [] : [`no call took longer than ${slowerThanMs} ms.`];
  }
  if (only !== undefined) {
    return [
      `no function whose label matches --only '${only}' was called. Labels read like Cart#add, Cart.create and orders.checkout.`,
    ];
  }
  const more = all
    ? ''
    : ' --all also takes accessors, and callbacks such as those of map and then.';
  return [`no function of the matching files was called.${more} ${KEEP_NODE_OPTIONS}`];
}

/** One line, with nothing of the program's in it that a terminal would act on. */
export const noteLine = (note: string): string => `after-do: ${escaped(note)}\n`;

export function exitNotes(
  invocation: Invocation,
  report: Report,
  failure: Error | undefined,
): string {
  const { size } = report.notes;
  const notes = [
    ...(report.failures.size > 0 ? [] : emptiness(invocation, report)),
    ...[...report.notes].slice(0, MOST_NOTES),
    ...(size > MOST_NOTES ? [`${size - MOST_NOTES} more files or functions are not traced.`] : []),
    ...[...report.failures].slice(0, MOST_NOTES).map((reason) => `${reason}.`),
    ...(failure ? [`the trace is cut short: ${failure.message}`] : []),
  ];
  const table = invocation.summary ? `\n${report.summary.table()}` : '';
  return table + notes.map(noteLine).join('');
}
