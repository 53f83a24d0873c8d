// Users may hook any built-in, so whatever runs during a call uses these copies, taken at load.

export type Key = string | symbol;
export type Callable = (this: unknown, ...args: unknown[]) => unknown;
export type AnyFunction = (...args: never[]) => unknown;

export const {
  construct,
  defineProperty,
  deleteProperty,
  get: getProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isExtensible,
  ownKeys,
  set: setProperty,
  setPrototypeOf,
} = Reflect;

export const apply: (fn: AnyFunction, self: unknown, args: ArrayLike<unknown>) => unknown =
  Reflect.apply;

export const { hasOwn } = Object;
export const createObject: <T = object>(
  prototype: object | null,
  properties?: PropertyDescriptorMap,
) => T = Object.create;
export const isSame: (one: unknown, other: unknown) => boolean = Object.is;
export const toText = String;
export const NativeMap = Map;
export const NativeProxy = Proxy;
export const NativeSet = Set;
export const NativeWeakMap = WeakMap;
export const NativeWeakRef = WeakRef;

/** Turns a method into a function that takes the receiver first. */
export function uncurry<Signature>(method: AnyFunction): Signature {
  return Function.prototype.call.bind(method) as Signature;
}

export const call = uncurry<(fn: AnyFunction, self: unknown, ...args: unknown[]) => unknown>(
  Function.prototype.call,
);
export const sourceText = uncurry<(fn: unknown) => string>(Function.prototype.toString);
export const sliceText = uncurry<(text: string, from: number, to?: number) => string>(
  String.prototype.slice,
);
export const indexInText = uncurry<(text: string, part: string, from?: number) => number>(
  String.prototype.indexOf,
);
export const startsWith = uncurry<(text: string, part: string, at?: number) => boolean>(
  String.prototype.startsWith,
);
export const splitText = uncurry<(text: string, separator: string) => string[]>(
  String.prototype.split,
);
export const mapGet = uncurry<<K, V>(map: Map<K, V>, key: K) => V | undefined>(Map.prototype.get);
export const mapSet = uncurry<<K, V>(map: Map<K, V>, key: K, value: V) => void>(Map.prototype.set);
export const mapDelete = uncurry<<K>(map: Map<K, unknown>, key: K) => boolean>(
  Map.prototype.delete,
);
export const setAdd = uncurry<<T>(set: Set<T>, item: T) => void>(Set.prototype.add);
export const setDelete = uncurry<<T>(set: Set<T>, item: T) => boolean>(Set.prototype.delete);
export const setEach = uncurry<<T>(set: Set<T>, visit: (item: T) => void) => void>(
  Set.prototype.forEach,
);
export const execute = uncurry<(pattern: RegExp, text: string) => RegExpExecArray | null>(
  RegExp.prototype.exec,
);
export const weakMapGet = uncurry<
  <K extends object, V>(map: WeakMap<K, V>, key: K) => V | undefined
>(WeakMap.prototype.get);
export const weakMapSet = uncurry<
  <K extends object, V>(map: WeakMap<K, V>, key: K, value: V) => void
>(WeakMap.prototype.set);
export const deref = uncurry<<T extends object>(ref: WeakRef<T>) => T | undefined>(
  WeakRef.prototype.deref,
);

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

export function isKey(value: unknown): value is Key {
  return typeof value === 'string' || typeof value === 'symbol';
}

const NO_TRAPS = /* @__PURE__ */ createObject(null);

/**
 * Wraps `fn` so that V8 does not inline it. Use it for bulky, rare paths: V8's inlining budget is limited,
 * and all hooked methods share the type feedback of our closures, so a path that one method takes would use
 * up the budget of the others.
 */
export function outOfLine<F extends AnyFunction>(fn: F): F {
  return new NativeProxy(fn, NO_TRAPS);
}
