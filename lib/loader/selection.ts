// Which files some patterns stand for.
import fs from 'node:fs';
import path from 'node:path';

type Test = (file: string) => boolean;

const PACKAGE_NAME = /^(?:@[\w.~-]+\/)?[\w~-][\w.~-]*$/;
const MAY_BE_GLOB = /[*?[{(]/;
const NODE_MODULES = /(?:^|\/)node_modules\//;

const withSlashes = (file: string): string => file.replaceAll(path.sep, '/');

/** Node loads files under their real paths. */
function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    return file;
  }
}

/** The folder of a package as `folder` would find it. For a workspace, that is outside node_modules. */
export function findPackage(name: string, folder: string): string | undefined {
  const candidate = path.join(folder, 'node_modules', name);
  if (fs.existsSync(candidate)) return realPath(candidate);
  return path.dirname(folder) === folder ? undefined : findPackage(name, path.dirname(folder));
}

/** Tests the part of a path after `base`. */
function under(base: string, entersPackages: boolean, matches: Test = () => true): Test {
  const bases = [...new Set([base, realPath(base)])].map(withSlashes);
  return (file) =>
    bases.some((one) => {
      if (file === one) return matches('');
      const prefix = one.endsWith('/') ? one : `${one}/`;
      const rest = file.slice(prefix.length);
      return (
        file.startsWith(prefix) && (entersPackages || !NODE_MODULES.test(rest)) && matches(rest)
      );
    });
}

function globTest(pattern: string, cwd: string, isExclusion: boolean): Test {
  const entersPackages = isExclusion || pattern.includes('node_modules');
  // A name such as `[id].js` is no glob where there is such a file.
  const literal = path.resolve(cwd, pattern);
  if (!MAY_BE_GLOB.test(pattern) || fs.existsSync(literal)) return under(literal, entersPackages);
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { readGlob } = require('./glob') as typeof import('./glob');
  const { base, matches } = readGlob(pattern);
  // An exclusion for any folder also holds for packages above the working directory.
  if (isExclusion && pattern.startsWith('**/')) {
    return (file) => matches(withSlashes(path.relative(cwd, file)).replace(/^(?:\.\.\/)+/, ''));
  }
  return under(path.resolve(cwd, base), entersPackages, matches);
}

function testFor(pattern: string, cwd: string, isExclusion: boolean): Test {
  if (!PACKAGE_NAME.test(pattern)) return globTest(pattern, cwd, isExclusion);
  const folder = findPackage(pattern, cwd);
  const nearest = under(folder ?? path.resolve(cwd, pattern), isExclusion && !folder);
  return (file) => {
    const at = file.lastIndexOf('/node_modules/');
    return (at !== -1 && file.startsWith(`/node_modules/${pattern}/`, at)) || nearest(file);
  };
}

/** A selection as it is sent to another thread or process. */
export interface Patterns {
  readonly patterns: readonly string[];
  readonly cwd: string;
}

const OWN_FOLDER = path.dirname(__dirname) + path.sep;

export const isOwnFile = (file: string): boolean => file.startsWith(OWN_FOLDER);

export class Selection {
  private readonly included = new Map<string, Test>();
  private readonly excluded: Test[] = [];

  constructor(readonly given: Patterns) {
    for (const pattern of given.patterns) {
      if (pattern.startsWith('!')) this.excluded.push(testFor(pattern.slice(1), given.cwd, true));
      else this.included.set(pattern, testFor(pattern, given.cwd, false));
    }
  }

  /** The patterns that are not exclusions. */
  get inclusions(): string[] {
    return [...this.included.keys()];
  }

  /** The patterns that take a file in. */
  patternsFor(file: string): string[] {
    if (isOwnFile(file)) return [];
    const name = withSlashes(file);
    const patterns = this.inclusions.filter((pattern) => this.included.get(pattern)!(name));
    return patterns.length > 0 && this.excluded.some((test) => test(name)) ? [] : patterns;
  }

  has(file: string): boolean {
    return this.patternsFor(file).length > 0;
  }
}
