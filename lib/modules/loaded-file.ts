// Finds the functions of one file while it runs.
import { types } from 'node:util';
import { ownValues } from '../core/members/method-names';
import { isClass, isDeclaredClass } from '../core/platform/functions';
import { type Callable, hasOwn, isObject, type Key, ownKeys } from '../core/platform/intrinsics';
import { isClassPrototype, peek } from '../core/platform/properties';
import { unwrapped } from '../patch/layer';
import {
  ANONYMOUS,
  type BindingFacts,
  type Keys,
  type Manifest,
  MODULE_EXPORTS,
  type Notify,
  type Origin,
  type Reference,
} from '../rewrite/manifest';
import { type Export, type Exposed, exposedBy } from './exposed';
import { ExportGetters } from './getters';
import { fileLabel, namesOf, restoreName } from './names';
import { type HolderRole, Ownership } from './ownership';
import {
  constructorMember,
  FunctionReferences,
  type ModuleMember,
  type Naming,
} from './references';
import { classOf, isPlainObject, propertyReference, readSafely } from './values';

type Variable = BindingFacts & Reference;

/** Some keys of a holder, or with `undefined` all of them. */
type Only = Key[] | undefined;

/** What the functions in one holder have in common. */
interface Holding extends Naming {
  readonly role: HolderRole;
  /** How many more levels of objects are entered. */
  readonly depth: number;
}

export interface FileListener {
  found(member: ModuleMember): void;
  ended(): void;
}

const AN_OBJECT = {};

/** The classes that some file has declared, with their names. */
const classes = new WeakMap<object, string>();

/** Mutates `facts`: copying them for every variable would slow the start of a large package. */
function variableFor(facts: BindingFacts, { get, set }: Reference): Variable {
  return Object.assign(facts, { get: () => readSafely(get), set });
}

export class LoadedFile {
  readonly path: string;
  readonly members: ModuleMember[] = [];
  /** The members of classes that were found only through an instance, whose constructor may have copied them. */
  readonly lateMembers: { member: ModuleMember; isShadowed: boolean }[] = [];
  hasEnded = false;
  private readonly label: string;
  private readonly variables: Variable[];
  private readonly exports: Variable | undefined;
  private readonly ownership: Ownership;
  private readonly getters: ExportGetters;
  /** Keeps the property references alive, since `FunctionReferences` holds them only weakly. */
  private readonly properties = new WeakMap<object, Map<Key, Reference>>();
  private readonly ownNames: Reference[] = [];

  constructor(
    readonly manifest: Manifest,
    private readonly listener: FileListener,
  ) {
    this.path = manifest.file;
    this.label = fileLabel(manifest.file);
    this.variables = manifest.bindings.map((binding, index) => {
      const { set } = binding;
      return variableFor(binding, {
        get: () => manifest.get(index),
        set: set && ((value) => set(index, value)),
      });
    });
    this.exports = this.variables.find(({ name }) => name === MODULE_EXPORTS);
    const imported = this.variables.filter(({ isImport }) => isImport).map(({ get }) => get);
    const imports = [...manifest.imports, ...imported];
    this.ownership = new Ownership(manifest, () => imports.map(readSafely));
    this.getters = new ExportGetters(manifest, this.ownership);
  }

  start(): Notify {
    const { variables } = this;
    for (const variable of variables) if (variable.isHoisted) this.examine(variable);
    const notify = (index?: number, keys?: Keys): object => {
      if (index === undefined) this.end();
      else this.examine(variables[index], this.keysMeant(keys));
      return AN_OBJECT;
    };
    const local: Notify['local'] = (index, reference) => {
      variables[index] = variableFor({ ...variables[index] }, reference);
      return notify(index);
    };
    const statics: Notify['statics'] = (Class, index, name, keys) => {
      const known = index === null ? name : namesOf(variables[index], Class as object)[0];
      this.scanClass(Class as Callable, known, this.keysMeant(keys));
    };
    const named: Notify['named'] = (declare) => {
      const reference = declare();
      this.ownNames.push(reference);
      FunctionReferences.of(reference.get() as Callable).add(reference);
      return reference.get();
    };
    const instantiating: Notify['instantiating'] = (Class, index, key) => {
      const held = index === null ? key : this.holderName(variables[index], AN_OBJECT);
      this.scanClassOfInstance(Class, held && held !== 'default' ? held : this.label);
      return Class;
    };
    return Object.assign(notify, { local, statics, named, instantiating });
  }

