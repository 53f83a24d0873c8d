// Who listens to what, on classes and on instances.
import { typeName } from '../core/errors/naming';
import { Lineage } from '../core/members/lineage';
import {
  defineProperty,
  getPrototypeOf,
  hasOwn,
  isKey,
  type Key,
  outOfLine,
} from '../core/platform/intrinsics';
import { NONE } from '../core/platform/lists';
import { Sealed } from '../core/platform/sealed';
import { type Membership, WeakList } from '../core/platform/weak-list';
import { CallbackList } from '../core/registration/callback-list';
import { linkOf } from '../core/registration/handle';
import type { Listener } from './listener';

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

/** One receiver's listeners for one event. */
class ListenerList extends CallbackList<Listener> {
  /** Listeners by callback, so that `off(event, callback)` need not search. Built on first use. */
  private bySource: Map<unknown, Set<Listener>> | undefined = undefined;

  override add(listener: Listener): void {
    super.add(listener);
    this.index(listener);
  }

  override delete(listener: Listener): boolean {
    const same = this.bySource?.get(listener.source);
    if (same?.delete(listener) && same.size === 0) this.bySource!.delete(listener.source);
    return super.delete(listener);
  }

  withSource(source: unknown): Listener[] {
    if (!this.bySource) {
      this.bySource = new Map();
      for (const listener of this.all) this.index(listener);
    }
    return [...(this.bySource.get(source) ?? NONE)];
  }

  private index(listener: Listener): void {
    const { source } = listener;
    this.bySource?.set(source, (this.bySource.get(source) ?? new Set()).add(listener));
  }
}

/** The listeners of one class or one instance. */
export class Audience {
  /** For a class, the audiences of its direct instances. Held weakly: only the instances keep them alive. */
  instances: WeakList<Audience> | undefined = undefined;
  /** For an instance that has listeners, its entry in its class's `instances`. */
  private membership: Membership<Audience> | undefined = undefined;
  private readonly lists = new Map<Key, ListenerList>();
  private merged: Map<Key, readonly Listener[]> | undefined = undefined;
  private mergedAt = -1;
  // Most objects trigger one event over and over, and a comparison is cheaper than a lookup.
  private latestEvent: Key | undefined = undefined;
  private latest: readonly Listener[] = NONE;

  constructor(
    private readonly parent: Audience | undefined,
    readonly instance?: object,
  ) {}

  own(event: Key): readonly Listener[] {
    return this.lists.get(event)?.all ?? NONE;
  }

  /** This audience's own listeners that match `wanted`, a callback or a handle. */
  find(event: Key, wanted: object): readonly Listener[] {
    const list = this.lists.get(event);
    if (typeof wanted === 'function') return list?.withSource(wanted) ?? NONE;
    const listener = linkOf(wanted)?.subject as Listener;
    return list?.has(listener) ? [listener] : NONE;
  }

  /** Its own listeners and those of its classes, in running order. */
  all(event: Key): readonly Listener[] {
    return event === this.latestEvent && this.mergedAt === classChanges
      ? this.latest
      : merge(this, event);
  }

  add(listener: Listener): void {
    const list = this.lists.get(listener.method) ?? new ListenerList();
    list.add(listener);
    this.lists.set(listener.method, list);
    if (this.instance) this.membership ??= (this.parent!.instances ??= new WeakList()).add(this);
    this.noteChange();
  }

  delete(listener: Listener): void {
    const list = this.lists.get(listener.method)!;
    list.delete(listener);
    if (list.size === 0) this.lists.delete(listener.method);
    if (this.membership && this.lists.size === 0)
      this.membership = this.membership.item = undefined;
    this.noteChange();
  }

  private noteChange(): void {
    if (!this.instance) classChanges++;
    this.mergedAt = -1;
    this.merged = undefined;
    this.latest = NONE;
  }

  merge(event: Key): readonly Listener[] {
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

const merge = outOfLine((audience: Audience, event: Key) => audience.merge(event));

export const lineage: Lineage<Audience> = new Lineage(({ parent }) => new Audience(parent?.state));

// In a property, since an instance and a proxy of it must find the same listeners.
const OWN = '__after_do_events';

type Hearing = { [OWN]?: Sealed<Audience> };

let ofLockedInstances: WeakMap<object, Audience> | undefined;

function ofClass(instance: object): Audience {
  return lineage.nodeOf(getPrototypeOf(instance) ?? refuseDetached('trigger')).state;
}

/** An instance's own audience, which inherits its class's listeners, or else the class's audience. */
export function heardBy(instance: object): Audience {
  const own = ofLockedInstances?.get(instance) ?? (instance as Hearing).__after_do_events?.open();
  return own ?? ofClass(instance);
}

export function ownAudienceOf(instance: object): Audience {
  if (hasOwn(instance, OWN) || ofLockedInstances?.has(instance)) return heardBy(instance);
  const listeners = new Audience(ofClass(instance), instance);
  if (!defineProperty(instance, OWN, { value: new Sealed(listeners), configurable: true })) {
    (ofLockedInstances ??= new WeakMap()).set(instance, listeners);
  }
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
