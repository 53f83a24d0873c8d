// Which files some patterns stand for.
import path from 'node:path';
import { exists, realPath } from './builtins';
import { everythingUnder, type Glob, ignoresCase, readGlob } from './glob';
import { type Link, linksUnder } from './links';
import { findPackage, packageNamesOf } from './packages';

/** A selection as it is sent to another thread or process. */
export interface Patterns {
  readonly patterns: readonly string[];
  readonly cwd: string;
  /** A file also matches by a path that leads to it through a link under the pattern's folder. */
  readonly followsLinks?: boolean;
}

type Test = (file: string) => boolean;

const PACKAGE_NAME = /^(?:@[\w.~-]+\/)?[\w~-][\w.~-]*$/;
const NODE_MODULES = /(?:^|\/)node_modules\//;
const OWN_FOLDER = path.dirname(__dirname) + path.sep;

export const isOwnFile = (file: string): boolean => file.startsWith(OWN_FOLDER);

export const isCode = (file: string): boolean => /^(?:\.[cm]?[jt]sx?)?$/.test(path.extname(file));

function normalized(file: string): string {
  const name = file.replaceAll(path.sep, '/');
  return ignoresCase() ? name.toLowerCase() : name;
}

/** What follows `base` in the path, which is empty for `base` itself. Both are normalized. */
function restAfter(base: string, file: string): string | undefined {
  if (file === base) return '';
  const prefix = base.endsWith('/') ? base : `${base}/`;
  return file.startsWith(prefix) ? file.slice(prefix.length) : undefined;
}

function globTest(glob: Glob, entersPackages: boolean, { cwd, followsLinks }: Patterns): Test {
  const real = realPath(glob.base);
  const bases = [...new Set([glob.base, real].map(normalized))];
  const fits = (rest: string | undefined): boolean =>
    rest !== undefined && (entersPackages || !NODE_MODULES.test(rest)) && glob.matches(rest);
  let links: Link[] | undefined;
  return (given) => {
    const file = normalized(given);
    if (bases.some((base) => fits(restAfter(base, file)))) return true;
    // Searching a whole project for links is slow, so a file in node_modules does not trigger that search.
    if (!followsLinks || (glob.base === cwd && NODE_MODULES.test(file))) return false;
    links ??= linksUnder(real, glob.depth, entersPackages && !NODE_MODULES.test(`${real}/x`));
    return links.some((link) => {
      const rest = restAfter(normalized(link.target), file);
      return rest !== undefined && fits(path.posix.join(link.path, rest));
    });
  };
}

function pathTest(pattern: string, given: Patterns, isExclusion: boolean): Test {
  const glob = readGlob(pattern, given.cwd);
  if (!isExclusion || !pattern.startsWith('**/')) {
    return globTest(glob, isExclusion || pattern.includes('node_modules'), given);
  }
  // An exclusion that starts with `**/` also applies to packages above the working directory.
  return (file) =>
    glob.matches(normalized(path.relative(given.cwd, file)).replace(/^(?:\.\.\/)+/, ''));
}

/**
 * A bare name matches a package, by its folder in node_modules or its package.json, or else a local folder.
 */
function nameTest(name: string, given: Patterns, isExclusion: boolean): Test {
  const installed = findPackage(name, given.cwd);
  const local = path.resolve(given.cwd, name);
  const isLocal = !installed && exists(local);
  const nearest = globTest(everythingUnder(installed ?? local), isExclusion && !installed, {
    ...given,
    followsLinks: given.followsLinks && isLocal,
  });
  return (file) => {
    const slashed = file.replaceAll(path.sep, '/');
    const at = slashed.lastIndexOf('/node_modules/');
    if (at !== -1 && slashed.startsWith(`/node_modules/${name}/`, at)) return true;
    // If project `app` has a folder `app`, the name means that folder and not the whole project.
    const goesByName = !isLocal || at !== -1;
    return nearest(file) || (goesByName && packageNamesOf(path.dirname(file)).includes(name));
  };
}

function testFor(pattern: string, given: Patterns, isExclusion: boolean): Test {
  return (PACKAGE_NAME.test(pattern) ? nameTest : pathTest)(pattern, given, isExclusion);
}

export class Selection {
  private readonly included = new Map<string, Test>();
  private readonly excluded: Test[] = [];
  private readonly known = new Map<string, readonly string[]>();

  constructor(readonly given: Patterns) {
    for (const pattern of given.patterns) {
      if (pattern.startsWith('!')) this.excluded.push(testFor(pattern.slice(1), given, true));
      else this.included.set(pattern, testFor(pattern, given, false));
    }
  }

  /** The patterns that are not exclusions. */
  get inclusions(): string[] {
    return [...this.included.keys()];
  }

  /** The inclusions whose fixed part names nothing on disk. A package may still turn up inside another. */
  get dangling(): string[] {
    return this.inclusions.filter(
      (pattern) => !PACKAGE_NAME.test(pattern) && !exists(readGlob(pattern, this.given.cwd).base),
    );
  }

  /** The patterns that take a file in. */
  patternsFor(file: string): readonly string[] {
    if (!this.known.has(file)) this.known.set(file, isOwnFile(file) ? [] : this.match(file));
    return this.known.get(file)!;
  }

  has(file: string): boolean {
    return this.patternsFor(file).length > 0;
  }

  private match(file: string): string[] {
    const patterns = this.inclusions.filter((pattern) => this.included.get(pattern)!(file));
    return patterns.length > 0 && this.excluded.some((test) => test(file)) ? [] : patterns;
  }
}