  /** Rescans every variable and export getter, for functions that were added without a `Notify` call. */
  examineAll(): void {
    if (!this.hasEnded) return;
    for (const variable of this.variables) this.examine(variable);
    for (const [key, value] of this.gotten()) this.examineGotten(key, unwrapped(value));
  }

  /** The file's functions and classes that its exports lead to, members or not. */
  exposed(): Exposed[] {
    const roots = this.variables.flatMap((variable): Export[] => {
      const names = variable === this.exports ? [MODULE_EXPORTS] : variable.exportedAs;
      return names.map((name) => ({ name, value: variable.get(), origin: variable.origin }));
    });
    return exposedBy(roots, this.ownership, this.getters);
  }

  /** The names under which the file exports variables. */
  exportedNames(): Set<string> {
    const names = this.variables.flatMap(({ exportedAs }) => exportedAs);
    return new Set([...names, ...this.gotten().map(([key]) => key)]);
  }

  /** The value of `module.exports`, without our wrapper. */
  moduleExports(): unknown {
    return unwrapped(this.exports?.get());
  }

  private gotten(): [string, unknown][] {
    return this.getters.valuesIn(this.exports?.get());
  }

  /**
   * Examines an export getter's value. Its variable may be inside a bundler's wrapper, and so not a binding.
   */
  private examineGotten(key: string, value: unknown): void {
    if (!isObject(value) || types.isProxy(value) || this.ownership.isImported(value)) return;
    const name = key === 'default' ? this.label : key;
    if (typeof value !== 'function') return this.scanObject(value, name, undefined, 1);
    const references = FunctionReferences.of(value as Callable);
    if (references.owner === this) {
      this.add(references.memberAs(key, { prefix: `${this.label}.`, kind: 'function' }));
    } else if (!references.home && isClass(value, key)) {
      this.scanClass(value as Callable, name);
    }
  }

  private end(): void {
    this.hasEnded = true;
    this.examineAll();
    this.listener.ended();
  }

  private keysMeant(keys: Keys | undefined): Only {
    if (typeof keys !== 'number') return keys === undefined ? keys : [keys].flat();
    const source = this.variables[keys].get();
    return isObject(source) && !types.isProxy(source) ? ownKeys(source) : undefined;
  }

  private isExports(variable: Variable, value: object): boolean {
    return this.exports?.get() === value || variable.exportedAs.includes(MODULE_EXPORTS);
  }

  /** The label prefix for the functions in a variable's value: `orders` in `orders.create`. */
  private holderName(variable: Variable, value: object, names = namesOf(variable, value)): string {
    return this.isExports(variable, value) || names[0] === 'default' ? this.label : names[0];
  }

  private examine(variable: Variable, only?: Only): void {
    const value = variable.get();
    if (!isObject(value) || types.isProxy(unwrapped(value))) return;
    const isExports = this.isExports(variable, value);
    const names = namesOf(variable, value);
    const name = this.holderName(variable, value, names);
    const depth = isExports ? 2 : 1;
    if (typeof value === 'function') {
      const fn = unwrapped(value as Callable);
      if (variable.name === ANONYMOUS) restoreName(fn);
      if (!this.examineFunction(variable, fn, names, only)) return;
      this.scan(
        fn,
        { prefix: `${name}.`, kind: 'function', role: 'other', depth: depth - 1 },
        only,
      );
    } else if (isExports || variable.exportedAs.length > 0) {
      this.scanObject(value, name, variable.origin, depth, only);
    } else if (variable.origin === 'written') {
      this.followProperties(value, only);
    }
  }

  /** Returns whether the function's own properties are of interest. */
  private examineFunction(variable: Variable, fn: Callable, names: string[], only: Only): boolean {
    const isExported = variable.exportedAs.length > 0 || variable === this.exports;
    const references = FunctionReferences.of(fn);
    const naming = { prefix: `${this.label}.`, kind: 'function' } as const;

    if (
      classes.has(fn) ||
      (!references.home && (variable.isConstructor || isClass(fn, names[0])))
    ) {
      const isNew = !classes.has(fn) && this.ownership.isWrittenHere(fn);
      if (isNew && !isDeclaredClass(fn)) this.add(constructorMember(names[0], naming));
      this.scanClass(fn, names[0], only);
      return false;
    }
    const isClaimed = !references.home && this.ownership.ownsVariable(fn, variable, isExported);
    if (isClaimed) {
      references.settleAt({ holder: { [names[0]]: fn }, key: names[0], part: 'value' }, this);
      if (!variable.set) {
        references.obstacle =
          'the file assigns to a const of that statement. Remove the assignment, or use let';
      }
    }
    references.add(variable);
    if (isClaimed || isExported)
      for (const name of names) this.add(references.memberAs(name, naming));
    return references.owner === this || isExported;
  }

