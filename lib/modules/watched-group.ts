// What `modules()` gives: a group that tells its registrations of every call that they may miss.
import { refusal } from '../core/errors/errors';
import { quote } from '../core/errors/naming';
import { suggestion } from '../core/errors/suggestion';
import type { Selection } from '../loader/selection';
import type { Follower } from '../targets/group';
import { describeSelector } from '../targets/selector';
import { Gaps } from './gaps';
import type { LoadedFile } from './loaded-file';
import { sweepSoon } from './missed-files';
import { ModuleGroup } from './module-group';
import type { ModuleMember } from './references';
import { atExit, UnmatchedPatterns, UnmatchedSelectors } from './unmatched';
import { warn } from './warnings';

interface Watch {
  readonly gaps: Gaps;
  readonly unmatched: UnmatchedSelectors;
}

export class WatchedGroup extends ModuleGroup {
  readonly title: string;
  readonly patterns: UnmatchedPatterns;
  /** Why no file of it can be hooked in this process, if none can. */
  obstacle: string | undefined = undefined;
  /** A selected file runs without hooks. That has been reported, and may explain an unmatched name. */
  private isIncomplete = false;
  private readonly watches = new Set<Watch>();

  constructor(selection: Selection) {
    super(selection);
    this.title = `modules(${selection.given.patterns.map(quote).join(', ')})`;
    this.patterns = new UnmatchedPatterns(selection, this.title);
    for (const file of this.files()) this.patterns.matched(file.path);
  }

  override started(file: LoadedFile): void {
    this.patterns.matched(file.path);
    for (const { gaps } of this.watches) gaps.checkUnreachable(file);
  }

  override found(member: ModuleMember, file: LoadedFile): void {
    super.found(member, file);
    for (const { gaps, unmatched } of this.watches) {
      unmatched.update();
      gaps.checkMember(member, file);
    }
  }

  override ended(file: LoadedFile): void {
    for (const { gaps } of this.watches) gaps.checkUnfound(file);
  }

  override missed(file: string, reason: string, isDoubt: boolean): void {
    this.patterns.matched(file);
    this.isIncomplete = true;
    super.missed(file, reason, isDoubt);
  }

  override follow(follower: Follower): () => void {
    if (this.obstacle) {
      follower.skip(this.title, refusal(this.title, this.obstacle));
      return () => {};
    }
    const stop = super.follow(follower);
    const gaps = new Gaps(follower);
    try {
      this.checkLoadedFiles(gaps);
    } catch (error) {
      stop();
      throw error;
    }
    const watch = { gaps, unmatched: new UnmatchedSelectors(follower, this.title) };
    this.watches.add(watch);
    if (follower.isGuard) sweepSoon();
    const callOff = atExit(() => this.warnOfNames(watch, follower.isGuard));
    return () => {
      stop();
      callOff();
      this.watches.delete(watch);
    };
  }

  private checkLoadedFiles(gaps: Gaps): void {
    const files = this.files();
    for (const file of files) {
      for (const member of file.members) gaps.checkMember(member, file);
      gaps.checkUnreachable(file);
      if (file.hasEnded) gaps.checkUnfound(file);
    }
    gaps.checkCopies(files);
  }

  private warnOfNames({ gaps, unmatched }: Watch, isGuard: boolean): void {
    if (!this.patterns.hasFiles || this.isIncomplete) return;
    for (const selector of unmatched.list()) {
      const cause = gaps.explained.get(selector);
      if (cause && isGuard) continue; // `Gaps` has already warned the guard.
      const names = this.members().map(({ name }) => name);
      const advice = cause
        ? ` ${cause}`
        : `${suggestion(selector, names)} Only top-level functions, and the members of classes and exported objects, can be selected.`;
      warn(`Nothing in ${this.title} matched ${describeSelector(selector)}.${advice}`);
    }
  }
}
