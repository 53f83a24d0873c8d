// What a function's probes call. Whatever fails in here, a stack overflow included, is kept from the
// program. So `try` blocks are written out in place, since even calling a helper may overflow.
import { types } from 'node:util';
import { isObject } from '../core/platform/intrinsics';
import { push } from '../core/platform/lists';
import { watchStream } from '../pipeline/streams';
import { type Enter, IDLE, type Probe, SITE } from '../rewrite/probes/facts';
import { assertHeadroom, assertWayOut } from '../trace/headroom';
import { ownWork } from '../trace/own-work';
import { watchPromise } from '../trace/promise-watcher';
import { enclosingSpan, Span } from '../trace/span';
import { ANY, beforeAwait, context, NOTHING, type Running } from './context';
import type { ProbedFile, Site } from './sites';
import type { Tracer } from './tracer';

/** Set by a wrapper, so that the next call of that code takes the wrapper's name. */
export const alias = { next: undefined as { key: string; index: number; site: Site } | undefined };

/** The generator that is at a `yield*`, where the next one to start belongs. */
let delegator: Call | undefined;

const { isProxy } = types;

export class Call extends Span implements Probe, Running {
  below: Running | undefined = context.current;
  awaited: unknown = NOTHING;
  /** On a terminal, it is counted in place of being printed. */
  isFolded = false;
  private result: unknown = undefined;
  private hasLeft = false;
  private ownPromise: unknown;

  constructor(
    private readonly tracer: Tracer,
    readonly site: Site,
    parent: Call | undefined,
  ) {
    super(site.label, site.method, parent);
    this.ownPromise = site.flags & SITE.isAsync ? context.latestPromise : undefined;
  }

  leave(result?: unknown): unknown {
    this.result = result;
    const { flags } = this.site;
    if (!(flags & SITE.closes)) this.close();
    // An async generator awaits what it returns.
    else if (flags & SITE.isAsync && flags & SITE.isGenerator && arguments.length > 0)
      beforeAwait(this, result);
    return result;
  }

  close(): void {
    if (this.hasLeft) return;
    const { result, ownPromise } = this;
    this.stop();
    try {
      if (typeof result !== 'object' || result === null) this.end(false, result);
      else if (!this.follow(result, ownPromise)) this.settle(false, result);
    } catch {
      // No stack is left, so the call stays unfinished.
    }
  }

  fail(error: unknown): never {
    try {
      this.stop();
      this.end(true, error);
    } catch {
      // The same.
    }
    throw error; // node-do-not-add-exception-line, which keeps this line out of Node's report of a crash.
  }

  wait(awaited: unknown): unknown {
    beforeAwait(this, awaited);
    return awaited;
  }

  loop(iterable?: unknown): unknown {
    beforeAwait(this, ANY);
    return iterable;
  }

  disposal(): Disposable {
    return { [Symbol.dispose]: () => void this.loop() };
  }

  pause(value?: unknown): unknown {
    context.current = this.below;
    return value;
  }

  delegate(iterable: unknown): unknown {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    delegator = this;
    return this.pause(iterable);
  }

  resume(value?: unknown): unknown {
    delegator = undefined;
    this.awaited = NOTHING;
    if (context.current !== this) {
      this.below = context.current;
      context.current = this;
    }
    return value;
  }

  /** Its code has run. A generator that is closed from outside has not resumed for that. */
  private stop(): void {
    if (context.current === this || !(this.site.flags & SITE.isGenerator))
      context.current = this.below;
    this.hasLeft = true;
    this.below = this.result = this.ownPromise = undefined;
    this.awaited = NOTHING;
  }

  /** Returns whether the call ends later, with a promise. */
  private follow(result: object, ownPromise: unknown): boolean {
    const { flags } = this.site;
    const isAsync = (flags & (SITE.isAsync | SITE.isGenerator)) === SITE.isAsync;
    if (flags & (SITE.isGenerator | SITE.isConstructor) || !(isAsync || types.isPromise(result)))
      return false;
    const settle = (failed: boolean, value: unknown): void => this.settle(failed, value);
    if (watchPromise(result, settle)) return true;
    // An async function's own promise tells how any other thenable ends.
    return isAsync && !isProxy(result) && 'then' in result && watchPromise(ownPromise, settle);
  }

  private settle(failed: boolean, value: unknown): void {
    const mayFollow =
      this.tracer.settings.followsStreams && !failed && !(this.site.flags & SITE.isConstructor);
    if (!mayFollow || !isObject(value) || isProxy(value) || !this.followStream(value))
      this.end(failed, value);
  }

  private followStream(stream: object): boolean {
    const wasBusy = ownWork.busy;
    ownWork.busy = true;
    try {
      return watchStream(stream, (failed, error) => this.end(failed, failed ? error : stream));
    } catch {
      return false; // A getter of the program's has thrown.
    } finally {
      ownWork.busy = wasBusy;
    }
  }

  private end(failed: boolean, outcome: unknown): void {
    const wasBusy = ownWork.busy;
    this.finished = ownWork.busy = true;
    try {
      this.tracer.end(this, failed, outcome);
    } catch (error) {
      this.tracer.failure ??= error;
    }
    ownWork.busy = wasBusy;
  }
}

/** An arrow has parameters that it was not passed, unless it was passed even more. */
function listOf(
  { flags }: Site,
  given: ArrayLike<unknown>,
  rest: readonly unknown[] = [],
): unknown[] {
  let { length } = given;
  if (flags & SITE.isArrow && rest.length === 0) {
    while (length > 0 && given[length - 1] === undefined) length--;
  }
  const args: unknown[] = [];
  for (let index = 0; index < length; index++) push(args, given[index]);
  for (let index = 0; index < rest.length; index++) push(args, rest[index]);
  return args;
}

// Checking the stack takes a microsecond, and so is left out where its end is unlikely to be near.
const SHALLOW = 32;
const DEEP = 256;
const WARM_CALLS = 1000;

export function begin(
  tracer: Tracer,
  site: Site,
  given: ArrayLike<unknown>,
  rest?: readonly unknown[],
): Probe {
  if (!site.isWanted || ownWork.busy) return IDLE;
  const starter = delegator && site.flags & SITE.isGenerator ? delegator : context.current;
  const parent = enclosingSpan(starter as Call | undefined);
  delegator = undefined;
  if (parent && parent.depth >= tracer.maxDepth) return IDLE;
  let call: Call | undefined;
  ownWork.busy = true;
  try {
    const made = new Call(tracer, site, parent);
    const { depth, id } = made;
    if (depth >= DEEP || id <= WARM_CALLS || (depth >= SHALLOW && depth % 8 === 0))
      assertHeadroom();
    else assertWayOut();
    tracer.begin(made, tracer.showsValues ? listOf(site, given, rest) : undefined);
    context.current = call = made;
  } catch (error) {
    tracer.failure ??= error;
  }
  ownWork.busy = false;
  return call ?? IDLE;
}

export function enterFor(file: ProbedFile, tracer: Tracer): Enter {
  const { sites } = file;
  function siteFor(index: number): Site {
    const { next } = alias;
    if (next?.key === file.facts.key && next.index === (index < 0 ? ~index : index)) {
      alias.next = undefined;
      return next.site;
    }
    // Making a site calls built-ins, which the program may have replaced with functions that have probes.
    ownWork.busy = true;
    try {
      return file.siteAt(index);
    } finally {
      ownWork.busy = false;
    }
  }
  return (index, args, rest) =>
    ownWork.busy
      ? IDLE
      : begin(tracer, (index >= 0 && !alias.next && sites[index]) || siteFor(index), args, rest);
}
