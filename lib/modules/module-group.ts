// The target that stands for the functions of some files.
import path from 'node:path';
import { refusal } from '../core/errors/errors';
import { hasMethod } from '../core/members/method-names';
import type { Handle } from '../core/registration/handle';
import type { Selection } from '../loader/selection';
import { type Follower, GROUP, type Group, type Member } from '../targets/group';
import { type FileObserver, observe, rewrittenFiles, untouched } from './files';
import type { LoadedFile } from './loaded-file';
import type { ModuleMember } from './references';

export class ModuleGroup implements Group, FileObserver {
  readonly [GROUP] = true;
  readonly anchors = [this];
  readonly handles = new Set<Handle>();
  protected readonly followers = new Set<Follower>();

  constructor(readonly selection: Selection) {
    observe(this);
  }

  members(): Member[] {
    // The program may have deleted a member's property since the member was found.
    const isThere = ({ holder, key, check }: Member): boolean => !!check || hasMethod(holder, key);
    return this.files().flatMap(({ members }) => members.filter(isThere));
  }

  follow(follower: Follower): () => void {
    this.followers.add(follower);
    try {
      this.catchUp(follower);
    } catch (error) {
      this.followers.delete(follower);
      throw error;
    }
    return () => void this.followers.delete(follower);
  }

  started(_file: LoadedFile): void {}

  found(member: ModuleMember, _file: LoadedFile): void {
    for (const follower of this.followers) follower.take(member);
  }

  ended(_file: LoadedFile): void {}

  missed(file: string, reason: string, isDoubt: boolean): void {
    for (const follower of this.followers) this.skipFile(follower, file, reason, isDoubt);
  }

  /** Tells a new follower of what has happened to files so far. */
  protected catchUp(follower: Follower): void {
    for (const [file, reason] of untouched) {
      if (this.selection.has(file)) this.skipFile(follower, file, reason, false);
    }
    for (const file of this.files()) file.examineAll();
  }

  protected files(): LoadedFile[] {
    return rewrittenFiles().filter((file) => this.selection.has(file.path));
  }

  private skipFile(follower: Follower, file: string, reason: string, isDoubt: boolean): void {
    const label = path.relative(this.selection.given.cwd, file);
    follower.skip(label, refusal(label, reason), isDoubt);
  }
}
