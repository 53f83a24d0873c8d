import type { Callback } from '../core/registration/callback';
import type { Phase } from '../core/errors/errors';
import type { Callable, Key } from '../core/platform/intrinsics';
import { each, filtered, some } from '../core/platform/lists';
import { type Slot, slotName } from '../patch/slot';
import type { Invocation } from './invocation';

/** The moments at which a call can count as finished, as bits, since hooks on one method may differ. */
export const UNTIL = { promise: 1, return: 2, thenable: 4, callback: 8, iteration: 16 } as const;

export interface HookCallback extends Callback<Invocation> {
  readonly addedBy: 'AfterDo' | 'hook' | 'provision';
  /** For `listCallbacks`. */
  readonly name: string;
  readonly until: number;
  readonly async: boolean;
  /** What a guard returns in place of the method's result. */
  readonly otherwise: Callable | Key | undefined;
}

export type Callbacks = readonly HookCallback[];

/** The callbacks that run when a call finishes. */
export interface Ending {
  readonly afters: Callbacks;
  readonly errors: Callbacks;
  readonly finallies: Callbacks;
  /** Whether any of them gets the `call` object, which is otherwise not worth making. */
  readonly readsReport: boolean;
}

const NONE: Callbacks = [];

function ofPhase(callbacks: Callbacks, phase: Phase): Callbacks {
  const found = filtered(callbacks, (callback) => callback.phase === phase);
  return found.length === 0 ? NONE : found;
}

/** The callbacks of one method at one moment, sorted for running. */
export class Plan {
  readonly method: Key;
  readonly guards: Callbacks;
  readonly befores: Callbacks;
  readonly arounds: Callbacks;
  /** Whether a hook has said `async: true`. */
  readonly async: boolean;
  readonly hasReentryRules: boolean;
  /** The `UNTIL` bits that some callback waits for. */
  readonly moments: number;
  private readonly endings: Ending[] = [];

  constructor(
    readonly site: { readonly slot: Slot },
    readonly callbacks: Callbacks,
  ) {
    this.method = slotName(site.slot);
    this.guards = ofPhase(callbacks, 'guard');
    this.befores = ofPhase(callbacks, 'before');
    this.arounds = ofPhase(callbacks, 'around');
    this.async = some(callbacks, (callback) => callback.async);
    this.hasReentryRules = some(callbacks, (callback) => callback.reentry !== undefined);
    let moments = 0;
    each(callbacks, ({ phase, until }) => {
      if (phase === 'after' || phase === 'error' || phase === 'finally') moments |= until;
    });
    this.moments = moments;
  }

  endingAt(moments: number): Ending {
    return (this.endings[moments] ??= this.collectEnding(moments));
  }

  private collectEnding(moments: number): Ending {
    const due = filtered(this.callbacks, ({ until }) => (until & moments) !== 0);
    return {
      afters: ofPhase(due, 'after'),
      errors: ofPhase(due, 'error'),
      finallies: ofPhase(due, 'finally'),
      readsReport: some(due, ({ addedBy }) => addedBy === 'hook'),
    };
  }
}
