// What the command says once the program has ended.
import type { Invocation } from './arguments';
import type { Report } from './report';

const MOST_SKIPPED = 5;
const OUT_OF_REACH = 'Nested functions are out of reach, as are files that Jest or Vitest load.';

function missing({ wishes }: Invocation, { matched, hasCalls }: Report): string[] {
  const unmatched = wishes.patterns.filter((one) => !one.startsWith('!') && !matched.has(one));
  if (unmatched.length > 0) {
    return unmatched.map((pattern) =>
      pattern === './'
        ? `Node loaded no file from under the working directory. Name the files or packages with --include. ${OUT_OF_REACH}`
        : `--include '${pattern}' matched no file that Node loaded. A pattern is a package's name or a glob from the working directory, and it must fit the file that runs.`,
    );
  }
  if (hasCalls) return [];
  if (wishes.only !== undefined) {
    return [
      `no function whose label matches --only '${wishes.only}' was called. Labels read like Cart#add, Cart.create and orders.checkout.`,
    ];
  }
  // Nothing is wrong, but someone who is watching will wonder.
  return process.stderr.isTTY
    ? [`no top-level function or method was called. ${OUT_OF_REACH}`]
    : [];
}

export function closingWords(
  invocation: Invocation,
  report: Report,
  failure: Error | undefined,
): string {
  const skipped = [...report.skipped];
  const notes = [...missing(invocation, report), ...skipped.slice(0, MOST_SKIPPED)];
  if (skipped.length > MOST_SKIPPED)
    notes.push(`${skipped.length - MOST_SKIPPED} more can't be hooked.`);
  if (failure) notes.push(`the trace is cut short: ${failure.message}`);
  const table = invocation.summary ? `\n${report.summary.table()}` : '';
  return table + notes.map((note) => `after-do: ${note}\n`).join('');
}
