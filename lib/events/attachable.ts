// `Attachable.extend`, and the event methods that it adds to a class and its instances.
import { locateCaller } from '../core/errors/location';
import { typeName } from '../core/errors/naming';
import { type Class, extendClass, prototypeOfClass } from '../core/members/classes';
import { membersOf } from '../core/members/members';
import { type AnyFunction, type Callable, isObject, type Key } from '../core/platform/intrinsics';
import { findDescriptor, isClassPrototype } from '../core/platform/properties';
import type { Handle } from '../core/registration/handle';
import { readOptions, SHARED_RULES, type SharedOptions } from '../core/registration/options';
import { Registration } from '../core/registration/registration';
import {
  assertEvent,
  heardBy,
  heardThroughClass,
  lineage,
  type Audience,
  ownAudienceOf,
  refuseDetached,
} from './audience';
import { Listener } from './listener';
import type { AnyEvents, EventMap, WithEvents } from './types';

function audienceOf(receiver: unknown, caller: string): Audience {
  if (typeof receiver === 'function') {
    return lineage.ownNodeOf(prototypeOfClass(receiver, caller)).state;
  }
  if (!isObject(receiver) || !findDescriptor(receiver, 'untilTrueOn')) refuseDetached(caller);
  return isClassPrototype(receiver) ? lineage.ownNodeOf(receiver).state : ownAudienceOf(receiver);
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
      const listeners = audienceOf(this, caller);
      const registration = new Registration(options, location);
      const listener = new Listener(
        event,
        callback as Callable,
        registration,
        options.prepend ? -registration.order : registration.order,
        caller === 'untilTrueOn',
        listeners.instance && (this as object),
      );
      return registration.open(
        listeners.instance ?? (typeof this === 'function' ? this.prototype : this),
        () => listeners.add((registration.link.subject = listener)),
        () => listeners.delete(listener),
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
  // An instance's own listeners get the instance as `this`, even under `triggerWith`.
  const answers = listeners.map((one) => one.tell(Class as object, one.instance ?? context, args));
  return !answers.includes(false);
}

function triggerOnInstance(this: object | undefined, event: Key, ...args: unknown[]): boolean {
  const listeners = heardBy(this ?? refuseDetached('trigger')).all(event);
  let allTruthy = true;
  for (let index = 0; index < listeners.length; index++) {
    if (!listeners[index].tell(this!, this, args)) allTruthy = false;
  }
  return allTruthy;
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
    for (const { registration } of audienceOf(this, 'off').find(event, wanted))
      registration.remove();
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
    return target as unknown as WithEvents<C, Events>;
  },
});
