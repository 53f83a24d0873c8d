// Runs first in every Node process under the command. The rest is loaded with the first file to be traced.
import path from 'node:path';
import { rewriteSelected } from '../loader';
import { isHooksThread } from '../loader/es-modules';
import { Selection } from '../loader/selection';
import { type Settings, VARIABLE } from './settings';

/** They only start the program, and have packages of their own that an `--include` may name. */
const LAUNCHER = /^(?:np[mx]|pnp[mx]|yarn|corepack)(?:-cli|-\d[\w.-]*)?(?:\.[cm]?js)?$/;

const given = process.env[VARIABLE];
const entry = process.argv[1] ?? '';
const isLauncher = LAUNCHER.test(path.basename(entry)) && path.dirname(entry) !== process.cwd();

if (given && !isLauncher && !isHooksThread()) {
  const settings = JSON.parse(given) as Settings;
  const selection = new Selection({
    patterns: settings.patterns,
    cwd: settings.cwd,
    followsLinks: true,
  });
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const tracing = require('../cli/tracing') as typeof import('./tracing');
  rewriteSelected(tracing.startTracing(settings, selection), selection, true);
}
