// What a function's probes call. Whatever fails in here, a stack overflow included, is kept from the
// program. So `try` blocks are written out in place, since even calling a helper may overflow.
import { types } from 'node:util';
import { isObject } from '../core/platform/intrinsics';
import { watchStream } from '../pipeline/streams';
import { type Probe, SITE } from '../rewrite/probes/facts';
import type { FoldableCall } from '../trace/folding-tree';
import { ownWork } from '../trace/own-work';
import { watchPromise } from '../trace/promise-watcher';
import { Span } from '../trace/span';
import { ANY, beforeAwait, context, NOTHING, type Resumable } from './context';
import type { ProbedSite } from './sites';

/** Is told when a call ends, lingers, pauses or resumes. */
export interface CallObserver {
  readonly followsStreams: boolean;
  /** The first error that kept a call from being recorded, until it has been reported. */
  failure: unknown;
  /** The call has its `outcome` and `failed` by then. */
  end(call: ProbedCall): void;
  /** The call has returned a promise or a stream, and ends when that does. */
  linger(call: ProbedCall): void;
  pause(call: ProbedCall): void;
  resume(call: ProbedCall, host: ProbedCall | undefined): void;
}

/** The generator that is at a `yield*`. The next generator to start is nested under it. */
export const delegation = { from: undefined as ProbedCall | undefined };

const { isProxy } = types;

/** The flags of a function that stops half way, and goes on later. */
export const RESUMES = SITE.isAsync | SITE.isGenerator;

const NO_CELLS = new Float64Array(0);

/** Whether a call can still take calls inside it. A request also takes what is done for it after its end. */
const isOpen = (call: ProbedCall): boolean => !call.finished || call.site.isRequest;

/** The innermost open call, from `call` outwards. It may be hidden. */
export function openCall(call: ProbedCall | undefined): ProbedCall | undefined {
  let open = call;
  while (open !== undefined && !isOpen(open)) open = open.outer;
  return open;
}

/** The call that is charged for the code that is running now. */
export const activeCall = (): ProbedCall | undefined =>
  visibleCall(openCall(context.current as ProbedCall | undefined));

/** The parent that is shown for a call that begins inside `open`. Hidden calls are skipped. */
export function visibleCall(open: ProbedCall | undefined): ProbedCall | undefined {
  if (open === undefined || open.site.isWanted) return open;
  let visible = open.parent;
  while (visible !== undefined && !isOpen(visible)) visible = visible.parent;
  return visible;
}

/**
 * One call of a function with probes, or one request. Under --under, a function that --only leaves out
 * has hidden calls, which serve only to tell what happens inside them.
 */
export class ProbedCall extends Span<ProbedSite> implements Probe, Resumable, FoldableCall {
  declare parent: ProbedCall | undefined;
  below: Resumable | undefined = context.current;
  awaited: unknown = NOTHING;
  /** The result or error, from the `return` until the call is released. */
  outcome: unknown = undefined;
  failed = false;
  isFolded = false;
  /** The journal has its start, and not yet its end. */
  isInJournal = false;
  /** The call finished unshown, and is about to be shown because a call inside it was chosen. */
  isDue = false;
  /** How many calls directly inside it have yet to be released. */
  dependents = 0;
  /** The array that has the call's row, at the offset `place`: the board, unless that was full. */
  cells: Float64Array = NO_CELLS;
  /** The call that is not charged for waiting while this call waits. See board-keeper.ts. */
  host: ProbedCall | undefined = undefined;
  /** How many waiting calls have this call as their `host`. */
  holds = 0;
  mayWait = false;
  /** The call is a generator that stands at a `yield*` on another generator. */
  isDelegating = false;
  /** The call's latest `await` stands directly on a call, as in `await load()`. */
  awaitsCall = false;
  /** Something may refer to it after its end, such as a promise that was made inside it. */
  isRetained = false;
  private isPaused = false;
  private hasLeft = false;
  private ownPromise: unknown;

  /** `outer` is the call around it, which may be hidden, and `parent` the one under which it is shown. */
  constructor(
    private readonly observer: CallObserver,
    site: ProbedSite,
    public outer: ProbedCall | undefined,
    parent: ProbedCall | undefined,
  ) {
    super(site, parent);
    this.location = site.location;
    this.ownPromise = site.flags & SITE.isAsync ? context.latestPromise : undefined;
    if (site.flags & RESUMES) {
      this.retain();
      this.below?.retain();
    }
  }

  /** Reuses this object for a new call of a plain function, which spares the garbage collector much work. */
  reuse(site: ProbedSite, outer: ProbedCall | undefined, parent: ProbedCall | undefined): this {
    this.restart(site, parent);
    this.outer = outer;
    this.below = context.current;
    this.location = site.location;
    this.hasLeft = false;
    return this;
  }

  retain(): void {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    for (let call: ProbedCall | undefined = this; call && !call.isRetained; call = call.outer)
      call.isRetained = true;
  }

