// Tells one registration of the calls that may get past it, in files that were rewritten.
import { refusal } from '../core/errors/errors';
import { quote } from '../core/errors/naming';
import type { Located, NamedFunction } from '../rewrite/manifest';
import type { Follower } from '../targets/group';
import { selects } from '../targets/selector';
import { copiesOf } from './copies';
import type { LoadedFile } from './loaded-file';
import { fileLabel, placeIn } from './names';
import { fingerprintOf } from './ownership';
import { type ModuleMember, USED_AS_CLASS } from './references';
import { warn } from './warnings';

const NESTED =
  'it is made inside another function, or for each instance, where modules() does not reach. Hook the object that holds it once that exists, such as what the factory returns';
const PRIVATE =
  'no top-level variable, class or exported object held it when its file had run. Export the object that holds it, or hook that object itself';
const HELPER =
  "it has the name and the text of a compiler's helper. If it is yours, export it or give it another name";
const STUCK =
  'a frozen object or a read-only property or variable already holds the original. Add the hook before the file loads';

const aliasedAt = (place: string): string =>
  `the code around it at ${place} has its own name for it, and calls through that name are not seen. Move it to the top level of its file`;
const copiedAt = (place: string): string =>
  `${place} may have copied it before the guard was added, by an import, a destructuring, a bind or a call. Add the guard before the file loads, as in a preload`;

const copiedEarlyAt = (place: string): string =>
  `${place} may have copied it before its class was within reach. Declare the class at the top level of its file`;

const unsafe = new WeakMap<LoadedFile, Map<number, NamedFunction>>();

/** The functions of a file that may be called by a name that can't be changed, by their fingerprints. */
function aliasedIn(file: LoadedFile): Map<number, NamedFunction> {
  if (!unsafe.has(file)) {
    const aliased = file.manifest.named.filter(([, , , reach]) => reach === 'aliased');
    unsafe.set(file, new Map(aliased.map((one) => [one[2], one])));
  }
  return unsafe.get(file)!;
}

export class Gaps {
  /** Why a name that the registration gave is out of reach somewhere. */
  readonly explained = new Map<unknown, string>();
  private readonly names: ReadonlySet<unknown>;
  private readonly told = new Set<string>();

  constructor(private readonly follower: Follower) {
    this.names = new Set(follower.selectors);
  }

  /** For a file that is about to run. */
  checkUnreachable(file: LoadedFile): void {
    for (const named of file.manifest.named) {
      if (named[3] === 'repeated') this.outOfReach(file, named, NESTED);
    }
    for (const helper of file.manifest.helpers) this.outOfReach(file, helper, HELPER);
  }

  /** For a file that has run. */
  checkUnfound(file: LoadedFile): void {
    this.checkLateMembers(file);
    const wanted = file.manifest.named.filter(([name]) => this.concerns(file, name));
    if (wanted.length === 0) return;
    // A function that a decorator has replaced is still reached, through the member of its name.
    const written = new Set(file.manifest.named.map(([, , fingerprint]) => fingerprint));
    const found = new Set<unknown>();
    for (const { name, references } of file.members) {
      const fingerprint = references && fingerprintOf(references.original);
      found.add(fingerprint !== undefined && written.has(fingerprint) ? fingerprint : name);
    }
    for (const named of wanted) {
      const [name, , fingerprint, reach] = named;
      if (reach === 'repeated' || found.has(fingerprint) || found.has(name)) continue;
      this.outOfReach(file, named, PRIVATE);
    }
  }

  /** For a member that has been offered to the registration. */
  checkMember(member: ModuleMember, file: LoadedFile): void {
    const { references, label } = member;
    if (!references) return this.checkConstructor(member);
    const aliased = aliasedIn(file);
    const named = aliased.size > 0 && aliased.get(fingerprintOf(references.original));
    const isStuck = references.hasStuckReference;
    if ((!named && !isStuck) || !this.isSelected(member)) return;
    if (isStuck) this.follower.skip(label, refusal(label, STUCK));
    if (named) this.doubt(label, aliasedAt(placeIn(file.path, named[1])));
  }

  /** For the members that were there before a guard was. */
  checkCopies(files: readonly LoadedFile[]): void {
    if (!this.follower.isGuard) return;
    for (const [{ label }, place] of copiesOf(files, (member) => this.isSelected(member))) {
      this.doubt(label, copiedAt(place));
    }
  }

  private isSelected(member: ModuleMember): boolean {
    return this.follower.selectors.some((selector) => selects(selector, member));
  }

  /** Only its name selects a constructor function, but a guard lists one that its pattern fits. */
  private checkConstructor(member: ModuleMember): void {
    if (!this.follower.isGuard || !this.isSelected({ ...member, isByNameOnly: false })) return;
    this.follower.skip(member.label, refusal(member.label, USED_AS_CLASS), true);
  }

  private checkLateMembers({ lateMembers, manifest, path }: LoadedFile): void {
    for (const { member, isShadowed } of lateMembers) {
      const copy = manifest.copies.find(([name]) => name === member.name);
      if (!(copy || isShadowed) || !this.isSelected(member)) continue;
      this.doubt(member.label, copiedEarlyAt(copy ? placeIn(path, copy[1]) : 'its constructor'));
    }
  }

  /** Whether a function that is no member has a name that was given, or one that a guard's pattern fits. */
  private concerns(file: LoadedFile, name: string): boolean {
    if (this.names.has(name)) return true;
    const { isGuard, selectors } = this.follower;
    if (!isGuard) return false;
    const candidate = { name, label: `${fileLabel(file.path)}.${name}`, kind: 'function' } as const;
    return selectors.some((selector) => selects(selector, candidate));
  }

  private outOfReach(
    file: LoadedFile,
    [name, place]: Located | NamedFunction,
    reason: string,
  ): void {
    if (!this.concerns(file, name)) return;
    const label = `${quote(name)} at ${placeIn(file.path, place)}`;
    // A pattern fits many inner functions by chance, which are worth no warning.
    if (!this.names.has(name)) return this.follower.skip(label, refusal(label, reason), true);
    this.explained.set(name, refusal(label, reason).message);
    this.doubt(label, reason);
  }

  /** Lists it as skipped. A guard warns as well, but does not throw, as the calls may never come. */
  private doubt(label: string, reason: string): void {
    if (this.told.has(label)) return;
    this.told.add(label);
    this.follower.skip(label, refusal(label, reason), true);
    if (this.follower.isGuard) warn(`Calls of ${label} may get past its guard: ${reason}.`);
  }
}
