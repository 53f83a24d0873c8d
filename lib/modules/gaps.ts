// Tells one registration of the calls that may get past it, in files that were rewritten.
import { refusal } from '../core/errors/errors';
import { quote } from '../core/errors/naming';
import type { Located, NamedFunction } from '../rewrite/manifest';
import type { Follower } from '../targets/group';
import { selects } from '../targets/selector';
import { copiesOf } from './copies';
import type { Exposed } from './exposed';
import type { LoadedFile } from './loaded-file';
import { fileLabel, placeIn } from './names';
import { fingerprintOf, isCallableObject } from './ownership';
import { FunctionReferences, type ModuleMember, USED_AS_CLASS } from './references';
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

const BEHIND_GETTER =
  "a getter exports it from a variable that can't be replaced, as inside a bundler's wrapper. Hook its callers, or run the files that the bundle was built from";
const CALLABLE_OBJECT =
  'it has many methods or a prototype of its own, and so counts as an object, which is never replaced. Export a function that calls it, and hook that';

function whyNoMember({ fn, route, isBehindGetter, isWritten }: Exposed): string {
  if (isBehindGetter) return BEHIND_GETTER;
  if (!isWritten && isCallableObject(fn)) return CALLABLE_OBJECT;
  return `it is exported as ${route}, where modules() does not look for functions of that name. Export it by that name from the top level, or hook the object that holds it`;
}

const unsafe = new WeakMap<LoadedFile, Map<number, NamedFunction>>();

/** By fingerprint, the file's functions that may be called through a variable which we can't reassign. */
function aliasedIn(file: LoadedFile): Map<number, NamedFunction> {
  if (!unsafe.has(file)) {
    const aliased = file.manifest.named.filter(([, , , reach]) => reach === 'aliased');
    unsafe.set(file, new Map(aliased.map((one) => [one[2], one])));
  }
  return unsafe.get(file)!;
}

export class Gaps {
  /** For a name that the registration selects, why a function of that name can't be hooked. */
  readonly explained = new Map<unknown, string>();
  private readonly names: ReadonlySet<unknown>;
  private readonly told = new Set<string>();
  private readonly listed = new Set<string>();

  constructor(private readonly follower: Follower) {
    this.names = new Set(follower.selectors);
  }

  /**
   * Before a file runs, reports what its text shows to be unhookable: inner functions and compiler helpers.
   */
  checkUnreachable(file: LoadedFile): void {
    for (const named of file.manifest.named) {
      if (named[3] === 'repeated') this.outOfReach(file, named, NESTED);
    }
    for (const helper of file.manifest.helpers) this.outOfReach(file, helper, HELPER);
  }

  /** After a file has run, reports the selected functions that did not become members. */
  checkUnfound(file: LoadedFile): void {
    this.checkLateMembers(file);
    const wanted = file.manifest.named.filter(([name]) => this.concerns(file, name));
    if (wanted.length === 0 && !this.follower.isGuard) return;
    const exposed = file.exposed();
    const reachable = new Set(exposed.map(({ fn }) => fingerprintOf(fn)));
    for (const named of wanted) {
      if (reachable.has(named[4]!)) this.outOfReach(file, named, NESTED, true);
    }
    const found = new Set<unknown>(this.checkExposed(file, exposed));
    const exported = file.exportedNames();
    // A function that a decorator has replaced is still reached, through the member of its name.
    const written = new Set(file.manifest.named.map(([, , fingerprint]) => fingerprint));
    for (const { name, references } of file.members) {
      const fingerprint = references && fingerprintOf(references.original);
      found.add(fingerprint !== undefined && written.has(fingerprint) ? fingerprint : name);
    }
    for (const named of wanted) {
      const [name, , fingerprint, reach] = named;
      if (reach === 'repeated' || found.has(fingerprint) || found.has(name)) continue;
      if (reach !== 'getter' || !exported.has(name)) this.outOfReach(file, named, PRIVATE);
    }
  }

  /** Reports a selected member whose calls may bypass the hook, through an alias or a read-only reference. */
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

  /** Warns a new guard of members that may have been copied before the guard was added. */
  checkCopies(files: readonly LoadedFile[]): void {
    if (!this.follower.isGuard) return;
    for (const [{ label }, place] of copiesOf(files, (member) => this.isSelected(member))) {
      this.doubt(label, copiedAt(place));
    }
  }

  private isSelected(member: ModuleMember): boolean {
    return this.follower.selectors.some((selector) => selects(selector, member));
  }

  /**
   * Reports functions that the exports lead to under a name that no member has. Returns their fingerprints.
   */
  private checkExposed(file: LoadedFile, exposed: readonly Exposed[]): number[] {
    const fitting = exposed.filter(({ name }) => name !== undefined && this.concerns(file, name));
    const members = new Map<unknown, ModuleMember[]>();
    for (const member of fitting.length > 0 ? file.members : []) {
      for (const key of [member.name, member.references?.original]) {
        if (!members.has(key)) members.set(key, []);
        members.get(key)!.push(member);
      }
    }
    return fitting.flatMap((one) => {
      const { fn, name = '' } = one;
      const namesakes = members.get(name) ?? [];
      if (one.isClass) {
        // A constructor with a lower-case name is probably also called without `new`.
        const member = /^[a-z]/.test(name) && namesakes.find(({ references }) => !references);
        if (member && !this.names.has(name)) this.doubt(member.label, USED_AS_CLASS);
        return [];
      }
      const { owner = file } = FunctionReferences.of(fn);
      // A call's result with a member's name, such as `send.bind(api)`, is assumed to call that member.
      if (owner !== file || (!one.isWritten && namesakes.length > 0)) return [];
      const isOffered = (member: ModuleMember): boolean =>
        member.name === name || this.isSelected(member);
      if (members.get(fn)?.some(isOffered)) return [];
      const fingerprint = fingerprintOf(fn);
      const alike = file.manifest.named.filter((named) => named[2] === fingerprint);
      const place = (alike.find(([own]) => own === name) ?? alike[0])?.[1];
      this.outOfReach(file, [name, place ?? file.path], whyNoMember(one), true);
      return [fingerprint];
    });
  }

  /** Patterns never select a constructor function, but a guard lists one that matches as skipped. */
  private checkConstructor(member: ModuleMember): void {
    if (!this.follower.isGuard || !this.isSelected({ ...member, isByNameOnly: false })) return;
    this.list(member.label, USED_AS_CLASS);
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
    isExposed = false,
  ): void {
    if (!this.concerns(file, name)) return;
    const label = `${quote(name)} at ${placeIn(file.path, place)}`;
    // A pattern fits many inner functions by chance, which are worth no warning unless the exports lead to them.
    if (!this.names.has(name) && !isExposed) return this.list(label, reason);
    this.explained.set(name, refusal(label, reason).message);
    this.doubt(label, reason);
  }

  private list(label: string, reason: string): void {
    if (!this.listed.has(label)) this.follower.skip(label, refusal(label, reason), true);
    this.listed.add(label);
  }

  /** Lists the function as skipped. A guard also warns, but does not throw, as the calls may never happen. */
  private doubt(label: string, reason: string): void {
    if (this.told.has(label)) return;
    this.told.add(label);
    this.list(label, reason);
    if (this.follower.isGuard) warn(`Calls of ${label} may get past its guard: ${reason}.`);
  }
}
