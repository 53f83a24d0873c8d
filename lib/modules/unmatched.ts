// Warns at exit of the patterns and names that have matched nothing.
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
import type { Follower, Member } from '../targets/group';
import { describeSelector } from '../targets/selector';
import { suggestion } from '../core/errors/suggestion';
import { quote } from '../core/errors/naming';
import type { Selection } from '../loader/selection';
import { ModuleGroup } from './module-group';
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

/** Returns the way to call it off. */
function atExit(check: () => void): () => void {
  if (!isMainThread) return () => {};
  if (checks.size === 0) process.on('exit', checkAll);
  checks.add(check);
  return () => void checks.delete(check);
}

export class WatchedGroup extends ModuleGroup {
  readonly title: string;
  private readonly flags: Map<string, Uint8Array>;
  /** Some file of it runs without hooks, which has been said and may be why a name is missing. */
  private isIncomplete = false;
  private readonly updates = new Set<() => void>();

  constructor(selection: Selection) {
    super(selection);
    const { patterns, cwd } = selection.given;
    this.title = `modules(${patterns.map(quote).join(', ')})`;
    this.flags = new Map(
      selection.inclusions.map((one) => [one, sharedFlag(`${this.title} ${one}`)]),
    );
    for (const file of this.files()) this.matched(selection.patternsFor(file.path));
    atExit(() => {
      for (const [pattern, [isMatched]] of this.flags) {
        if (isMatched) continue;
        warn(
          `${quote(pattern)} in ${this.title} matched no file that this process loaded. A pattern is a package's name or a glob from ${cwd}, and it must fit the file that runs, such as dist/… after a build.`,
        );
      }
    });
  }

  override matched(patterns: readonly string[]): void {
    for (const pattern of patterns) this.flags.get(pattern)![0] = 1;
  }

  override miss(file: string, reason: string): void {
    this.isIncomplete = true;
    super.miss(file, reason);
  }

  override take(member: Member): void {
    super.take(member);
    for (const update of this.updates) update();
  }

  override follow(follower: Follower): () => void {
    const stop = super.follow(follower);
    const flagOf = (selector: unknown): Uint8Array =>
      sharedFlag(`${this.title} ${String(selector)}`);
    const waiting = new Map([...follower.unmatched].map((one) => [one, flagOf(one)]));
    const update = (): void => {
      for (const [selector, flag] of waiting) if (!follower.unmatched.has(selector)) flag[0] = 1;
    };
    this.updates.add(update);
    const callOff = atExit(() => {
      for (const [selector, [isMatched]] of waiting) if (!isMatched) this.warnOfName(selector);
    });
    return () => {
      stop();
      callOff();
      this.updates.delete(update);
    };
  }

  private warnOfName(selector: unknown): void {
    const hasFiles = [...this.flags.values()].some(([isMatched]) => isMatched);
    if (!hasFiles || this.isIncomplete) return;
    const names = this.members().map(({ name }) => name);
    warn(
      `Nothing in ${this.title} matched ${describeSelector(selector)}.${suggestion(selector, names)} Only top-level functions, and the members of classes and exported objects, can be selected.`,
    );
  }
}
