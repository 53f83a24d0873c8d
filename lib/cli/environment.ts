// What the program is started with, so that each Node process in it loads the trace.
import fs from 'node:fs';
import path from 'node:path';
import { type Settings, VARIABLE } from '../journal/settings';
import { isScriptName } from './scripts';

const PRELOAD = path.join(__dirname, '../probes/preload.js');

/** Yarn's Plug'n'Play preload. Ours must follow it, since this package is then in a zip file. */
const YARNS_PRELOAD = /(?:^|\s)(?:--require|-r)[ =](?:"[^"]*\.pnp\.c?js"|\S*\.pnp\.c?js)(?=\s|$)/;

/** `--require` serves ES modules too, while `--import` crashes ts-node. */
export function tracingEnvironment(settings: Settings): NodeJS.ProcessEnv {
  const given = process.env.NODE_OPTIONS ?? '';
  const yarns = YARNS_PRELOAD.exec(given);
  const at = yarns ? yarns.index + yarns[0].length : 0;
  const ours = `--require "${PRELOAD.replace(/["\\]/g, '\\$&')}"`;
  return {
    NODE_OPTIONS: `${given.slice(0, at)} ${ours} ${given.slice(at)}`.trim(),
    [VARIABLE]: JSON.stringify(settings),
  };
}

/**
 * The `--allow-fs-read` flag to add, if Node's permission model would end the program for loading our
 * preload.
 */
export function missingReadPermission(command: readonly string[]): string | undefined {
  // What follows the script is the program's own, and no flag of Node's.
  const scriptAt = command.findIndex((word) => !word.startsWith('-') && isScriptName(word));
  const words = [
    ...(scriptAt < 0 ? command : command.slice(0, scriptAt)),
    ...(process.env.NODE_OPTIONS ?? '').split(' '),
  ];
  if (!words.some((word) => /^--(?:experimental-)?permission$/.test(word))) return undefined;
  const allowed = words.flatMap((word, at) => {
    if (word === '--allow-fs-read') return words.slice(at + 1, at + 2);
    return /^--allow-fs-read=(.*)/.exec(word)?.slice(1) ?? [];
  });
  const covers = (given: string): boolean =>
    given === '*' || PRELOAD.startsWith(path.resolve(given.replace(/\*.*/, '')));
  return allowed.some(covers) ? undefined : `--allow-fs-read=${path.join(__dirname, '../*')}`;
}

/**
 * `node_modules/.cache/after-do` in the nearest project. None under Plug'n'Play, which avoids node_modules.
 */
export function cacheFolder(folder: string): string | undefined {
  if (process.versions.pnp) return undefined;
  const isProject = ['package.json', 'node_modules'].some((name) =>
    fs.existsSync(path.join(folder, name)),
  );
  if (isProject) return path.join(folder, 'node_modules/.cache/after-do');
  return path.dirname(folder) === folder ? undefined : cacheFolder(path.dirname(folder));
}
