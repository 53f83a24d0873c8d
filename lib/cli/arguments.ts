// Reads and checks the command line.
import { parseArgs } from 'node:util';
import { suggestion } from '../core/errors/suggestion';
import { type Format, FORMATS } from '../journal/formats';
import type { Options } from '../journal/settings';

/** A mistake in the command line. */
export class UsageError extends Error {}

export interface Invocation {
  readonly options: Options;
  readonly out: string | undefined;
  readonly cache: boolean;
  readonly command: readonly string[];
}

const OPTIONS = {
  include: { type: 'string', multiple: true },
  exclude: { type: 'string', multiple: true },
  all: { type: 'boolean' },
  until: { type: 'string' },
  locations: { type: 'boolean' },
  'no-cache': { type: 'boolean' },
  request: { type: 'string' },
  under: { type: 'string' },
  only: { type: 'string' },
  errors: { type: 'boolean' },
  grep: { type: 'string' },
  'slower-than': { type: 'string' },
  'max-depth': { type: 'string' },
  redact: { type: 'string', multiple: true },
  'no-values': { type: 'boolean' },
  format: { type: 'string' },
  out: { type: 'string' },
  summary: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

const EXAMPLE = 'as in: after-do trace -- node app.js';

const FORMAT_LINES = Object.entries(FORMATS)
  .map(([name, { description }]) => `${' '.repeat(22)}${name.padEnd(9)}${description}`)
  .join('\n')
  .trimStart();

export const HELP = `Prints the calls of a Node program, without editing it.

Usage: after-do trace [flags] -- <any command that starts Node>

Where to look:
  --request REGEXP    What is done for each HTTP request whose "METHOD url" matches.
  --under REGEXP      The functions whose label matches, and all that they call.
  --include PATTERN   A glob or a package's name; repeatable. By default, all
                      under the working directory but node_modules.
  --exclude PATTERN   Leaves files out; repeatable.

Which functions:
  --only REGEXP       Only those whose label matches, as in "Cart#".
  --all               Also accessors, and the anonymous callbacks of array and
                      string methods, new Promise, then, catch and finally.
  --max-depth N       Only calls that are nested at most N deep.

Which calls, each with the calls around it:
  --errors            Only those that failed, or that hang at the end.
  --grep REGEXP       Only those whose line in the tree matches.
  --slower-than MS    Only those that take longer.

What is written:
  --format FORMAT     ${FORMAT_LINES}
  --out FILE          Writes there in place of stderr.
  --summary           Ends with calls, errors, total and own time per function.
  --locations         Adds each function's file and line to the tree.
  --until stream      A call that returns a stream or an Observable lasts until
                      that has ended.
  --redact NAME       Hides this name too, beside the usual secrets; repeatable.
  --no-values         Shows no arguments, results or errors.
  --no-cache          Keeps no rewritten files in node_modules/.cache/after-do.
  --help, --version

Examples:
  after-do trace -- node app.js
  after-do trace --request "POST /orders" -- npx tsx server.ts
  after-do trace --errors --include "src/db/**" --include pg -- npm test
  after-do trace --format summary -- node build.js
`;

type Warn = (note: string) => void;

/** cmd.exe leaves single quotes on a word, and splits the word at a space between them. */
function warnOfQuotes(flag: string, value: string, warn: Warn): void {
  // A --grep pattern may rightly start with a quote, since the tree quotes strings. So it is suspect only on
  // Windows, with a single quote.
  const quoted = flag !== '--grep' ? /^['"]/ : process.platform === 'win32' && /^'/;
  if (!quoted || !quoted.test(value)) return;
  const isWhole = value.length > 1 && value.endsWith(value[0]);
  const meant = isWhole ? value.slice(1, -1) : `${value.slice(1)} …`;
  warn(
    `${flag} got ${value} with its quotes on, and takes them as part of the value. If you did not mean that, write ${flag} "${meant}", which works in every shell.`,
  );
}

/** Splits the line where the program's own words begin, and checks each of our flags. */
function split(args: readonly string[], warn: Warn): { own: string[]; command: string[] } {
  const { tokens } = parseArgs({ args: [...args], options: OPTIONS, strict: false, tokens: true });
  let words = 0;
  for (const token of tokens) {
    const { kind, index } = token;
    if (kind === 'option-terminator' || (kind === 'positional' && ++words > 1)) {
      const command = args.slice(kind === 'positional' ? index : index + 1);
      return { own: args.slice(0, index), command };
    }
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(OPTIONS, name)) {
      const flags = Object.keys(OPTIONS).map((flag) => `--${flag}`);
      throw new UsageError(
        `there is no flag ${rawName}.${suggestion(rawName, flags)} See after-do --help.`,
      );
    }
    const takesValue = OPTIONS[name as keyof typeof OPTIONS].type === 'string';
    if (!takesValue && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    if (takesValue && (!value || (!inlineValue && /^-(?!\d)/.test(value)))) {
      throw new UsageError(`${rawName} needs a value. See after-do --help.`);
    }
    if (value) warnOfQuotes(rawName, value, warn);
  }
  return { own: [...args], command: [] };
}

function numberIn(
  flag: string,
  text: string | undefined,
  form: RegExp,
  expected: string,
): number | undefined {
  if (text === undefined) return undefined;
  if (form.test(text)) return Number(text);
  throw new UsageError(`--${flag} needs ${expected}, 0 or more, but got '${text}'.`);
}

function checkedRegExp(flag: string, source: string | undefined): string | undefined {
  try {
    return source && new RegExp(source) && source;
  } catch (error) {
    throw new UsageError(`--${flag} needs a regular expression. ${(error as Error).message}`);
  }
}

type Values = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

function optionsIn(values: Values): Options {
  const { include = [], exclude = [], format = 'tree' } = values;
  if (!Object.hasOwn(FORMATS, format)) {
    const names = Object.keys(FORMATS).join(', ');
    throw new UsageError(`--format is one of ${names}, but got '${format}'.`);
  }
  const { until = 'promise' } = values;
  if (until !== 'promise' && until !== 'stream') {
    throw new UsageError(`--until is promise or stream, but got '${until}'.`);
  }
  const hasInclusion = include.some((pattern) => !pattern.startsWith('!'));
  const exclusions = exclude.map((pattern) => pattern.replace(/^!?/, '!'));
  return {
    patterns: [...(hasInclusion ? [] : ['./']), ...include, ...exclusions],
    cwd: process.cwd(),
    format: format as Format,
    request: checkedRegExp('request', values.request),
    under: checkedRegExp('under', values.under),
    only: checkedRegExp('only', values.only),
    errors: values.errors === true,
    grep: checkedRegExp('grep', values.grep),
    summary: values.summary === true,
    slowerThanMs: numberIn(
      'slower-than',
      values['slower-than'],
      /^\d*\.?\d+$/,
      'a number of milliseconds',
    ),
    maxDepth: numberIn('max-depth', values['max-depth'], /^\d+$/, 'a whole number'),
    alsoRedact: values.redact ?? [],
    values: !values['no-values'],
    all: values.all === true,
    locations: values.locations === true,
    followsStreams: until === 'stream',
  };
}

/** `warn` is told of what is allowed, but probably a mistake. */
export function readArguments(
  args: readonly string[],
  warn: Warn,
): Invocation | 'help' | 'version' {
  const { own, command } = split(args, warn);
  const parsed = parseArgs({ args: own, options: OPTIONS, strict: false });
  const values = parsed.values as Values;
  const [verb] = parsed.positionals;
  if (values.help || verb === 'help') return 'help';
  if (values.version) return 'version';
  if (verb !== 'trace') {
    const problem = verb === undefined ? 'a command is missing' : `there is no command '${verb}'`;
    throw new UsageError(`${problem}. Use trace, ${EXAMPLE}`);
  }
  const options = optionsIn(values);
  if (!command[0])
    throw new UsageError(`the command to run is missing. Put it after --, ${EXAMPLE}`);
  return {
    options,
    out: values.out,
    cache: !values['no-cache'],
    command,
  };
}
