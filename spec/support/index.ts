import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect } from 'chai';

export { nextTurn };

export const ROOT = path.resolve(__dirname, '../..');

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  return expect.fail('expected a throw');
}

export function rejectionOf(promise) {
  return promise.then(
    () => expect.fail('expected a rejection'),
    (error) => error,
  );
}

export function throwing(error) {
  return () => {
    throw error;
  };
}

/** `note('x')` makes a callback that adds 'x' to the log. */
export function recorder() {
  const log = [];
  return { log, note: (entry) => () => void log.push(entry) };
}

/** A fresh class, so that no spec sees another's hooks. */
export function dogClass(log = []) {
  return class Dog {
    name = 'Rex';
    years = 3;

    static create() {
      return new this();
    }
    get age() {
      return this.years;
    }
    set age(years) {
      this.years = years;
    }
    bark() {
      log.push('bark');
      return 'woof';
    }
    walk(metres, pace) {
      log.push('walk');
      return [metres, pace];
    }
    fail(error) {
      throw error;
    }
    async fetch(thing) {
      log.push('fetch');
      if (thing instanceof Error) throw thing;
      return thing;
    }
    echo(value) {
      log.push('echo');
      return value;
    }
  };
}

/** The line that this is called from. */
export function thisLine() {
  return Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[2])[1]);
}

export const run = promisify(execFile);

/** Runs a script in a process of its own, where 'after-do' is the built package, and returns what it prints. */
export async function outputOf(source, { type = 'commonjs', flags = [] } = {}) {
  const args = [...flags, `--input-type=${type}`, '--eval', source];
  return (await run(process.execPath, args, { cwd: ROOT })).stdout.trim();
}

/** Runs Node, and gives its exit code, and its stdout and stderr in one, in the order of their writing. */
export async function asOnATerminal(args, { hidesStdout = false, ...options }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-'));
  const file = path.join(folder, 'output');
  const descriptor = fs.openSync(file, 'w');
  try {
    const stdio: ('ignore' | number)[] = [
      'ignore',
      hidesStdout ? 'ignore' : descriptor,
      descriptor,
    ];
    const [code] = await once(spawn(process.execPath, args, { ...options, stdio }), 'exit');
    return { code, output: fs.readFileSync(file, 'utf8') };
  } finally {
    fs.closeSync(descriptor);
    fs.rmSync(folder, { recursive: true });
  }
}

/** The reasons of the rejections that go unhandled while `work` runs. */
export async function unhandledDuring(work) {
  const listeners = process.listeners('unhandledRejection');
  const reasons = [];
  process.removeAllListeners('unhandledRejection');
  process.on('unhandledRejection', (reason) => reasons.push(reason));
  try {
    await work();
    await nextTurn();
    await nextTurn();
  } finally {
    process.removeAllListeners('unhandledRejection');
    for (const listener of listeners) process.on('unhandledRejection', listener);
  }
  return reasons;
}

export async function isCollected(ref) {
  for (let attempt = 0; attempt < 10; attempt++) {
    await nextTurn();
    globalThis.gc();
    if (ref.deref() === undefined) return true;
  }
  return false;
}

/** Loads the library anew, as a second version in node_modules would be. */
export function secondCopy(entry = 'lib') {
  const isOurs = (file) => file.startsWith(path.join(ROOT, 'lib'));
  const first = Object.entries(require.cache).filter(([file]) => isOurs(file));
  for (const [file] of first) delete require.cache[file];
  const copy = require(path.join(ROOT, entry));
  for (const file of Object.keys(require.cache).filter(isOurs)) delete require.cache[file];
  Object.assign(require.cache, Object.fromEntries(first));
  return copy;
}
