// What a rewritten file tells `modules()` of itself as it runs.
import { withoutInsertions } from './marks';

/**
 * Where a value comes from, as far as the text shows: `written` there, `made` by a call there, or
 * `borrowed` from a variable or another module.
 */
export type Origin = 'written' | 'made' | 'borrowed';

/** The name of the binding that stands for a CommonJS file's exports. */
export const MODULE_EXPORTS = 'module.exports';

/** The name of the binding that an anonymous default export is given. */
export const ANONYMOUS = '$default$';

export interface BindingFacts {
  readonly name: string;
  readonly origin: Origin;
  readonly exportedAs: readonly string[];
  /** A function declaration, which has its value from the start. */
  readonly isHoisted?: true;
  /** The file uses it with `new`, `instanceof`, `extends` or `.prototype`. */
  readonly isConstructor?: true;
  /** It holds another module, or a part of one. */
  readonly isImport?: true;
  /** The fingerprints of the functions that its initializer passes to a call. */
  readonly callbackFingerprints?: readonly number[];
}

/** A variable or property that may hold a function. */
export interface Reference {
  get(): unknown;
  /** Absent for a `const` that has to stay one. */
  set?(value: unknown): void;
}

export interface Binding extends BindingFacts {
  /** Absent for a `const` that has to stay one, and for a block's variable, which `Notify.local` hands over. */
  set?(index: number, value: unknown): void;
}

/**
 * How far a hook on a function that is found at run time holds:
 * - `whole`: there is one such function, and the references to it can be changed;
 * - `aliased`: a variable that can't be changed holds it too, and the file uses that variable;
 * - `getter`: it only returns a variable, and may be how a compiler exports that variable;
 * - `repeated`: it is made anew by each call of a function around it, or for each instance.
 */
export type Reach = 'whole' | 'aliased' | 'getter' | 'repeated';

/** `place` is a line, or `file:line` where a source map leads to another file. */
export type Located = readonly [name: string, place: number | string];

/**
 * `maker` is the fingerprint of the factory that returns the function, or of the class whose instances hold
 * it.
 */
export type NamedFunction = readonly [
  ...Located,
  fingerprint: number,
  reach: Reach,
  maker?: number,
];

export interface Manifest {
  readonly file: string;
  readonly bindings: readonly Binding[];
  /** Reads a binding. It throws for one whose declaration has yet to run. */
  get(index: number): unknown;
  /** Gives what an ES module imports, each through a getter. */
  readonly imports: readonly (() => unknown)[];
  /** By key, the origin of each property that the top level sets to a `written` or `made` value. */
  readonly keys: readonly (readonly [string, Origin])[];
  /** The keys of properties that the top level only ever gives an import. */
  readonly importedKeys: readonly string[];
  /** Source hashes of the file's functions and classes. */
  readonly fingerprints: readonly number[];
  readonly named: readonly NamedFunction[];
  /** The top-level variables that are no bindings, as they are taken for a compiler's helpers. */
  readonly helpers: readonly Located[];
  /** Where the file copies a reference to a function: by `bind`, as an argument, or into an array. */
  readonly copies: readonly Located[];
}

/** One key, a list of keys, or the index of a binding whose value's own keys are meant. */
export type Keys = string | readonly string[] | number;

export interface Notify {
  /**
   * A binding, or some properties of its value, may have changed. With no arguments, the file has
   * reached its end. The result is destructured, and so must be an object.
   */
  (binding?: number, keys?: Keys): object;
  /** A variable of a top-level block has come into being. */
  local(binding: number, reference: Reference): object;
  /** A class is about to run a static initializer. Without a binding, it is held under `name`. */
  statics(Class: unknown, binding: number | null, name: string, keys?: Keys): void;
  /**
   * Announces the class of a `new class { … }`, and returns it. The instance will be stored in `binding`, or
   * else in a property called `name`.
   */
  instantiating(Class: unknown, binding: number | null, name: string): unknown;
  /**
   * Returns a function expression that calls itself by name. `declare` creates it as a declaration, and
   * returns a reference to that name, so that recursive calls can be hooked too.
   */
  named(declare: () => Reference): unknown;
}

/**
 * A hash of a function's text, which shows whether a file contains the function without keeping its source.
 */
export function fingerprint(given: string): number {
  const text = withoutInsertions(given);
  const stride = Math.ceil(text.length / 64);
  let hash = text.length;
  for (let at = 0; at < text.length; at += stride) {
    hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  }
  return hash;
}
