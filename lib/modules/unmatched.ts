// Warns of the patterns and names that match nothing: at once where that is plain, and otherwise at exit.
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
import { quote } from '../core/errors/naming';
import { isSandboxed } from '../loader/builtins';
import { isUnderVitest } from '../loader/loaded-files';
import type { Selection } from '../loader/selection';
import type { Follower } from '../targets/group';
import { warn } from './warnings';

/** A flag that workers share, since they run the same preload and may be the only ones to load a file. */
function sharedFlag(name: string): Uint8Array {
  const key = `after-do: ${name}`;
  const flag = (getEnvironmentData(key) as Uint8Array) ?? new Uint8Array(new SharedArrayBuffer(1));
  setEnvironmentData(key, flag);
  return flag;
}

const checks = new Set<() => void>();
const checkAll = (): void => checks.forEach((check) => check());

/**
 * Runs `check` at exit, and returns a function that cancels it. Does nothing in a worker, or under Jest or
 * Vitest, where a test file is expected to load only a part of the project.
 */
export function atExit(check: () => void): () => void {
  if (!isMainThread || isSandboxed || isUnderVitest()) return () => {};
  if (checks.size === 0) process.on('exit', checkAll);
  checks.add(check);
  return () => void checks.delete(check);
}

export class UnmatchedPatterns {
  private readonly flags: Map<string, Uint8Array>;

  constructor(
    private readonly selection: Selection,
    private readonly title: string,
  ) {
    this.flags = new Map(selection.inclusions.map((one) => [one, sharedFlag(`${title} ${one}`)]));
  }

  get hasFiles(): boolean {
    return [...this.flags.values()].some(([isMatched]) => isMatched);
  }

  matched(file: string): void {
    for (const pattern of this.selection.patternsFor(file)) this.flags.get(pattern)![0] = 1;
  }

  watch(): void {
    const { dangling, given } = this.selection;
    const warnOf = (pattern: string, problem: string): void =>
      warn(
        `${quote(pattern)} in ${this.title} ${problem}. A pattern is a package's name or a glob from ${given.cwd}, and it must fit the file that runs, such as dist/… after a build.`,
      );
    for (const pattern of isMainThread ? dangling : []) {
      warnOf(pattern, 'can match no file, as the path that it starts with does not exist');
    }
    atExit(() => {
      for (const [pattern, [isMatched]] of this.flags) {
        if (isMatched || dangling.includes(pattern)) continue;
        warnOf(pattern, 'matched no file that this process loaded');
      }
    });
  }
}

/** The selectors of one registration that have matched nothing, in any thread. */
export class UnmatchedSelectors {
  private readonly flags: Map<unknown, Uint8Array>;

  constructor(
    private readonly follower: Follower,
    title: string,
  ) {
    const flagOf = (selector: unknown): Uint8Array => sharedFlag(`${title} ${String(selector)}`);
    this.flags = new Map([...follower.unmatched].map((one) => [one, flagOf(one)]));
  }

  /** Tells the other threads of what has matched here. */
  update(): void {
    for (const [selector, flag] of this.flags) {
      if (!this.follower.unmatched.has(selector)) flag[0] = 1;
    }
  }

  list(): unknown[] {
    this.update();
    return [...this.flags].filter(([, [isMatched]]) => !isMatched).map(([selector]) => selector);
  }
}
