// Attaches hidden values to objects that we don't own, as private fields.

class Existing {
  // A constructor that returns an object makes a subclass put its fields on that object.
  constructor(object: object) {
    return object;
  }
}

interface PrivateSlot<T> {
  get(object: object): T | undefined;
  /** Call at most once per object: adding a private field twice throws. */
  set(object: object, value: T): void;
}

/** Attaches a value that reflection can't see or copy. Unlike a WeakMap, it costs the collector nothing. */
export function privateSlot<T>(): PrivateSlot<T> {
  return class Slot extends Existing {
    #value: T;

    constructor(object: object, value: T) {
      super(object);
      this.#value = value;
    }

    static get(object: object): T | undefined {
      return #value in object ? object.#value : undefined;
    }

    static set(object: object, value: T): void {
      new Slot(object, value);
    }
  };
}
