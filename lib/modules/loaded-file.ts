// Finds the functions of one file while it runs.
import { types } from 'node:util';
import { ownValues } from '../core/members/method-names';
import { isClass, isDeclaredClass, isNative } from '../core/platform/functions';
import { type Callable, isObject, type Key, sourceText } from '../core/platform/intrinsics';
import { isClassPrototype, peek } from '../core/platform/properties';
import {
  ANONYMOUS,
  type Binding,
  fingerprint,
  type Manifest,
  MODULE_EXPORTS,
  type Notify,
  type Origin,
  type Place,
} from '../loader/manifest';
import { unwrapped } from '../patch/layer';
import type { Member } from '../targets/group';
import { constructorMember, Held, type Naming } from './held';
import { fileLabel, namesOf, restoreName } from './names';
import { classOf, isBare, isPlainObject, propertyPlace } from './values';

/** What the functions in one holder have in common. */
interface Owner extends Naming {
  /** They count as the file's own wherever they were written. */
  readonly ownsAll?: boolean;
  /** How many more levels of objects are entered. */
  readonly depth: number;
}

const AN_OBJECT = {};

/** The classes that some file has declared, with their names. */
const classes = new WeakMap<object, string>();

export class LoadedFile {
  readonly path: string;
  readonly members: Member[] = [];
  private readonly label: string;
  private readonly bindings: readonly Binding[];
  private readonly exports: Binding | undefined;
  private readonly keys: ReadonlyMap<Key, Origin>;
  private readonly fingerprints: ReadonlySet<number>;
  private readonly places = new WeakMap<object, Map<Key, Place>>();
  private hasEnded = false;

  constructor(
    manifest: Manifest,
    private readonly announce: (member: Member) => void,
  ) {
    this.path = manifest.file;
    this.label = fileLabel(manifest.file);
    this.bindings = manifest.bindings.map(readable);
    this.exports = this.bindings.find(({ name }) => name === MODULE_EXPORTS);
    this.keys = new Map(manifest.keys);
    this.fingerprints = new Set(manifest.fingerprints);
  }

  start(): Notify {
    for (const binding of this.bindings) if (binding.isHoisted) this.examine(binding);
    return (index, key) => {
      this.hasEnded ||= index === undefined;
      if (index === undefined) this.examineAll();
      else this.examine(this.bindings[index], key);
      return AN_OBJECT;
    };
  }

  /** Finds what was added in ways that gave no notice. */
  examineAll(): void {
    if (this.hasEnded) for (const binding of this.bindings) this.examine(binding);
  }

  private examine(binding: Binding, only?: string): void {
    const value = binding.get();
    if (!isObject(value) || types.isProxy(unwrapped(value))) return;
    const { exports } = this;
    const isExports = exports?.get() === value || binding.exportedAs.includes(MODULE_EXPORTS);
    const names = namesOf(binding, value);
    const name = isExports || names[0] === 'default' ? this.label : names[0];
    const depth = isExports ? 2 : 1;
    if (typeof value === 'function') {
      const fn = unwrapped(value as Callable);
      if (binding.name === ANONYMOUS) restoreName(fn);
      if (this.examineFunction(binding, fn, names, only)) {
        this.scan(fn, { prefix: `${name}.`, kind: 'function', depth: depth - 1 }, only);
      }
    } else if (isExports || binding.exportedAs.length > 0) {
      this.scanObject(value, name, binding.origin, depth, only);
    }
  }

  /** Returns whether the function's own properties are of interest. */
  private examineFunction(binding: Binding, fn: Callable, names: string[], only?: string): boolean {
    const { origin, isConstructor, exportedAs, handsOver } = binding;
    const isExported = exportedAs.length > 0 || binding === this.exports;
    const held = Held.of(fn);
    const owner = { prefix: `${this.label}.`, kind: 'function' } as const;
    const isWritten =
      origin === 'written' || ((isExported || origin === 'made') && this.isWrittenHere(fn));

    if (classes.has(fn) || (!held.home && (isConstructor || isClass(fn, names[0])))) {
      const isNew = !classes.has(fn) && this.isWrittenHere(fn);
      if (isNew && !isDeclaredClass(fn)) this.add(constructorMember(names[0], owner));
      this.scanClass(fn, names[0], only);
      return false;
    }
    // Whoever was handed the function may know it by its identity, as an emitter does.
    const isHandedOver = !isExported && handsOver?.includes(fingerprint(sourceText(fn)));
    const isOwn = isWritten ? !isNative(fn) : origin === 'made' && isBare(fn);
    const isClaimed = isOwn && !isHandedOver && !held.home;
    if (isClaimed) {
      held.settleAt({ holder: { [names[0]]: fn }, key: names[0], part: 'value' });
      if (!binding.set) {
        held.obstacle =
          'the file assigns to a const of that statement. Remove the assignment, or use let';
      }
    }
    held.add(binding);
    if (isClaimed || isExported) for (const name of names) this.add(held.memberAs(name, owner));
    return isOwn || isExported;
  }

