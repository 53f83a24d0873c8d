// A registration is what one call of `after`, `hook` or the like has added.
import type { Phase } from '../errors/errors';
import type { Callable, Key } from '../platform/intrinsics';
import type { SourceLocation } from '../stack-frame';
import { removeOnAbort } from './abort';
import { readConditions, type Requirement } from './requirements';
import { createHandle, endLink, type Handle, type Link } from './handle';
import { takeKey } from './keys';
import type { SharedOptions } from './options';

/** Set while the callbacks of a registration with `reentrant: false` are running. */
export interface BusyFlag {
  busy: boolean;
}

/**
 * Whether a `once` registration has fired. Removing the registration is not enough, since calls in progress
 * still hold its callbacks.
 */
export interface SingleTurn {
  isSpent: boolean;
  readonly remove: () => void;
}

/**
 * The settings that a callback needs from its registration during a call. Methods whose settings are
 * identical, field by field, share one fold. So per-registration state needs its own object, as `once` has.
 */
export interface CallbackSettings {
  readonly location: SourceLocation | undefined;
  readonly errors: SharedOptions['errors'];
  readonly conditions: readonly Requirement[];
  readonly once: SingleTurn | undefined;
  readonly busyFlag: BusyFlag | undefined;
}

/** One registered callback, in the form that hooks, chains and events share. */
export interface Callback {
  readonly phase: Phase;
  /** A function, or the name of a method of the target. */
  readonly source: Callable | Key;
  readonly settings: CallbackSettings;
}

let registrations = 0;

export const nextOrder = (): number => ++registrations;

/** The callbacks added by one call of the API: their options, their origin and their lifetime. */
export class Registration {
  /** Later registrations have higher numbers. */
  order = nextOrder();
  readonly link: Link = { end: undefined, subject: undefined };
  readonly handle = createHandle(this.link);
  readonly settings: CallbackSettings;
  readonly key: Key | undefined;
  #signal: SharedOptions['signal'];

  constructor(
    options: SharedOptions & { reentrant?: boolean },
    location: SourceLocation | undefined,
    conditions = readConditions(options.if, options.unless),
  ) {
    this.settings = {
      location,
      errors: options.errors,
      conditions,
      once: options.once ? { isSpent: false, remove: this.handle.remove } : undefined,
      busyFlag: options.reentrant === false ? { busy: false } : undefined,
    };
    this.key = options.key;
    this.#signal = options.signal;
  }

  /**
   * Runs `attach`, unless the signal has already aborted. `detach` runs on removal, and also if `attach`
   * throws, to roll back what was attached.
   */
  open(target: object | undefined, attach: () => void, detach: () => void): Handle {
    const { handle } = this;
    const signal = this.#signal;
    this.#signal = undefined;
    if (signal?.aborted) return handle;
    this.link.end = detach;
    try {
      if (signal) this.onRemoval(removeOnAbort(signal, handle));
      attach();
    } catch (error) {
      this.remove();
      throw error;
    }
    if (target) this.takeKeyOn(target);
    return handle;
  }

  /**
   * Removes any earlier registration with the same `key` on `target`, and takes the key over. Separate from
   * `open`, since a decorator learns its target later.
   */
  takeKeyOn(target: object): void {
    if (this.key !== undefined && this.link.end) {
      this.onRemoval(takeKey(target, this.key, this.handle));
    }
  }

  /** Adds something to do on removal. The registration must be open. */
  onRemoval(cleanUp: () => void): void {
    const end = this.link.end!;
    this.link.end = () => {
      end();
      cleanUp();
    };
  }

  remove(): void {
    endLink(this.link);
  }
}
