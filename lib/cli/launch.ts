// Starts the program, or says why that can't be done.
import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import crossSpawn from 'cross-spawn';
import { UsageError } from './arguments';
import { isScriptName, startsWithHashbang } from './scripts';

interface Launch {
  readonly command: string;
  readonly args: string[];
  readonly options: SpawnOptions;
  /** On Windows, the file that the command names, if there is one. */
  readonly file: string | undefined;
}

/**
 * cross-spawn's parser finds a command's file on Windows, and has cmd.exe run any file that is not an .exe.
 * Its `spawn` is not used: it hands an unknown command to cmd.exe too, and reports the failure only
 * afterwards, in place of the `exit` event.
 */
const { _parse: planLaunch } = crossSpawn as unknown as {
  _parse(command: string, args: readonly string[], options: SpawnOptions): Launch;
};

function checkForWindows(file: string | undefined): void {
  if (!file) throw Object.assign(new Error(), { code: 'ENOENT' });
  // Windows would hand the script to its own Script Host, or ask which app is to open it.
  if (isScriptName(file) && !startsWithHashbang(file)) throw new Error(`${file} is no program`);
}

/** A failure is thrown or comes as an `error` event, depending on its cause. */
export function launch([name, ...words]: readonly string[], given: SpawnOptions): ChildProcess {
  const { command, args, options, file } = planLaunch(name, words, given);
  if (process.platform === 'win32') checkForWindows(file);
  return spawn(command, args, options);
}

export function launchFailure(command: string, error: unknown): UsageError {
  const { code, message } = error as NodeJS.ErrnoException;
  const reason =
    code === 'ENOENT'
      ? 'there is no such command'
      : code === 'EMFILE'
        ? 'too few file descriptors are left. Raise ulimit -n'
        : message;
  const script = /[\s&()]/.test(command) ? `"${command}"` : command;
  const advice =
    code !== 'EMFILE' && fs.existsSync(command) ? ` For a script, use: node ${script}` : '';
  return new UsageError(`can't run '${command}': ${reason}.${advice}`);
}
