import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { locateCaller } from '../core/errors/location';
import { quote, quoteAll, typeName } from '../core/errors/naming';
import { isHooksThread, rewriteSelected } from '../loader/install';
import { findPackage, Selection } from '../loader/selection';
import { HOLDER } from '../targets/holder';
import type { Gives, HeldBy, Holder, HoldersIn, Many, Skipping, StandsFor } from '../targets/types';
import { isRewritten, isUntouched, leaveUntouched, listener, ModuleGroup } from './module-group';
import { loadedFiles } from './too-early';
import { WatchedGroup } from './unmatched';
import { warn } from './warnings';

/**
 * What `modules` returns. `Exports` is the type of the module, or a union of several.
 *
 * @example
 * const cart: Modules<typeof import('./cart.js')> = modules('src/cart.js');
 */
export type Modules<Exports = unknown> = Gives<Skipping> &
  StandsFor<
    Many<
      unknown extends Exports
        ? HoldersIn<unknown>
        : Exports extends unknown
          ? Holder<Exports, unknown> | HeldBy<Exports>
          : never
    >
  >;

const TOO_EARLY =
  'it was loaded before modules() was called. Call that in a preload (node --require or --import), or before the file is first required or reached by import()';

function assertPatterns(patterns: readonly unknown[], cwd: string): asserts patterns is string[] {
  for (const pattern of patterns) {
    if (typeof pattern !== 'string' || /^!?$/.test(pattern)) {
      const found = typeof pattern === 'string' ? quote(pattern) : typeName(pattern);
      throw new TypeError(
        `modules takes globs and package names, one per argument, but got ${found}.`,
      );
    }
    if (isBuiltin(pattern) && !findPackage(pattern, cwd) && !fs.existsSync(pattern)) {
      throw new TypeError(
        `${quote(pattern)} is built into Node, and has no files. Hook the module object itself, as in AfterDo.of(require(${quote(pattern)})).`,
      );
    }
  }
  if (patterns.some((pattern) => !(pattern as string).startsWith('!'))) return;
  throw new TypeError("modules needs a pattern that includes files, such as 'src/**' or 'pg'.");
}

/** `caller` can't help having been loaded. */
function reportEarlyFiles(group: WatchedGroup, caller: string | undefined): void {
  const early = loadedFiles().filter(
    (file) => file !== caller && !isRewritten(file) && group.selection.has(file),
  );
  const news = early.filter((file) => !isUntouched(file)).map((file) => path.relative('', file));
  for (const file of early) leaveUntouched(file, TOO_EARLY);
  if (news.length === 0) return;
  const which = news.length === 1 ? news[0] : `Each of ${quoteAll(news)}`;
  warn(`${which} runs without hooks: ${TOO_EARLY}.`);
}

/** The same patterns are the same target, for `key` and `removeAllCallbacks`. */
const groups = new Map<string, ModuleGroup>();

/**
 * A target for the top-level functions, classes and exported objects of the files that match, whether
 * or not they are exported. Call it before they load.
 *
 * @example
 * trace(modules('src/services/**', '!src/services/health.js'));
 * hook(modules('pg'), 'query', { before: (call) => console.log(call.label, call.args[0]) });
 */
export function modules<Exports = unknown>(...patterns: string[]): Modules<Exports> {
  if (process.versions.bun ?? process.versions.deno) {
    throw new Error(
      "modules needs Node's own loader. Elsewhere, hook what is loaded with AfterDo.all.",
    );
  }
  const cwd = process.cwd();
  assertPatterns(patterns, cwd);
  const key = JSON.stringify([cwd, patterns]);
  if (!groups.has(key)) {
    const selection = new Selection({ patterns, cwd });
    const group = isHooksThread() ? new ModuleGroup(selection) : new WatchedGroup(selection);
    groups.set(key, group);
    if (group instanceof WatchedGroup) {
      rewriteSelected(selection, () => listener);
      reportEarlyFiles(group, locateCaller(modules)?.file);
    }
  }
  return Object.defineProperty({}, HOLDER, { value: groups.get(key) }) as Modules<Exports>;
}
