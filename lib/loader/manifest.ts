// What the loader, the rewriting and a rewritten file tell each other.

export interface Source {
  readonly file: string;
  readonly text: string;
  /** As Node names it. Where there is none, the syntax decides. */
  readonly format: string | undefined;
}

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
  /** The fingerprints of the functions that its initializer hands to someone else. */
  readonly handsOver?: readonly number[];
}

/** Somewhere that may hold a function. */
export interface Place {
  get(): unknown;
  /** Absent for a `const` that has to stay one. */
  set?(value: unknown): void;
}

export interface Binding extends BindingFacts, Place {}

export interface Manifest {
  readonly file: string;
  readonly bindings: readonly Binding[];
  /** The origins of properties that the top level assigns, by their keys. */
  readonly keys: readonly (readonly [string, Origin])[];
  /** Those of all its functions and classes. */
  readonly fingerprints: readonly number[];
}

/**
 * What the file calls when a binding, or one property of its value, may have changed. With no
 * arguments, it has reached its end. The result is destructured, and so must be an object.
 */
export type Notify = (binding?: number, key?: string) => object;

/** Tells whether a function's text is from a file, without keeping that file's. */
export function fingerprint(text: string, start = 0, end = text.length): number {
  const stride = Math.ceil((end - start) / 64);
  let hash = end - start;
  for (let at = start; at < end; at += stride)
    hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}
