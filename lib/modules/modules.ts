// `modules()`: checks its patterns, and starts the loader for them.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { locateCaller } from '../core/errors/location';
import { quote, typeName } from '../core/errors/naming';
import { missingPermission, rewriteSelected } from '../loader';
import { exists } from '../loader/builtins';
import { isHooksThread } from '../loader/es-modules';
import { versionProblem } from '../loader/node-version';
import { findPackage } from '../loader/packages';
import { Selection } from '../loader/selection';
import type { Client } from '../loader/types';
import { HOLDER } from '../targets/holder';
import type { Gives, HeldBy, Holder, HoldersIn, Many, Skipping, StandsFor } from '../targets/types';
import { ENTRY, exposeEntry, REWRITERS } from './files';
import { reportMissed, watchForMissedFiles } from './missed-files';
import { ModuleGroup } from './module-group';
import { warn } from './warnings';
import { WatchedGroup } from './watched-group';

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

function assertPatterns(patterns: readonly unknown[], cwd: string): asserts patterns is string[] {
  for (const pattern of patterns) {
    if (typeof pattern !== 'string' || /^!?$/.test(pattern)) {
      const found = typeof pattern === 'string' ? quote(pattern) : typeName(pattern);
      throw new TypeError(
        `modules takes globs and package names, one per argument, but got ${found}.`,
      );
    }
    if (isBuiltin(pattern) && !findPackage(pattern, cwd) && !exists(path.resolve(cwd, pattern))) {
      throw new TypeError(
        `${quote(pattern)} is built into Node, and has no files. Hook the module object itself, as in AfterDo.of(require(${quote(pattern)})).`,
      );
    }
  }
  if (patterns.some((pattern) => !(pattern as string).startsWith('!'))) return;
  throw new TypeError("modules needs a pattern that includes files, such as 'src/**' or 'pg'.");
}

function clientFor({ given: patterns }: Selection): Client {
  return {
    plan: { patterns, rewriter: [REWRITERS, 'bindings'], options: ENTRY, globals: [ENTRY] },
    expose: exposeEntry,
    missed: (file, reason) => reportMissed([file], reason),
  };
}

function obstacle(): string | undefined {
  const flag = missingPermission();
  return versionProblem() ?? (flag && `it needs a thread for ES modules. Start Node with ${flag}`);
}

function startGroup(selection: Selection, caller: string | undefined): ModuleGroup {
  if (!versionProblem() && isHooksThread()) return new ModuleGroup(selection);
  const group = new WatchedGroup(selection);
  group.obstacle = obstacle();
  if (group.obstacle) {
    warn(`${group.title} hooks nothing: ${group.obstacle}.`);
  } else {
    rewriteSelected(clientFor(selection), selection);
    watchForMissedFiles(selection, caller);
    group.patterns.watch();
  }
  return group;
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
    const selection = new Selection({ patterns, cwd, followsLinks: true });
    groups.set(key, startGroup(selection, locateCaller(modules)?.file));
  }
  return Object.defineProperty({}, HOLDER, { value: groups.get(key) }) as Modules<Exports>;
}