  leave(result?: unknown): unknown {
    this.outcome = result;
    const { flags } = this.site;
    if (!(flags & SITE.closes)) this.close();
    // An async generator awaits what it returns.
    else if (flags & SITE.isAsync && flags & SITE.isGenerator && arguments.length > 0)
      beforeAwait(this, result);
    return result;
  }

  close(): void {
    if (this.hasLeft) return;
    const { outcome: result, ownPromise } = this;
    this.stop();
    try {
      if (typeof result !== 'object' || result === null) this.end(false, result);
      else if (!this.follow(result, ownPromise)) this.settle(false, result);
      if (!this.finished && this.isRetained) this.tell('linger');
    } catch {
      // No stack is left, so the call stays unfinished.
    }
  }

  fail(error: unknown): never {
    try {
      this.stop();
      this.end(true, error);
    } catch {
      // No stack is left to record the failure.
    }
    throw error; // node-do-not-add-exception-line, which keeps this line out of Node's report of a crash.
  }

  wait(awaited: unknown): unknown {
    this.awaitsCall = false;
    beforeAwait(this, awaited);
    return awaited;
  }

  waitForCall(awaited: unknown): unknown {
    this.awaitsCall = true;
    beforeAwait(this, awaited);
    return awaited;
  }

  loop(iterable?: unknown): unknown {
    this.awaitsCall = false;
    beforeAwait(this, ANY);
    return iterable;
  }

  disposal(): Disposable {
    return { [Symbol.dispose]: () => void this.loop() };
  }

  pause(value?: unknown): unknown {
    context.current = this.below;
    if (!this.isPaused) this.tell('pause');
    this.isPaused = true;
    return value;
  }

  delegate(iterable: unknown): unknown {
    delegation.from = this;
    this.isDelegating = types.isGeneratorObject(iterable);
    return this.pause(iterable);
  }

  resume(value?: unknown): unknown {
    const resumer = context.current as ProbedCall | undefined;
    delegation.from = undefined;
    this.isDelegating = false;
    this.awaited = NOTHING;
    if (resumer !== this) {
      resumer?.retain();
      this.below = resumer;
      context.current = this;
    }
    if (this.isPaused) this.tell('resume', resumer === this ? this.outer : resumer);
    this.isPaused = false;
    return value;
  }

  end(failed: boolean, outcome: unknown): void {
    const wasBusy = ownWork.busy;
    this.finished = ownWork.busy = true;
    this.failed = failed;
    this.outcome = outcome;
    try {
      this.observer.end(this);
    } catch (error) {
      this.observer.failure ??= error;
    }
    ownWork.busy = wasBusy;
  }

  private tell(event: 'linger' | 'pause' | 'resume', resumer?: ProbedCall): void {
    const wasBusy = ownWork.busy;
    ownWork.busy = true;
    try {
      this.observer[event](this, visibleCall(openCall(resumer)));
    } catch (error) {
      this.observer.failure ??= error;
    }
    ownWork.busy = wasBusy;
  }

  /**
   * Takes the call off the stack. A generator that is closed from outside, as by `return()`, has not resumed,
   * so the current call stays as it is.
   */
  private stop(): void {
    if (context.current === this || !(this.site.flags & SITE.isGenerator))
      context.current = this.below;
    this.hasLeft = true;
    this.below = this.outcome = this.ownPromise = undefined;
    this.awaited = NOTHING;
  }

  /** Returns whether the call ends later, with a promise. */
  private follow(result: object, ownPromise: unknown): boolean {
    const { flags } = this.site;
    const isAsync = (flags & (SITE.isAsync | SITE.isGenerator)) === SITE.isAsync;
    if (flags & (SITE.isGenerator | SITE.isConstructor) || !(isAsync || types.isPromise(result)))
      return false;
    this.retain();
    const settle = (failed: boolean, value: unknown): void => this.settle(failed, value);
    // The watcher's microtasks are this call's, and not its caller's.
    const caller = context.current;
    context.current = this;
    try {
      if (watchPromise(result, settle)) return true;
      // If an async function returns another kind of thenable, its own promise is watched instead.
      return isAsync && !isProxy(result) && 'then' in result && watchPromise(ownPromise, settle);
    } finally {
      context.current = caller;
    }
  }

  private settle(failed: boolean, value: unknown): void {
    const mayFollow =
      this.observer.followsStreams && !failed && !(this.site.flags & SITE.isConstructor);
    if (!mayFollow || !isObject(value) || isProxy(value) || !this.followStream(value))
      this.end(failed, value);
  }

  private followStream(stream: object): boolean {
    const wasBusy = ownWork.busy;
    this.retain();
    ownWork.busy = true;
    try {
      return watchStream(
        stream,
        (failed, error) => this.end(failed, failed ? error : stream),
        watchPromise,
      );
    } catch {
      return false; // A getter of the program's has thrown.
    } finally {
      ownWork.busy = wasBusy;
    }
  }
}
