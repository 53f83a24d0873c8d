// Runs first in every Node process under the command, also in one that is too old for the rest.
import fs from 'node:fs';
import path from 'node:path';
import { type Settings, VARIABLE } from '../journal/settings';
import { hasSoundSyncHooks, versionProblem } from '../loader/node-version';

/** They only start the program, and have packages of their own that an `--include` may name. */
const LAUNCHER = /^(?:np[mx]|pnp[mx]|yarn|corepack)(?:-cli|-\d[\w.-]*)?(?:\.[cm]?js)?$/;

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
const entry = process.argv[1] || '';
const isLauncher = LAUNCHER.test(path.basename(entry)) && path.dirname(entry) !== process.cwd();

if (given && !isLauncher) {
  const settings = JSON.parse(given) as Settings;
  const problem = versionProblem() || permissionProblem(settings);
  if (problem) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- `getBuiltinModule` may be missing
    const { isMainThread } = require('worker_threads') as typeof import('node:worker_threads');
    if (isMainThread)
      fs.writeSync(2, `after-do: process ${process.pid} runs untraced: ${problem}.\n`);
  } else {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it would fail where there is a problem
    (require('../probes/start') as typeof import('./start')).start(settings);
  }
}
