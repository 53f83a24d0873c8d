// The `signal` option: removes a registration when its AbortSignal aborts.
import {
  call,
  deref,
  NativeWeakRef,
  setAdd,
  setDelete,
  setEach,
  weakMapGet,
  weakMapSet,
} from '../platform/intrinsics';

/**
 * The part of an `AbortSignal` that is used here, so that the types need neither Node's nor the DOM's.
 *
 * @example
 * Hooked.after('bark', log, { signal: AbortSignal.timeout(60_000) });
 */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

interface Removable {
  remove(): void;
}

type Ref = WeakRef<Removable>;

/**
 * The registrations that wait for one signal. They share one listener, since Node warns from the eleventh.
 * They are held weakly, since a signal may outlive their target.
 */
class Subscribers {
  readonly #refs = new Set<Ref>();
  #count = 0;
  readonly #collected = new FinalizationRegistry<Ref>((ref) => this.#drop(ref));
  readonly #onAbort = (): void => setEach(this.#refs, (ref) => deref(ref)?.remove());

  constructor(private readonly signal: Signal) {}

  add(subscriber: Removable): () => void {
    const ref = new NativeWeakRef(subscriber);
    if (this.#count++ === 0) this.signal.addEventListener('abort', this.#onAbort);
    setAdd(this.#refs, ref);
    this.#collected.register(subscriber, ref, ref);
    return () => {
      call(unregister, this.#collected, ref);
      this.#drop(ref);
    };
  }

  #drop(ref: Ref): void {
    if (setDelete(this.#refs, ref) && --this.#count === 0) {
      this.signal.removeEventListener('abort', this.#onAbort);
    }
  }
}

const { unregister } = FinalizationRegistry.prototype;
const subscribersBySignal = new WeakMap<Signal, Subscribers>();

/** Removes `subscriber` when the signal aborts. Returns a function to stop listening. */
export function removeOnAbort(signal: Signal, subscriber: Removable): () => void {
  const subscribers = weakMapGet(subscribersBySignal, signal) ?? new Subscribers(signal);
  weakMapSet(subscribersBySignal, signal, subscribers);
  return subscribers.add(subscriber);
}