  private scanClass(Class: Callable, name: string, only?: Only): void {
    const isOwn = this.ownership.isWrittenHere(Class);
    if (isOwn && !classes.has(Class)) classes.set(Class, name);
    const known = classes.get(Class);
    if (known === undefined) return;
    const prototype = peek(Class, 'prototype');
    const isBorrowed =
      isObject(prototype) && isClassPrototype(prototype) && prototype.constructor !== Class;
    if (isObject(prototype) && !isBorrowed) {
      const role = isOwn ? 'prototype' : 'other';
      this.scan(prototype, { prefix: `${known}#`, kind: 'method', role, depth: 0 }, only);
    }
    const role = isOwn ? 'own class or made object' : 'other';
    this.scan(Class, { prefix: `${known}.`, kind: 'static', role, depth: 0 }, only);
  }

  /**
   * An anonymous class is labelled `name`, after its instance. `instance` is absent if not yet constructed.
   */
  private scanClassOfInstance(Class: unknown, name: string, instance?: object): void {
    if (!isClass(Class) || classes.has(Class) || !this.ownership.isWrittenHere(Class)) return;
    const before = this.members.length;
    this.scanClass(Class, (peek(Class, 'name') as string) || name);
    if (!instance) return;
    for (const member of this.members.slice(before)) {
      this.lateMembers.push({ member, isShadowed: hasOwn(instance, member.name) });
    }
  }

  private scanObject(
    object: object,
    name: string,
    origin: Origin | undefined,
    depth: number,
    only?: Only,
  ): void {
    const isList = Array.isArray(object) || ArrayBuffer.isView(object);
    if (isList || types.isModuleNamespaceObject(object) || isClassPrototype(object)) return;
    // An instance's methods are hooked at its class, and its arrow-function fields here.
    const Class = classOf(object);
    this.scanClassOfInstance(Class, name, object);
    const isMade = origin === 'made' && (isPlainObject(object) || classes.has(Class as object));
    const role = isMade ? 'own class or made object' : 'other';
    this.scan(object, { prefix: `${name}.`, kind: 'function', role, depth }, only);
  }

  private scan(holder: object, holding: Holding, only?: Only): void {
    for (const [key, given] of ownValues(holder, only)) {
      const value = unwrapped(given);
      if (!isObject(value) || types.isProxy(value) || key === 'prototype') continue;
      if (typeof value === 'function') {
        this.scanProperty(holder, key, value as Callable, holding);
      } else if (holding.depth > 0) {
        const name = key === 'default' ? this.label : String(key);
        this.scanObject(value, name, this.ownership.originOfKey(key), holding.depth - 1);
      }
    }
  }

  private scanProperty(holder: object, key: Key, fn: Callable, holding: Holding): void {
    const references = FunctionReferences.of(fn);
    if (classes.has(fn) || (!references.home && isClass(fn, key))) {
      const own = key === 'default' && peek(fn, 'name');
      // A class that is known is not entered again, as two may hold each other.
      if (holding.depth > 0 || !classes.has(fn)) this.scanClass(fn, (own || String(key)) as string);
      return;
    }
    if (!references.home && this.ownership.ownsProperty(fn, key, holding.role)) {
      references.settleAt({ holder, key, part: 'value' }, this);
    }
    references.add(this.referenceTo(holder, key));
    this.add(references.memberAs(key, holding));
  }

  /** An object that is not exported has no members, but it may hold functions that are. */
  private followProperties(holder: object, only: Only): void {
    for (const [key, value] of ownValues(holder, only)) {
      if (typeof value !== 'function') continue;
      FunctionReferences.of(value as Callable).add(this.referenceTo(holder, key));
    }
  }

  private referenceTo(holder: object, key: Key): Reference {
    const known = this.properties.get(holder) ?? new Map<Key, Reference>();
    if (!known.has(key))
      this.properties.set(holder, known.set(key, propertyReference(holder, key)));
    return known.get(key)!;
  }

  private add(found: ModuleMember | undefined): void {
    if (!found) return;
    const member = Object.assign(found, { fileName: this.label });
    this.members.push(member);
    this.listener.found(member);
  }
}
