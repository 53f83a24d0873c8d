// The running calls of one thread, by their ids. Most calls end before their caller does anything else, so
// the latest ones are kept on a stack: adding each to a Map and deleting it again takes several times as long.

export class RunningCalls<C extends { readonly id: number }> {
  private readonly latest: C[] = [];
  private readonly others = new Map<number, C>();

  add(call: C): void {
    this.latest.push(call);
  }

  get(id: number): C | undefined {
    const top = this.latest.at(-1);
    return top?.id === id ? top : this.byId().get(id);
  }

  /** Deletes the call, and gives it. */
  take(id: number): C | undefined {
    if (this.latest.at(-1)?.id === id) return this.latest.pop();
    const call = this.byId().get(id);
    this.others.delete(id);
    return call;
  }

  byId(): ReadonlyMap<number, C> {
    for (const call of this.latest) this.others.set(call.id, call);
    this.latest.length = 0;
    return this.others;
  }
}
