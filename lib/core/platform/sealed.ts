// Hides our state from reactive proxies.

const { preventExtensions } = Object;

/**
 * Holds state that has to be reached through a property of someone else's object. A reactive proxy
 * (Vue, MobX) would wrap and track what it finds there, but it can't see into this.
 */
export class Sealed<State> {
  readonly #state: State;
  /** Returns the state when `this` is a proxy, through which `#state` can't be read. */
  private readonly throughProxy: () => State;

  constructor(state: State) {
    this.#state = state;
    this.throughProxy = () => state;
    preventExtensions(this);
  }

  open(): State {
    return #state in this ? this.#state : (this as Sealed<State>).throughProxy();
  }

  /** Keeps the state out of JSON, even if a library makes the property that holds it enumerable. */
  toJSON(): void {}
}
