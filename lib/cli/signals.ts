// Passes signals on to the program, unless it has received them too, as with Ctrl-C.
import { type ChildProcess, spawn, type StdioOptions } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isatty } from 'node:tty';

/** These can't be caught, belong to job control, or tell of what our own process has done. */
const NOT_PASSED_ON = /^SIG(?:KILL|STOP|CONT|TSTP|TTIN|TTOU|CHLD|PIPE|XFSZ|PROF|SEGV|BUS|FPE|ILL)$/;

function signalsToPassOn(): NodeJS.Signals[] {
  // Ctrl-C, Ctrl-Break, and the closing of the console's window.
  if (process.platform === 'win32') return ['SIGINT', 'SIGBREAK', 'SIGHUP'];
  // By number, since SIGIOT is SIGABRT, and SIGPOLL is SIGIO.
  const names = new Map(Object.entries(os.constants.signals).map(([name, code]) => [code, name]));
  // A terminal sends SIGWINCH to the whole group, but the witness survives it, so it would arrive twice.
  const hasTerminal = [0, 1, 2].some(isatty);
  return ([...names.values()] as NodeJS.Signals[]).filter(
    (name) => !NOT_PASSED_ON.test(name) && !(name === 'SIGWINCH' && hasTerminal),
  );
}

/** The exit code that a shell gives for the first real-time signal on Linux. */
export const UNNAMED_SIGNAL = 128 + 34;

/** nodemon and its like signal each process of a tree in turn, and may come to the witness after us. */
const GRACE_MS = 150;

const ECHO = "process.on('SIGUSR1', () => process.exit()); process.stdin.pipe(process.stdout)";

function hasCat(): boolean {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return folders.some((folder) => fs.existsSync(path.join(folder, 'cat')));
}

function startEcho(): ChildProcess {
  const stdio: StdioOptions = ['pipe', 'pipe', 'ignore'];
  return hasCat()
    ? spawn('cat', { stdio })
    : spawn(process.execPath, ['--eval', ECHO], { stdio, env: {} });
}

/**
 * Ctrl-C goes to the whole process group, and `kill` mostly to us alone, but Node does not tell which.
 * So a `cat` sits in the group: if it still echoes after a signal, the signal was ours alone.
 */
class Witness {
  private readonly cat = startEcho();
  private readonly questions: ((isAlone: boolean) => void)[] = [];
  /** The answer once `cat` is gone: `false` if it exited, `true` (pass signals on) if it never started. */
  private lastAnswer: boolean | undefined = undefined;

  constructor() {
    const end = (answer: boolean): void => {
      this.lastAnswer ??= answer;
      for (const reply of this.questions.splice(0)) reply(this.lastAnswer);
    };
    this.cat.on('error', () => end(true)).on('exit', () => end(false));
    this.cat.stdin?.on('error', () => {});
    this.cat.stdout?.on('data', ({ length }: Buffer) => {
      for (const reply of this.questions.splice(0, length)) reply(true);
    });
  }

  ask(reply: (isAlone: boolean) => void): void {
    if (this.lastAnswer !== undefined) return reply(this.lastAnswer);
    this.questions.push(reply);
    setTimeout(() => this.cat.stdin?.write('?'), GRACE_MS);
  }

  /** Kills `cat` and waits for it, since a container may have no other process to reap it. */
  dismiss(then: () => void): void {
    this.questions.length = 0;
    if (this.lastAnswer !== undefined) return then();
    this.cat.on('close', then).kill('SIGKILL');
  }
}

/** To be called before the program starts, as a signal may come before it can be passed on. */
export function outliveSignals(): void {
  for (const signal of signalsToPassOn()) process.on(signal, () => {});
}

/** Returns a function to stop passing the signals on. */
export function forwardSignals(program: ChildProcess): (then: () => void) => void {
  // On Windows, everything in the console gets Ctrl-C.
  let witness = process.platform === 'win32' ? undefined : new Witness();
  for (const signal of signalsToPassOn()) {
    process.on(signal, () => {
      const asked = witness;
      asked?.ask((isAlone) => {
        if (isAlone) program.kill(signal);
        else if (witness === asked) witness = new Witness();
      });
    });
  }
  return (then) => {
    const last = witness;
    witness = undefined;
    if (last) last.dismiss(then);
    else then();
  };
}

/** Ends as the program did, so that a shell sees the same. */
export function endLike(code: number | null, signal: NodeJS.Signals | null): never {
  if (signal) {
    // Node ignores SIGPIPE and takes SIGUSR1, until a listener has come and gone.
    if (signal !== 'SIGKILL') process.on(signal, () => {}).removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
  process.exit(code ?? 128 + os.constants.signals[signal!]);
}
