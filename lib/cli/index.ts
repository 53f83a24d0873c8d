#!/usr/bin/env node
import fs from 'node:fs';
import path from 'node:path';
import { versionProblem } from '../loader/node-version';
import { HELP, readArguments, UsageError } from './arguments';
import { noteLine } from './exit-notes';
import { run } from './run';

const tell = (note: string): void => void process.stderr.write(noteLine(note));

function fail(error: unknown): never {
  if (!(error instanceof UsageError)) throw error;
  tell(error.message);
  process.exit(2);
}

function version(): string {
  return JSON.parse(fs.readFileSync(path.join(__dirname, '../../package.json'), 'utf8')).version;
}

try {
  const problem = versionProblem();
  if (problem) throw new UsageError(`${problem}.`);
  const invocation = readArguments(process.argv.slice(2), tell);
  if (invocation === 'help') process.stdout.write(HELP);
  else if (invocation === 'version') console.log(version());
  else run(invocation, fail);
} catch (error) {
  fail(error);
}
