// Runs the program under the trace.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { stderrIdentity } from '../journal/descriptors';
import { FORMATS } from '../journal/formats';
import type { Settings } from '../journal/settings';
import { stderrHasColours } from '../trace/output';
import { type Invocation, UsageError } from './arguments';
import { Collector } from './collector';
import { Destination } from './destination';
import { cacheFolder, missingReadPermission, tracingEnvironment } from './environment';
import { exitNotes, noteLine } from './exit-notes';
import { inherited } from './inherited';
import { OutputFile } from './output-file';
import { endLike, forwardSignals, UNNAMED_SIGNAL } from './signals';

const PAUSE_MS = 20;

function makeFolder(): string {
  try {
    return fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-'));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(
      `can't make a temporary folder in ${os.tmpdir()} (${code}). Set TMPDIR to one that can be written.`,
    );
  }
}

function say(text: string): void {
  const stderr = new Destination(2);
  stderr.write(text);
  stderr.flush();
}

function settingsFor({ options, out, cache }: Invocation, folder: string): Settings {
  const isStderr = out === undefined;
  return {
    ...options,
    folder,
    cache: cache ? cacheFolder(options.cwd) : undefined,
    stderr: isStderr ? stderrIdentity() : undefined,
    isTerminal: isStderr && process.stderr.isTTY === true,
    inColour: isStderr && stderrHasColours(),
  };
}

function startFailure(command: string, { code, message }: NodeJS.ErrnoException): UsageError {
  const reason =
    code === 'ENOENT'
      ? 'there is no such command'
      : code === 'EMFILE'
        ? 'too few file descriptors are left. Raise ulimit -n'
        : message;
  const advice =
    code !== 'EMFILE' && fs.existsSync(command) ? ` For a script, use: node ${command}` : '';
  return new UsageError(`can't run '${command}': ${reason}.${advice}`);
}

export function run(invocation: Invocation, fail: (error: unknown) => never): void {
  const { options, out, command } = invocation;
  const given = inherited();
  const folder = makeFolder();
  const removeFolder = (): void =>
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.on('exit', removeFolder);
  const file = out === undefined ? undefined : new OutputFile(out, command);
  const destination = new Destination(file?.descriptor ?? 2);
  const settings = settingsFor(invocation, folder);
  const flag = missingReadPermission(command);
  if (flag) say(noteLine(`the program runs untraced: its permissions lack ${flag}.`));

  const env = { ...process.env, ...given.env, ...(!flag && tracingEnvironment(settings)) };
  const program = spawn(command[0], command.slice(1), { stdio: given.stdio, env });
  given.release();
  const stopForwarding = forwardSignals(program);
  const collector = new Collector(settings, destination);
  const { findings, summary } = collector;
  let timer: NodeJS.Timeout | undefined;
  function poll(delayMs: number): void {
    timer = setTimeout(() => poll(collector.catchUp() ? 0 : PAUSE_MS), delayMs);
  }

  program.once('spawn', () => {
    file?.empty();
    poll(PAUSE_MS);
  });
  program.on('error', (error) => {
    // With a pid, it is only that a signal could not be passed on.
    if (program.pid !== undefined) return;
    file?.abandon();
    stopForwarding(() => fail(startFailure(command[0], error)));
  });
  program.on('exit', (code, signal) => {
    clearTimeout(timer);
    collector.finish();
    removeFolder();
    const hasTable = !FORMATS[options.format].listsCalls && out === undefined;
    if (!flag && options.summary && !hasTable) say(`\n${summary.table('totalMs')}`);
    if (!flag) say(exitNotes(options, findings, destination.failure));
    // Node reports a real-time signal as exit code 0, but the program has then not said that it exits.
    const isKilled =
      code === 0 && findings.unended.has(program.pid!) && findings.failures.size === 0;
    if (isKilled) say(noteLine('the program was ended by a signal that Node has no name for.'));
    stopForwarding(() => endLike(isKilled ? UNNAMED_SIGNAL : code, signal));
  });
}