  private isWrittenHere(fn: Callable): boolean {
    return this.fingerprints.has(fingerprint(sourceText(fn)));
  }

  private scanClass(Class: Callable, name: string, only?: Key): void {
    const ownsAll = this.isWrittenHere(Class);
    if (ownsAll && !classes.has(Class)) classes.set(Class, name);
    const known = classes.get(Class);
    if (known === undefined) return;
    const prototype = peek(Class, 'prototype');
    const isBorrowed =
      isObject(prototype) && isClassPrototype(prototype) && prototype.constructor !== Class;
    if (isObject(prototype) && !isBorrowed) {
      this.scan(prototype, { prefix: `${known}#`, kind: 'method', ownsAll, depth: 0 }, only);
    }
    this.scan(Class, { prefix: `${known}.`, kind: 'static', ownsAll, depth: 0 }, only);
  }

  private scanObject(
    object: object,
    name: string,
    origin: Origin | undefined,
    depth: number,
    only?: Key,
  ): void {
    const isList = Array.isArray(object) || ArrayBuffer.isView(object);
    if (isList || types.isModuleNamespaceObject(object) || isClassPrototype(object)) return;
    // An instance's methods are hooked at its class, and its arrow-function fields here.
    const Class = classOf(object);
    if (isClass(Class) && this.isWrittenHere(Class) && !classes.has(Class)) {
      this.scanClass(Class, (peek(Class, 'name') as string) || name);
    }
    const ownsAll = origin === 'made' && (isPlainObject(object) || classes.has(Class as object));
    this.scan(object, { prefix: `${name}.`, kind: 'function', ownsAll, depth }, only);
  }

  private scan(holder: object, owner: Owner, only?: Key): void {
    for (const [key, given] of ownValues(holder, only === undefined ? undefined : [only])) {
      const value = unwrapped(given);
      if (!isObject(value) || types.isProxy(value) || key === 'prototype') continue;
      if (typeof value === 'function') {
        this.scanProperty(holder, key, value as Callable, owner);
      } else if (owner.depth > 0) {
        const name = key === 'default' ? this.label : String(key);
        this.scanObject(value, name, this.keys.get(key), owner.depth - 1);
      }
    }
  }

  private scanProperty(holder: object, key: Key, fn: Callable, owner: Owner): void {
    const held = Held.of(fn);
    if (classes.has(fn) || (!held.home && isClass(fn, key))) {
      const own = key === 'default' && peek(fn, 'name');
      // A class that is known is not entered again, as two may hold each other.
      if (owner.depth > 0 || !classes.has(fn)) this.scanClass(fn, (own || String(key)) as string);
      return;
    }
    if (!held.home && this.owns(fn, key, owner)) held.settleAt({ holder, key, part: 'value' });
    held.add(this.placeOf(holder, key));
    this.add(held.memberAs(key, owner));
  }

  private owns(fn: Callable, key: Key, { ownsAll, kind }: Owner): boolean {
    if (this.isWrittenHere(fn)) return true;
    if (ownsAll) return !isNative(fn) && (kind === 'method' || isBare(fn));
    return this.keys.has(key) && isBare(fn);
  }

  private placeOf(holder: object, key: Key): Place {
    const places = this.places.get(holder) ?? new Map<Key, Place>();
    if (!places.has(key)) this.places.set(holder, places.set(key, propertyPlace(holder, key)));
    return places.get(key)!;
  }

  private add(member: Member | undefined): void {
    if (!member) return;
    this.members.push(member);
    this.announce(member);
  }
}

/** A variable can't be read before its declaration has run. */
function readable(binding: Binding): Binding {
  function get(): unknown {
    try {
      return binding.get();
    } catch {
      return undefined;
    }
  }
  return { ...binding, get };
}
