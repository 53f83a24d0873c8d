// The parts of the tree that the command prints. All other lines come ready-made from the traced threads.
import type { FoldingTree } from '../trace/folding-tree';
import { visitNested } from '../trace/tree';
import type { RecordedCall, View } from './calls';

/** Shows what a thread was doing when it ended. */
export function unfinishedCalls(tree: FoldingTree): View {
  return {
    close(calls) {
      // The thread has already printed the heading of a call with `holdsShown`, so ours says `continued`.
      for (const call of calls) {
        for (let one: RecordedCall | undefined = call; one && !one.announced; one = one.parent)
          one.announced = one.holdsShown;
      }
      tree.printUnfinished(calls);
    },
  };
}

/** A request is printed in parts once `MOST_HELD` calls are held back, or one for `LONGEST_HELD_MS`. */
const MOST_HELD = 1000;
const LONGEST_HELD_MS = 5000;

interface HeldRequest {
  /** The calls that have finished and are yet to be printed. */
  calls: RecordedCall[];
  /** How many of its calls are running, with the request itself. */
  running: number;
}

/** Prints each request whole, once it and the calls inside it have ended. */
export class RequestTrees implements View {
  /** By the id of the request. */
  private readonly requests = new Map<number, HeldRequest>();

  constructor(
    private readonly tree: FoldingTree,
    private readonly foldsRuns: boolean,
  ) {}

  begin({ root }: RecordedCall): void {
    const held = this.requests.get(root.id);
    if (held) held.running++;
    else this.requests.set(root.id, { calls: [], running: 1 });
  }

  end(call: RecordedCall, isShown: boolean): void {
    if (!call.finished) return;
    const held = this.requests.get(call.root.id)!;
    if (isShown) held.calls.push(call);
    if (--held.running === 0) this.requests.delete(call.root.id);
    if (held.running === 0 || held.calls.length >= MOST_HELD) this.print(held);
  }

  tick(nowMs: number): void {
    for (const held of this.requests.values()) {
      if (nowMs - held.calls[0]?.endMs > LONGEST_HELD_MS) this.print(held);
    }
  }

  close(unfinished: readonly RecordedCall[]): void {
    const byRequest = new Map([...this.requests.keys()].map((id) => [id, [] as RecordedCall[]]));
    for (const call of unfinished) byRequest.get(call.root.id)!.push(call);
    for (const [id, held] of this.requests) {
      this.print(held);
      this.tree.printUnfinished(byRequest.get(id)!);
    }
  }

  private print(held: HeldRequest): void {
    const { tree } = this;
    const { calls } = held;
    held.calls = [];
    // A call that had ended comes through the journal again, as the parent of a later one.
    const byId = new Map(calls.map((call) => [call.id, call]));
    for (const call of calls) call.parent &&= byId.get(call.parent.id) ?? call.parent;
    visitNested(
      calls,
      (call) => this.foldsRuns && call.parent && tree.fold(call, call.startMs),
      (call) => {
        const { failed, values } = call.ending!;
        if (tree.takes(call, failed)) tree.printCall(call, failed, values);
      },
    );
    tree.printCount();
  }
}
