/// <reference lib="esnext.disposable" preserve="true" />
import { removeOnAbort } from './abort';
import { readConditions, type Requirement } from '../../pipeline/conditions';
import type { SharedOptions } from './options';
import type { SourceLocation } from '../stack-frame';

/**
 * What every registration returns.
 *
 * @example
 * const handle = Hooked.after('bark', log);
 * handle.remove();
 */
export interface Handle {
  /** Takes the callbacks off, from the next call on. Harmless when repeated. @example handle.remove(); */
  remove(): void;
  /** Whether the callbacks are still on. @example if (handle.active) handle.remove(); */
  readonly active: boolean;
  /** The same as `remove`. @example using handle = Hooked.after('bark', log); */
  [Symbol.dispose](): void;
}

// The key that compilers fall back to where the runtime has none.
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

class RegistrationHandle {
  readonly #registration: Registration;
  // A field, so that it can be passed on as a listener.
  readonly remove = (): void => this.#registration.remove();

  constructor(registration: Registration) {
    this.#registration = registration;
  }

  get active(): boolean {
    return this.#registration.active;
  }

  [DISPOSE](): void {
    this.remove();
  }
}

/** The callbacks added by one call of the API: their options, their origin and their lifetime. */
export class Registration {
  readonly conditions: readonly Requirement[];
  readonly once: boolean;
  readonly errors: SharedOptions['errors'];
  readonly handle = new RegistrationHandle(this) as unknown as Handle;
  active = false;
  /** A `once` registration has had its call. Calls in progress still hold it in their lists. */
  spent = false;
  private signal: SharedOptions['signal'];
  private detach: (() => void) | undefined = undefined;
  private stopListening: (() => void) | undefined = undefined;

  constructor(
    options: SharedOptions,
    readonly location: SourceLocation | undefined,
    /** Several callbacks share one verdict on the conditions, which a call must then remember. */
    readonly sharesVerdict = false,
    furtherConditions: readonly Requirement[] = [],
  ) {
    const conditions = readConditions(options);
    this.conditions =
      furtherConditions.length > 0 ? [...furtherConditions, ...conditions] : conditions;
    this.once = options.once === true;
    this.errors = options.errors;
    this.signal = options.signal;
  }

  /** Whether every call runs the callbacks, with nothing to check first. */
  get unconditional(): boolean {
    return this.conditions.length === 0 && !this.once;
  }

  /** Runs `attach`, unless the signal has aborted already. If it throws, `detach` undoes its part. */
  open(attach: () => void, detach: () => void): Handle {
    if (this.signal?.aborted) return this.handle;
    this.stopListening = this.signal && removeOnAbort(this.signal, this);
    this.active = true;
    this.detach = detach;
    try {
      attach();
    } catch (error) {
      this.remove();
      throw error;
    }
    return this.handle;
  }

  remove(): void {
    if (!this.active) return;
    const { detach, stopListening } = this;
    this.active = false;
    // A handle that is kept must not keep the target alive.
    this.signal = this.detach = this.stopListening = undefined;
    stopListening?.();
    detach!();
  }
}
