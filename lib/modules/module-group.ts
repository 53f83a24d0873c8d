// The files that have been rewritten, and the targets that stand for them.
import path from 'node:path';
import { refusal } from '../core/errors/errors';
import { hasMethod } from '../core/members/method-names';
import type { Handle } from '../core/registration/handle';
import type { Listener } from '../loader/install';
import type { Selection } from '../loader/selection';
import { type Follower, GROUP, type Group, type Member } from '../targets/group';
import { LoadedFile } from './loaded-file';
import { warn } from './warnings';

/** A file that is loaded anew takes the place of its earlier self. */
const files = new Map<string, LoadedFile>();
/** Those that run as they were, each with the reason. */
const untouched = new Map<string, string>();
const groups: ModuleGroup[] = [];

export const isRewritten = (file: string): boolean => files.has(file);

export class ModuleGroup implements Group {
  readonly [GROUP] = true;
  readonly anchors = [this];
  readonly handles = new Set<Handle>();
  private readonly followers = new Set<Follower>();

  constructor(readonly selection: Selection) {
    groups.push(this);
  }

  members(): Member[] {
    // The program may have deleted a property since.
    const isThere = ({ holder, key, check }: Member): boolean => !!check || hasMethod(holder, key);
    return this.files().flatMap(({ members }) => members.filter(isThere));
  }

  follow(follower: Follower): () => void {
    for (const [file, reason] of untouched) {
      if (this.selection.has(file)) this.skip(follower, file, reason);
    }
    this.followers.add(follower);
    try {
      for (const file of this.files()) file.examineAll();
    } catch (error) {
      this.followers.delete(follower);
      throw error;
    }
    return () => void this.followers.delete(follower);
  }

  /** Told of each file that it stands for, with the patterns that take it in. */
  matched(_patterns: readonly string[]): void {}

  take(member: Member): void {
    for (const follower of this.followers) follower.take(member);
  }

  miss(file: string, reason: string): void {
    for (const follower of this.followers) this.skip(follower, file, reason);
  }

  protected files(): LoadedFile[] {
    return [...files.values()].filter((file) => this.selection.has(file.path));
  }

  private skip(follower: Follower, file: string, reason: string): void {
    const label = path.relative(this.selection.given.cwd, file);
    follower.skip(label, refusal(label, reason));
  }
}

function groupsWith(file: string): ModuleGroup[] {
  return groups.filter((group) => {
    const patterns = group.selection.patternsFor(file);
    group.matched(patterns);
    return patterns.length > 0;
  });
}

/** Notes a file whose functions are out of reach. */
export function leaveUntouched(file: string, reason: string): void {
  untouched.set(file, reason);
  for (const group of groupsWith(file)) group.miss(file, reason);
}

export const isUntouched = (file: string): boolean => untouched.has(file);

export const listener: Listener = {
  started(manifest) {
    let known = groups.length;
    let interested = groupsWith(manifest.file);
    const file = new LoadedFile(manifest, (member) => {
      if (known < groups.length) [known, interested] = [groups.length, groupsWith(file.path)];
      for (const group of interested) group.take(member);
    });
    files.set(file.path, file);
    untouched.delete(file.path);
    return file.start();
  },

  unparsed(file, problem) {
    const reason = `it can't be parsed (${problem}). Compile it to JavaScript as it loads, or leave it out with a '!' pattern`;
    if (!isUntouched(file)) warn(`${path.relative('', file)} runs without hooks: ${reason}.`);
    leaveUntouched(file, reason);
  },
};
