/// <reference lib="esnext.disposable" preserve="true" />
import { defineProperty } from '../platform/intrinsics';
import { Sealed } from '../platform/sealed';

/**
 * What every registration returns.
 *
 * @example
 * const handle = Hooked.after('bark', log);
 * handle.remove();
 */
export interface Handle {
  /** Takes the callbacks off, from the next call on. Harmless when repeated. */
  remove(): void;
  /** Whether the callbacks are still on. */
  readonly active: boolean;
  /** The same as `remove`, for `using`. */
  [Symbol.dispose](): void;
}

/** How a handle reaches its registration. It is emptied on removal, so a kept handle keeps nothing alive. */
export interface Link {
  end: (() => void) | undefined;
  /** For an event, the registered `Listener`, so that `off(event, handle)` can find it. */
  subject: unknown;
}

export function endLink(link: Link): void {
  const { end } = link;
  link.end = link.subject = undefined;
  end?.();
}

// The key that compilers fall back to where the runtime has none.
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
const LINK = Symbol('link');

// No private fields, which fail when the handle is reached through a proxy.
class RegistrationHandle {
  declare readonly [LINK]: Sealed<Link>;
  // An arrow, so that `handle.remove` works when it is passed on by itself.
  readonly remove: () => void;

  constructor(link: Link) {
    this.remove = () => endLink(link);
    defineProperty(this, LINK, { value: new Sealed(link), configurable: true });
  }

  get active(): boolean {
    return linkOf(this)!.end !== undefined;
  }

  [DISPOSE](): void {
    this.remove();
  }
}

export function createHandle(link: Link): Handle {
  return new RegistrationHandle(link) as unknown as Handle;
}

/** The `Link` of a handle, or of a proxy of a handle. `undefined` for any other object. */
export function linkOf(handle: object): Link | undefined {
  return (handle as Partial<RegistrationHandle>)[LINK]?.open();
}
