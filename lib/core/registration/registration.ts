// A registration is what one call of `after`, `hook` or the like has added.
import type { Phase } from '../errors/errors';
import type { Callable, Key } from '../platform/intrinsics';
import type { SourceLocation } from '../stack-frame';
import { removeOnAbort } from './abort';
import { readConditions } from './requirements';
import { createHandle, endLink, type Handle, type Link } from './handle';
import { takeKey } from './keys';
import type { SharedOptions } from './options';

/** What hooks, chains and events all know of one callback. */
export interface Callback {
  readonly phase: Phase;
  /** A function, or the name of a method of the target. */
  readonly source: Callable | Key;
  readonly registration: Registration;
}

let registrations = 0;

export const nextOrder = (): number => ++registrations;

/** The callbacks added by one call of the API: their options, their origin and their lifetime. */
export class Registration {
  /** Later registrations have higher numbers. */
  order = nextOrder();
  readonly once: boolean;
  readonly errors: SharedOptions['errors'];
  readonly link: Link = { end: undefined, subject: undefined };
  readonly handle = createHandle(this.link);
  /** A `once` registration has had its call. Calls in progress still hold it in their lists. */
  spent = false;
  /** Its callbacks are running right now. Kept only under `reentrant: false`. */
  busy = false;
  readonly key: Key | undefined;
  #signal: SharedOptions['signal'];

  constructor(
    options: SharedOptions,
    readonly location: SourceLocation | undefined,
    readonly conditions = readConditions(options.if, options.unless),
  ) {
    this.once = options.once === true;
    this.errors = options.errors;
    this.key = options.key;
    this.#signal = options.signal;
  }

  /** Runs `attach`, unless the signal has aborted already. If it throws, `detach` undoes its part. */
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
   * Replaces the earlier registration with its key. It is separate from `open`, since a decorator
   * learns its target later.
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
