// Runs the program under the trace.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { stderrHasColours } from '../trace/output';
import { type Invocation, UsageError } from './arguments';
import { Destination } from './destination';
import { stderrIdentity } from './files';
import { closingWords } from './closing';
import { Report } from './report';
import { type Settings, VARIABLE } from './settings';
import { endLike, forwardSignals } from './signals';

const PAUSE_MS = 50;

function openOutput(file: string): number {
  try {
    return fs.openSync(file, 'w');
  } catch (error) {
    throw new UsageError(`--out can't write to ${file}: ${(error as Error).message}`);
  }
}

/** `--require` serves ES modules too, while `--import` crashes ts-node. */
function environmentFor(settings: Settings): NodeJS.ProcessEnv {
  const preload = path.join(__dirname, '../cli/preload.js').replace(/["\\]/g, '\\$&');
  return {
    ...process.env,
    NODE_OPTIONS: `--require "${preload}" ${process.env.NODE_OPTIONS ?? ''}`.trim(),
    [VARIABLE]: JSON.stringify(settings),
  };
}

export function run(invocation: Invocation, fail: (error: unknown) => never): void {
  const { wishes, out, command } = invocation;
  const destination = new Destination(out === undefined ? 2 : openOutput(out));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-'));
  const removeFolder = (): void =>
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  const settings: Settings = {
    ...wishes,
    folder,
    stderr: out === undefined ? stderrIdentity() : undefined,
    inColour: out === undefined && stderrHasColours(),
  };

  const program = spawn(command[0], command.slice(1), {
    stdio: 'inherit',
    env: environmentFor(settings),
  });
  const stopForwarding = forwardSignals(program);
  const report = new Report(settings, destination);
  let timer: NodeJS.Timeout | undefined;
  function poll(delayMs: number): void {
    timer = setTimeout(() => poll(report.catchUp() ? 0 : PAUSE_MS), delayMs);
  }

  program.once('spawn', () => poll(PAUSE_MS));
  program.on('error', ({ code, message }: NodeJS.ErrnoException) => {
    if (program.pid !== undefined) return; // A signal could not be passed on.
    removeFolder();
    const reason = code === 'ENOENT' ? 'there is no such command' : message;
    const advice = fs.existsSync(command[0]) ? ` For a script, use: node ${command[0]}` : '';
    stopForwarding(() => fail(new UsageError(`can't run '${command[0]}': ${reason}.${advice}`)));
  });
  program.on('exit', (code, signal) => {
    clearTimeout(timer);
    report.finish();
    removeFolder();
    const stderr = new Destination(2);
    stderr.write(closingWords(invocation, report, destination.failure));
    stderr.flush();
    stopForwarding(() => endLike(code, signal));
  });
}
