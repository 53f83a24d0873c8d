// Who listens to what, on classes and on instances.
import type { Callback } from '../core/registration/callback';
import { CallbackList } from '../core/registration/callback-list';
import {
  type Callable,
  defineProperty,
  getPrototypeOf,
  hasOwn,
  isKey,
  type Key,
} from '../core/platform/intrinsics';
import { Lineage } from '../core/members/lineage';
import { typeName } from '../core/errors/naming';
import { WeakList } from '../core/platform/weak-list';
import type { Trigger } from './trigger';

export interface Listener extends Callback<Trigger> {
  readonly source: Callable;
  /** Its place among all listeners, since those of classes and instances run interleaved. */
  readonly order: number;
  readonly untilTrue: boolean;
  /** Nothing to check before or after it, so that it can take the fast path. */
  readonly isPlain: boolean;
  /** The instance that it was attached to, if it was not a class. */
  readonly instance: object | undefined;
}

const NONE: readonly Listener[] = [];

/** Counts changes to any class's listeners. They are rare, and each outdates every merged list. */
let classChanges = 0;

export function assertEvent(event: unknown, caller: string): asserts event is Key {
  if (isKey(event)) return;
  throw new TypeError(
    `${caller} needs the event as a string or a symbol, but got ${typeName(event)}.`,
  );
}

export function refuseDetached(caller: string): never {
  throw new TypeError(
    `${caller} was called without its receiver. Call it on the class or an instance, or bind it.`,
  );
}

function inOrder(listeners: Listener[]): Listener[] {
  return listeners.sort((one, other) => one.order - other.order);
}

/** The listeners of one class or one instance. */
export class Listeners {
  /** For a class, the listeners of its direct instances. Only the instances keep them alive. */
  instances: WeakList<Listeners> | undefined = undefined;
  private readonly lists = new Map<Key, { list: CallbackList<Listener>; size: number }>();
  private merged: Map<Key, readonly Listener[]> | undefined = undefined;
  private mergedAt = -1;
  // Most objects trigger one event over and over, and a comparison is cheaper than a lookup.
  private latestEvent: Key | undefined = undefined;
  private latest = NONE;

  constructor(
    private readonly parent: Listeners | undefined,
    readonly instance?: object,
  ) {}

  own(event: Key): readonly Listener[] {
    return this.lists.get(event)?.list.all ?? NONE;
  }

  /** Its own listeners and those of its classes, in running order. */
  all(event: Key): readonly Listener[] {
    return event === this.latestEvent && this.mergedAt === classChanges
      ? this.latest
      : this.merge(event);
  }

  add(event: Key, listener: Listener): void {
    const entry = this.lists.get(event) ?? { list: new CallbackList<Listener>(), size: 0 };
    entry.list.add(listener);
    entry.size++;
    this.lists.set(event, entry);
    this.noteChange();
  }

  noteRemoval(event: Key): void {
    const entry = this.lists.get(event)!;
    entry.list.noteRemoval();
    if (--entry.size === 0) this.lists.delete(event);
    this.noteChange();
  }

  private noteChange(): void {
    if (!this.instance) classChanges++;
    this.mergedAt = -1;
    this.merged = undefined;
    this.latest = NONE;
  }

  private merge(event: Key): readonly Listener[] {
    assertEvent(event, 'trigger');
    if (this.mergedAt !== classChanges) this.merged = undefined;
    this.mergedAt = classChanges;
    let all = this.merged?.get(event);
    if (!all) {
      all = inOrder([...(this.parent?.all(event) ?? NONE), ...this.own(event)]);
      // Events that nobody hears are not remembered, as their names may be endless.
      if (all.length > 0) (this.merged ??= new Map()).set(event, all);
    }
    this.latestEvent = event;
    return (this.latest = all);
  }
}

export const lineage: Lineage<Listeners> = new Lineage(
  '__after_do_events',
  ({ parent }) => new Listeners(parent?.state),
);

// An instance with listeners of its own shadows its class's under the same key, so one read finds either.
type Hearing = { __after_do_events?: Listeners };

let ofLockedInstances: WeakMap<object, Listeners> | undefined;

/** What an instance hears: its own listeners if it has any, and otherwise its class's. */
export function heardBy(instance: object): Listeners | undefined {
  return ofLockedInstances?.get(instance) ?? (instance as Hearing).__after_do_events;
}

export function ownListenersOf(instance: object): Listeners {
  const known = hasOwn(instance, lineage.key)
    ? heardBy(instance)
    : ofLockedInstances?.get(instance);
  if (known) return known;
  const ofClass = lineage.nodeOf(getPrototypeOf(instance)!).state;
  const listeners = new Listeners(ofClass, instance);
  if (!defineProperty(instance, lineage.key, { value: listeners, configurable: true })) {
    (ofLockedInstances ??= new WeakMap()).set(instance, listeners);
  }
  (ofClass.instances ??= new WeakList()).add(listeners);
  return listeners;
}

/** The listeners of a class, of its parents, and of every live instance of it. */
export function heardThroughClass(prototype: object, event: Key): Listener[] {
  const node = lineage.nodeOf(prototype);
  const instances = node.family().flatMap(({ state }) => state.instances?.items() ?? []);
  return inOrder([
    ...node.state.all(event),
    ...instances.flatMap((listeners) => listeners.own(event)),
  ]);
}
