// Runs the program under the trace.
import type { ChildProcess } from 'node:child_process';
import { stderrIdentity } from '../journal/descriptors';
import { FORMATS } from '../journal/formats';
import type { Settings } from '../journal/settings';
import { stderrHasColours } from '../trace/output';
import type { Invocation } from './arguments';
import { Collector } from './collector';
import { Destination } from './destination';
import { cacheFolder, missingReadPermission, tracingEnvironment } from './environment';
import { exitNotes, noteLine } from './exit-notes';
import { inherited } from './inherited';
import { launch, launchFailure } from './launch';
import { OutputFile, streamInto } from './output-file';
import { endLike, forwardSignals, outliveSignals, UNNAMED_SIGNAL } from './signals';
import { makeFolder, removeFolder } from './temporary-folder';

const PAUSE_MS = 20;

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
    stderr: isStderr ? stderrIdentity(process.pid) : undefined,
    isTerminal: isStderr && process.stderr.isTTY === true,
    inColour: isStderr && stderrHasColours(),
  };
}

export function run(invocation: Invocation, fail: (error: unknown) => never): void {
  const { options, out, command } = invocation;
  const given = inherited();
  const folder = makeFolder();
  process.on('exit', () => removeFolder(folder));
  const stream = out === undefined ? 2 : streamInto(out);
  const file = stream ? undefined : new OutputFile(out!, command);
  const destination = new Destination(stream ?? file!.descriptor);
  const settings = settingsFor(invocation, folder);
  const flag = missingReadPermission(command);
  if (flag) say(noteLine(`the program runs untraced: its permissions lack ${flag}.`));

  const env = { ...process.env, ...given.env, ...(!flag && tracingEnvironment(settings)) };
  function failToStart(error: unknown): never {
    file?.abandon();
    fail(launchFailure(command[0], error));
  }
  outliveSignals();
  let program: ChildProcess;
  try {
    program = launch(command, { stdio: given.stdio, serialization: given.serialization, env });
  } catch (error) {
    failToStart(error);
  }
  const relayed = given.handOver(program);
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
    // If the program has a pid, it did start, and the error only means that a signal could not be sent.
    if (program.pid === undefined) stopForwarding(() => failToStart(error));
  });
  program.on('exit', (code, signal) => {
    clearTimeout(timer);
    collector.finish();
    removeFolder(folder);
    const hasTable = !FORMATS[options.format].listsCalls && out === undefined;
    if (!flag && options.summary && !hasTable) say(`\n${summary.table('totalMs')}`);
    if (!flag) say(exitNotes(options, findings, destination.failure));
    // Node reports death by a real-time signal as exit code 0. The sign is that the journal records no exit.
    const isKilled =
      process.platform !== 'win32' &&
      code === 0 &&
      findings.unended.has(program.pid!) &&
      findings.failures.size === 0;
    if (isKilled) say(noteLine('the program was ended by a signal that Node has no name for.'));
    const end = (): never => endLike(isKilled ? UNNAMED_SIGNAL : code, signal);
    void relayed.then(() => stopForwarding(end));
  });
}
