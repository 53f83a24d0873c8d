// The `call` that hook callbacks get. It is a report: writing to it changes nothing.
import { defineProperty, type Key } from '../core/platform/intrinsics';
import { copyOf } from '../core/platform/lists';
import type { SourceLocation } from '../core/stack-frame';
import type { Copy } from './passing';
import { type Run, type RunSite, type Start, startRun } from './run';

// Stages test `call !== undefined`, since a truthiness test makes Node 20 allocate the object.
// It is a class so that `label` is inherited: defining a non-enumerable `label` on each object would cost
// twenty times the rest of a call.
export class HookCall {
  declare target: unknown;
  declare method: Key;
  declare args: unknown[];
  declare result: unknown;
  declare error: unknown;
  /** Only present where a hook has asked for it. */
  declare caller?: SourceLocation;
  readonly #site: RunSite;

  constructor(site: RunSite, target: unknown, args: unknown[]) {
    this.#site = site;
    this.target = target;
    this.method = site.method;
    this.args = args;
    this.result = undefined;
    this.error = undefined;
  }

  get label(): string | undefined {
    return #site in this ? this.#site.label(this) : undefined;
  }

  /** A program may keep a label of its own on a call. */
  set label(value: string | undefined) {
    defineProperty(this, 'label', { value, writable: true, enumerable: true, configurable: true });
  }
}

/** `start` and `Class` are passed in, since a closure reads a captured parameter with the least bytecode. */
function starterWith(start: typeof startRun, Class: typeof HookCall, copy: Copy): Start {
  return (site, target, args) => start(site, target, args, new Class(site, target, copy(args)));
}

export const starterWithCall = (copy: Copy): Start => starterWith(startRun, HookCall, copy);

/**
 * Makes the function by which `proceed` replaces a run's arguments. `copy` handles exactly `count` of them.
 */
export function argumentSetter(
  count: number,
  copy: Copy,
): (run: Run, args: readonly unknown[]) => void {
  return (run, args) => {
    const call = run.subject as HookCall | undefined;
    run.current = args;
    if (call !== undefined) call.args = args.length === count ? copy(args) : copyOf(args);
  };
}

export function noteError(run: Run, error: unknown): void {
  run.outcome = error;
  run.failure = { error };
  if (run.subject !== undefined) (run.subject as HookCall).error = error;
}
