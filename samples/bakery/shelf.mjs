export class Shelf {
  #left = { rye: 5, bun: 12 };

  take(item, count) {
    if (count > this.#left[item]) throw new RangeError(`only ${this.#left[item]} left`);
    return (this.#left[item] -= count);
  }
}
