// A function of a module, with all the variables and properties that hold it. One of them is patched,
// and the others follow. That one rule covers aliases, barrels and a bundler's getters.
import { refusal } from '../core/errors/errors';
import { type Callable, hasOwn, type Key, ownKeys } from '../core/platform/intrinsics';
import { mirrorProperty, peek } from '../core/platform/properties';
import { nextOrder } from '../core/registration/registration';
import { findHooks } from '../hooks/lookup';
import type { Reference } from '../rewrite/manifest';
import { layerOf, unwrapped } from '../patch/layer';
import type { Slot } from '../patch/slot';
import type { Member } from '../targets/group';

/** A function of a module, under one name. */
export interface ModuleMember extends Member {
  /** Absent for a constructor, which is never replaced. */
  readonly references?: FunctionReferences;
}

export interface Naming {
  /** The start of a label: `Cart#`, `Cart.` or `orders.`. */
  readonly prefix: string;
  readonly kind: Member['kind'];
}

function refusalCheck(label: string, reason: string): () => never {
  return () => {
    throw refusal(label, reason);
  };
}

export const USED_AS_CLASS = 'it is used as a class, and so is never replaced. Hook its methods';

/** A member that refuses to be hooked, so that naming a constructor function does not fail silently. */
export function constructorMember(name: string, { prefix, kind }: Naming): Member {
  const label = prefix + name;
  const check = refusalCheck(label, USED_AS_CLASS);
  return { name, label, kind, holder: {}, key: name, isByNameOnly: true, check };
}

const known = new WeakMap<Callable, FunctionReferences>();

export class FunctionReferences {
  /** The slot that is patched. It is set when a file turns out to own the function. */
  home: Slot | undefined = undefined;
  /** Why the function can't be replaced in the variable that declares it. */
  obstacle: string | undefined = undefined;
  /** The file that owns the function. This field keeps the file alive for as long as the function lives. */
  owner: object | undefined = undefined;
  /** The names under which it has become a member. */
  private readonly names = new Set<Key>();
  /** Weak, since an importer may be loaded anew many times. */
  private references: WeakRef<Reference>[] = [];
  private readonly added = new WeakSet<Reference>();

  private constructor(readonly original: Callable) {}

  static of(fn: Callable): FunctionReferences {
    const original = unwrapped(fn);
    if (!known.has(original)) known.set(original, new FunctionReferences(original));
    return known.get(original)!;
  }

  /** The caller keeps the reference alive. */
  add(reference: Reference): void {
    if (!this.added.has(reference)) this.references.push(new WeakRef(reference));
    this.added.add(reference);
    this.update([reference]);
  }

  /** Returns `undefined` if no file owns the function, or it is already a member under this name. */
  memberAs(name: Key, { prefix, kind }: Naming): ModuleMember | undefined {
    const label = prefix + String(name);
    const { names, home, obstacle } = this;
    // A re-export under the same name is no new member, while the same method on a second class is.
    if (!home || names.size === names.add(kind === 'function' ? name : label).size)
      return undefined;
    const isByNameOnly = name === 'default' && names.size > 1;
    const check = obstacle === undefined ? undefined : refusalCheck(label, obstacle);
    const { holder, key } = home;
    return {
      name,
      label,
      kind,
      holder,
      key,
      isByNameOnly,
      check,
      changed: this.spread,
      references: this,
    };
  }

  /**
   * Makes `home` the slot to patch. If this function has overwritten a hooked one there, as a decorator's
   * result does, the hooks are reinstalled around it.
   */
  settleAt(home: Slot, owner: object): void {
    this.home = home;
    this.owner = owner;
    const hooks = findHooks(home);
    if (hooks?.callbacks.length && hooks.patch.isCovered) hooks.patch.install(nextOrder());
  }

  /** Whether it is hooked, and a reference that could not be changed still holds the original. */
  get hasStuckReference(): boolean {
    const { home, original } = this;
    if (!home || peek(home.holder, home.key) === original) return false;
    return this.references.some((ref) => ref.deref()?.get() === original);
  }

  /** To be called when the function at home has changed. */
  private readonly spread = (): void => {
    this.references = this.references.filter((ref) => ref.deref());
    this.update(this.references.map((ref) => ref.deref()!));
  };

  /** Copies the function in `home` to each reference, unless the program has overwritten either of them. */
  private update(references: readonly Reference[]): void {
    const { home, original } = this;
    const current = home && (peek(home.holder, home.key) as Callable);
    if (!current || unwrapped(current) !== original) return;
    const patch = findHooks(home)?.patch;
    for (const reference of references) {
      const value = reference.get();
      const isOurs = value === original || (patch !== undefined && layerOf(value)?.patch === patch);
      if (isOurs && value !== current) reference.set?.(current);
    }
    // Mirrors properties that the original has gained since: Node takes named exports from own properties.
    for (const key of ownKeys(original)) {
      if (!hasOwn(current, key) && key !== 'arguments' && key !== 'caller') {
        mirrorProperty(original, current, key);
      }
    }
  }
}
