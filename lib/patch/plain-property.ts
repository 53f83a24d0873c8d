// A data property is patched by first turning it into an accessor that behaves as the property did.
// Its getter and setter can then be wrapped like any other.
import {
  type Callable,
  createObject,
  defineProperty,
  deleteProperty,
  getOwnPropertyDescriptor,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isExtensible,
  isObject,
  type Key,
  NativeWeakMap,
  setProperty,
  toText,
  weakMapGet,
  weakMapSet,
} from '../core/platform/intrinsics';
import { privateSlot } from '../core/platform/private-slot';
import { findDescriptor, isSameObject, peek } from '../core/platform/properties';

const { isFrozen } = Object;
const NO_PROPERTIES = createObject(null);

/** The property that a getter or a setter, or our wrapper of one, stands for. */
const properties = privateSlot<PlainProperty>();

const propertyBehind = (fn: object | undefined): PlainProperty | undefined =>
  fn && properties.get(fn);

function ownProperty(object: unknown, key: Key): PlainProperty | undefined {
  return isObject(object) ? propertyBehind(getOwnPropertyDescriptor(object, key)?.get) : undefined;
}

class PlainProperty {
  readonly get: Callable;
  readonly set: Callable;
  /**
   * Set once the accessor has been turned back into a data property. An access may still be in progress, as
   * when a `once` hook removes itself, and must then use the current property.
   */
  isRetired = false;
  /** For each other object that has this accessor: `true` for a proxy of the holder, `false` for a copy. */
  readonly #isProxy = new NativeWeakMap<object, boolean>();

  constructor(
    private readonly holder: object,
    private readonly key: Key,
    /** `false` while the holder only inherits the property. */
    public isOwn: boolean,
    public value: unknown,
  ) {
    const read = (receiver: unknown): unknown => this.#read(receiver);
    const write = (receiver: unknown, given: unknown): boolean => this.#write(receiver, given);
    const halves = {
      get(this: unknown): unknown {
        return read(this);
      },
      set(this: unknown, given: unknown): void {
        if (write(this, given)) return;
        throw new TypeError(`Cannot assign to read only property '${toText(key)}' of object`);
      },
    };
    properties.set((this.get = halves.get), this);
    properties.set((this.set = halves.set), this);
  }

  /** Whether `object`, which has this accessor as an own property, is the holder or a proxy of the holder. */
  belongsTo(object: object): boolean {
    const { holder } = this;
    // `isSameObject` adds a temporary property, which a non-extensible holder would refuse.
    if (object === holder || !isExtensible(holder)) return true;
    if (weakMapGet(this.#isProxy, object) === undefined) {
      weakMapSet(this.#isProxy, object, isSameObject(holder, object));
    }
    return weakMapGet(this.#isProxy, object)!;
  }

  #read(receiver: unknown): unknown {
    const { holder, key } = this;
    if (this.isRetired && ownProperty(receiver, key) !== this) {
      const current = plainPropertyAt(holder, key);
      if (current !== this) return current ? current.#read(receiver) : peek(holder, key);
    }
    if (this.isOwn) return this.value;
    return getProperty(getPrototypeOf(holder) ?? NO_PROPERTIES, key, receiver);
  }

  /** Does what an assignment to a data property does, and returns whether that is allowed. */
  #write(receiver: unknown, value: unknown): boolean {
    const { holder, key } = this;
    // `Object.freeze` does not disable a setter, so the setter must check.
    if (isFrozen(holder) || !isObject(receiver)) return false;
    if (receiver !== holder || this.isRetired) {
      const own = ownProperty(receiver, key);
      if (!own) return setProperty(NO_PROPERTIES, key, value, receiver);
      if (own !== this) return own.#write(receiver, value);
      if (!this.belongsTo(receiver))
        return defineProperty(receiver, key, { value, writable: true });
    }
    this.isOwn ||= isExtensible(holder) && defineProperty(holder, key, { enumerable: true });
    this.value = value;
    return this.isOwn;
  }
}

/** The `PlainProperty` for `holder[key]`, if we have turned that property into an accessor on `holder`. */
export function plainPropertyAt(holder: object, key: Key): PlainProperty | undefined {
  const property = ownProperty(holder, key);
  return property?.belongsTo(holder) ? property : undefined;
}

/** Whether `fn` is the getter or setter that stands in for a data property, with no wrapper. */
export function isPlainAccess(fn: Callable): boolean {
  const property = propertyBehind(fn);
  return fn === property?.get || fn === property?.set;
}

/** If `original` is the getter or setter of a `PlainProperty`, links `wrapper` to that property too. */
export function shareProperty(original: Callable, wrapper: Callable): void {
  const property = propertyBehind(original);
  if (property) properties.set(wrapper, property);
}

/** Does nothing unless the holder has or inherits a writable data property under that key. */
export function turnIntoAccessor(holder: object, key: Key): void {
  const found = findDescriptor(holder, key);
  const isOwn = hasOwn(holder, key);
  if (!found?.writable && (isOwn || !propertyBehind(found?.get))) return;
  const { get, set } = new PlainProperty(holder, key, isOwn, isOwn ? found!.value : undefined);
  try {
    // An own property keeps its place and its flags. An inherited one adds no key to Object.keys or JSON.
    defineProperty(holder, key, { get, set, configurable: true });
  } catch {
    // `process.env` or a proxy's trap threw. The slot stays empty, so `Patch#install` throws.
  }
}

/** Restores the data property, unless its getter or setter is still wrapped. Returns whether it did. */
export function turnBackIntoData(holder: object, key: Key): boolean {
  const property = plainPropertyAt(holder, key);
  const own = getOwnPropertyDescriptor(holder, key);
  if (!property || own!.get !== property.get || own!.set !== property.set) return false;
  return (property.isRetired = property.isOwn
    ? defineProperty(holder, key, { value: property.value, writable: true })
    : deleteProperty(holder, key));
}
