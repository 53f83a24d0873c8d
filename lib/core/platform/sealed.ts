const { preventExtensions } = Object;

/**
 * Holds state that has to be reached through a property of someone else's object. A reactive proxy
 * (Vue, MobX) would wrap and track what it finds there, but it can't see into a closure.
 */
export class Sealed<State> {
  readonly open: () => State;

  constructor(state: State) {
    this.open = () => state;
    preventExtensions(this);
  }

  /** Keeps it out of JSON, should a library make the property enumerable. */
  toJSON(): void {}
}
