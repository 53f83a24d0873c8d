// A function of a module, with all the variables and properties that hold it. One of them is patched,
// and the others follow. That one rule covers aliases, barrels and a bundler's getters.
import { refusal } from '../core/errors/errors';
import { type Callable, hasOwn, type Key, ownKeys } from '../core/platform/intrinsics';
import { mirrorProperty, peek } from '../core/platform/properties';
import { nextOrder } from '../core/registration/registration';
import { findHooks } from '../hooks/lookup';
import type { Place } from '../loader/manifest';
import { layerOf, unwrapped } from '../patch/layer';
import type { Slot } from '../patch/slot';
import type { Member } from '../targets/group';

export interface Naming {
  /** The start of a label: `Cart#`, `Cart.` or `orders.`. */
  readonly prefix: string;
  readonly kind: Member['kind'];
}

function refusing(label: string, reason: string): () => never {
  return () => {
    throw refusal(label, reason);
  };
}

/** So that a hook or guard which names a constructor function does not fail in silence. */
export function constructorMember(name: string, { prefix, kind }: Naming): Member {
  const label = prefix + name;
  const check = refusing(
    label,
    'it is used as a class, and so is never replaced. Hook its methods',
  );
  return { name, label, kind, holder: {}, key: name, isByNameOnly: true, check };
}

const known = new WeakMap<Callable, Held>();

export class Held {
  /** The one that is patched. It is set when a file claims the function. */
  home: Slot | undefined = undefined;
  /** Why a function that is at home in a variable can't be replaced there. */
  obstacle: string | undefined = undefined;
  /** What it has been announced as. */
  private readonly names = new Set<Key>();
  /** Weak, since an importer may be loaded anew many times. */
  private places: WeakRef<Place>[] = [];
  private readonly added = new WeakSet<Place>();

  private constructor(private readonly original: Callable) {}

  static of(fn: Callable): Held {
    const original = unwrapped(fn);
    if (!known.has(original)) known.set(original, new Held(original));
    return known.get(original)!;
  }

  /** The caller keeps the place alive. */
  add(place: Place): void {
    if (!this.added.has(place)) this.places.push(new WeakRef(place));
    this.added.add(place);
    this.update([place]);
  }

  /** `undefined` if no file has claimed it, or it has had that name already. */
  memberAs(name: Key, { prefix, kind }: Naming): Member | undefined {
    const label = prefix + String(name);
    const { names, home, obstacle } = this;
    // A barrel adds nothing, while a second class does.
    if (!home || names.size === names.add(kind === 'function' ? name : label).size)
      return undefined;
    const isByNameOnly = name === 'default' && names.size > 1;
    const check = obstacle === undefined ? undefined : refusing(label, obstacle);
    const { holder, key } = home;
    return { name, label, kind, holder, key, isByNameOnly, check, changed: this.spread };
  }

  /** Where the module has put it in place of a hooked function, as a decorator does, the hooks go on top. */
  settleAt(home: Slot): void {
    this.home = home;
    const hooks = findHooks(home);
    if (hooks?.callbacks.length && hooks.patch.isCovered) hooks.patch.install(nextOrder());
  }

  /** To be called when the function at home has changed. */
  private readonly spread = (): void => {
    this.places = this.places.filter((ref) => ref.deref());
    this.update(this.places.map((ref) => ref.deref()!));
  };

  /** Gives each place what is at home, unless the program has put something else in either. */
  private update(places: readonly Place[]): void {
    const { home, original } = this;
    const current = home && (peek(home.holder, home.key) as Callable);
    if (!current || unwrapped(current) !== original) return;
    const patch = findHooks(home)?.patch;
    for (const place of places) {
      const value = place.get();
      const isOurs = value === original || (patch !== undefined && layerOf(value)?.patch === patch);
      if (isOurs && value !== current) place.set?.(current);
    }
    // Node takes named exports from own properties, and a function may have given itself some.
    for (const key of ownKeys(original)) {
      if (!hasOwn(current, key) && key !== 'arguments' && key !== 'caller') {
        mirrorProperty(original, current, key);
      }
    }
  }
}
