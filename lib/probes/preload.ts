// Runs first in every Node process under the command, also in one that is too old for the rest.
import fs from 'node:fs';
import path from 'node:path';
import { type Settings, VARIABLE } from '../journal/settings';
import { consoleWriter } from '../journal/windows-console';
import { hasSoundSyncHooks, versionProblem } from '../loader/node-version';

const LAUNCHER_FILE =
  /^(?:np[mx]|pnp[mx]|yarn(?:pkg)?|corepack)(?:-cli|-\d[\w.-]*)?(?:\.[cm]?js)?$/;
const LAUNCHER_PACKAGE = /^(?:np[mx]|pnpm|yarn|corepack|@(?:pnpm|yarnpkg)\/.*)$/;

/** Yarn also comes as a single file, which a project or Corepack keeps. */
const YARN_RELEASE = /[\\/](?:\.yarn[\\/].*|corepack[\\/].*yarn[\\/].*|yarn-\d+\.\d+\.\d[^\\/]*)$/;

function packageNameIn(folder: string): string | undefined {
  try {
    return String(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')).name);
  } catch {
    return undefined;
  }
}

/**
 * Whether `entry` is a package manager. It is not traced: it only starts the program, and an `--include`
 * might match the packages that it bundles.
 */
function isLauncher(entry: string): boolean {
  if (!LAUNCHER_FILE.test(path.basename(entry))) return false;
  try {
    const file = fs.realpathSync(entry);
    const folder = path.dirname(file);
    const name = packageNameIn(folder) || packageNameIn(path.dirname(folder)) || '';
    return YARN_RELEASE.test(file) || (LAUNCHER_PACKAGE.test(name) && folder !== process.cwd());
  } catch {
    return false;
  }
}

/** A permission that Node's permission model denies and the trace needs. */
function permissionProblem({ folder }: Settings): string | undefined {
  const { permission } = process;
  if (!permission) return undefined;
  const own = path.dirname(__dirname);
  const missing = [
    permission.has('fs.read', path.join(own, 'rewrite', 'index.js'))
      ? ''
      : `--allow-fs-read=${path.join(own, '*')}`,
    permission.has('fs.write', path.join(folder, 'journal'))
      ? ''
      : `--allow-fs-write=${path.join(path.dirname(folder), '*')}`,
    permission.has('worker') || hasSoundSyncHooks(process.versions.node) ? '' : '--allow-worker',
  ].filter(Boolean);
  return missing.length > 0 ? `its permissions lack ${missing.join(' ')}` : undefined;
}

const given = process.env[VARIABLE];

if (given && !isLauncher(process.argv[1] || '')) {
  const settings = JSON.parse(given) as Settings;
  const problem = versionProblem() || permissionProblem(settings);
  if (problem) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- `getBuiltinModule` may be missing
    const { isMainThread } = require('worker_threads') as typeof import('node:worker_threads');
    const write = consoleWriter(2) ?? ((text: string) => fs.writeSync(2, text));
    if (isMainThread) write(`after-do: process ${process.pid} runs untraced: ${problem}.\n`);
  } else {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it would fail where there is a problem
    (require('../probes/start') as typeof import('./start')).start(settings);
  }
}
