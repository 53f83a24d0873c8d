import { type Class, extendClass, prototypeOfClass } from '../core/members/classes';
import { type AnyFunction, type Callable, isObject } from '../core/platform/intrinsics';
import { locateCaller } from '../core/errors/location';
import { membersOf } from '../core/members/members';
import { typeName } from '../core/errors/naming';
import { readOptions, SHARED_RULES, type SharedOptions } from '../core/registration/options';
import { isClassPrototype } from '../core/platform/properties';
import { type Handle, Registration } from '../core/registration/registration';
import {
  assertEvent,
  refuseDetached,
  heardBy,
  heardThroughClass,
  lineage,
  type Listeners,
  ownListenersOf,
} from './listeners';
import { CONVENTION, trigger, triggerOnInstance } from './trigger';
import type { AnyEvents, EventMap, WithEvents } from './types';

let attached = 0;

function listenersOf(receiver: unknown, caller: string): Listeners {
  if (typeof receiver === 'function') {
    return lineage.ownNodeOf(prototypeOfClass(receiver, caller)).state;
  }
  if (!isObject(receiver) || !heardBy(receiver)) refuseDetached(caller);
  return isClassPrototype(receiver) ? lineage.ownNodeOf(receiver).state : ownListenersOf(receiver);
}

function attacher(caller: 'on' | 'onceOn' | 'untilTrueOn'): AnyFunction {
  const { [caller]: attach } = {
    [caller](this: unknown, event: unknown, callback: unknown, given: unknown): Handle {
      const location = locateCaller(attach);
      assertEvent(event, caller);
      if (typeof callback !== 'function') {
        throw new TypeError(`${caller} needs a callback function, but got ${typeName(callback)}.`);
      }
      const options = readOptions<SharedOptions>(given, SHARED_RULES, caller);
      if (caller === 'onceOn') options.once = true;
      const listeners = listenersOf(this, caller);
      const registration = new Registration(options, location);
      const untilTrue = caller === 'untilTrueOn';
      const listener = {
        phase: 'event',
        source: callback as Callable,
        convention: CONVENTION,
        registration,
        order: options.prepend ? -++attached : ++attached,
        untilTrue,
        isPlain: registration.unconditional && !untilTrue,
        instance: listeners.instance,
      } as const;
      return registration.open(
        () => listeners.add(event, listener),
        () => listeners.noteRemoval(event),
      );
    },
  };
  return attach;
}

function triggerOnClass(
  Class: unknown,
  context: unknown,
  event: unknown,
  args: unknown[],
  caller: string,
): boolean {
  assertEvent(event, caller);
  const listeners = heardThroughClass(prototypeOfClass(Class, caller), event);
  return trigger(listeners, Class as object, context, event, args);
}

const SHARED_MEMBERS = {
  on: attacher('on'),
  onceOn: attacher('onceOn'),
  untilTrueOn: attacher('untilTrueOn'),
  off(this: unknown, event: unknown, wanted: unknown): void {
    assertEvent(event, 'off');
    if (!isObject(wanted)) {
      throw new TypeError(`off needs a handle or a callback, but got ${typeName(wanted)}.`);
    }
    for (const { source, registration } of listenersOf(this, 'off').own(event)) {
      if (source === wanted || registration.handle === wanted) registration.remove();
    }
  },
};

const STATICS = membersOf('events', {
  ...SHARED_MEMBERS,
  trigger(this: unknown, event: unknown, ...args: unknown[]): boolean {
    return triggerOnClass(this, this, event, args, 'trigger');
  },
  triggerWith(this: unknown, context: unknown, event: unknown, ...args: unknown[]): boolean {
    return triggerOnClass(this, context, event, args, 'triggerWith');
  },
});

const INSTANCE_MEMBERS = membersOf('events', {
  ...SHARED_MEMBERS,
  trigger: triggerOnInstance,
});

/**
 * Events on a class and its instances.
 *
 * @example
 * const Door = Attachable.extend(BaseDoor);
 * Door.on('open', () => console.log('some door opened'));
 * new Door().trigger('open');
 */
export const Attachable = Object.freeze({
  /**
   * Adds the event methods to a class and its instances, and returns it typed with them.
   *
   * @example
   * class Door extends Attachable.extend<typeof BaseDoor, { open: [by: string] }>(BaseDoor) {}
   */
  extend<C extends Class, Events extends EventMap<Events> = AnyEvents>(
    target: C,
  ): WithEvents<C, Events> {
    extendClass(target, 'Attachable.extend', STATICS, INSTANCE_MEMBERS);
    lineage.adopt(prototypeOfClass(target, 'Attachable.extend'));
    return target as unknown as WithEvents<C, Events>;
  },
});
