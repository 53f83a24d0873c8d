// The public types of `after-do/events`.
import type { InstanceOf, WithMembers } from '../core/members/classes';
import type { Options } from '../core/registration/options';
import type { Handle } from '../core/registration/handle';

/**
 * The arguments of each event.
 *
 * @example
 * interface DoorEvents { open: [by: string]; close: [] }
 */
export type EventMap<Events> = Record<keyof Events, readonly unknown[]>;

export type AnyEvents = Record<string | symbol, unknown[]>;

type Listener<This, Args> = Args extends readonly unknown[]
  ? (this: This, ...args: Args) => unknown
  : never;

/** A class's listener runs for the class and for its instances. */
type ThisFor<Self> = [InstanceOf<Self>] extends [never] ? Self : Self | InstanceOf<Self>;

export interface Attach<Events> {
  <Self, Event extends keyof Events>(
    this: Self,
    event: Event,
    callback: Listener<ThisFor<Self>, Events[Event]>,
    options?: Options<ThisFor<Self>, Listener<ThisFor<Self>, Events[Event]>>,
  ): Handle;
}

/**
 * What `Attachable.extend` adds to the class and to its instances.
 *
 * @example
 * const watch = (door: EventMethods<DoorEvents>) => door.on('open', console.log);
 */
export interface EventMethods<Events extends EventMap<Events> = AnyEvents> {
  /** Attaches a callback. @example door.on('open', (by) => console.log(by)); */
  on: Attach<Events>;
  /** Attaches a callback for one trigger. @example door.onceOn('close', lock); */
  onceOn: Attach<Events>;
  /** Attaches a callback until it returns a truthy value. @example door.untilTrueOn('open', (by) => by === 'owner'); */
  untilTrueOn: Attach<Events>;
  /** Detaches a callback, by its handle or by itself. @example door.off('close', lock); */
  off(event: keyof Events, handleOrCallback: Handle | ((...args: never[]) => unknown)): void;
  /** Runs the callbacks, and returns whether all returned a truthy value. @example door.trigger('open', 'owner'); */
  trigger<Event extends keyof Events>(event: Event, ...args: Events[Event]): boolean;
}

/**
 * What `Attachable.extend` adds to the class.
 *
 * @example
 * const closeAll = (Doors: EventStatics<DoorEvents>) => Doors.trigger('close');
 */
export interface EventStatics<
  Events extends EventMap<Events> = AnyEvents,
> extends EventMethods<Events> {
  /** `trigger`, with another `this` for the class's callbacks. @example Door.triggerWith(building, 'close'); */
  triggerWith<Event extends keyof Events>(
    context: unknown,
    event: Event,
    ...args: Events[Event]
  ): boolean;
}

/**
 * A class after `Attachable.extend`.
 *
 * @example
 * const Door: WithEvents<typeof BaseDoor, DoorEvents> = Attachable.extend(BaseDoor);
 */
export type WithEvents<C, Events extends EventMap<Events> = AnyEvents> = WithMembers<
  C,
  EventStatics<Events>,
  EventMethods<Events>
>;
