// Finds the slot that a name stands for, or explains why there is none that can be patched.
import { refusal } from '../core/errors/errors';
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isExtensible,
  type Key,
  ownKeys,
  toText,
} from '../core/platform/intrinsics';
import { hasMethod, missingMethod } from '../core/members/method-names';
import { nameOf, quote, typeName } from '../core/errors/naming';
import { suggestion } from '../core/errors/suggestion';
import { findDescriptor, isClassPrototype, peek, read } from '../core/platform/properties';
import { plainPropertyAt } from '../patch/plain-property';
import { type Slot, slotLabel, slotName } from '../patch/slot';

const HOOK_A_COPY = 'hook a copy, such as { ...object }, and call that';

const FIELDS_ARE_ON_INSTANCES =
  "A class's fields live on each instance, not on the class: hook an instance, or make the field an accessor";

export const USE_MODULES = "for a module's exports, use modules() of after-do/modules";

function refuse(slot: Slot, reason: string): never {
  throw refusal(slotLabel(slot), reason);
}

function whereElse(holder: object, name: Key): string {
  const owner = nameOf(holder);
  if (isClassPrototype(holder) && hasMethod(peek(holder, 'constructor'), name)) {
    return ` ${quote(name)} is static: use AfterDo.singleton(${owner}).`;
  }
  if (typeof holder === 'function' && hasMethod(peek(holder, 'prototype'), name)) {
    return ` ${quote(name)} is an instance method: hook ${owner} itself, not its singleton.`;
  }
  return ' Arrow-function fields live on instances, not on the class: hook the instance.';
}

/** Node defines some functions lazily, as an accessor that turns into a method when it is read. */
function loadLazyMethod(holder: object, key: Key): void {
  const own = getOwnPropertyDescriptor(holder, key);
  if (own?.get && own.set && own.configurable && !isClassPrototype(holder)) read(holder, key);
}

/** The key that `text` names. It may be a symbol, spelt as in messages and listings: 'get Symbol(size)'. */
function keySpelt(holder: object | null, text: string): Key {
  if (holder === null || findDescriptor(holder, text)) return text;
  const isSpelt = (key: Key): boolean => typeof key === 'symbol' && toText(key) === text;
  return ownKeys(holder).find(isSpelt) ?? keySpelt(getPrototypeOf(holder), text);
}

/** Whether reading gives a function that no property holds. */
export function isServedByProxy(holder: object, key: Key): boolean {
  const descriptor = findDescriptor(holder, key);
  if (descriptor?.get || typeof descriptor?.value === 'function') return false;
  return typeof read(holder, key) === 'function';
}

function whyNoAccess({ holder, key, part }: Slot): string {
  if (findDescriptor(holder, key)) return ` ${quote(key)} has no ${part}ter.`;
  if (!isClassPrototype(holder)) {
    return `${suggestion(key, ownKeys(holder))} A property must exist before it is hooked.`;
  }
  const member = getOwnPropertyDescriptor(peek(holder, 'constructor') as object, key);
  const forStatic = ` For the static ${quote(key)}, use AfterDo.singleton(${nameOf(holder)}).`;
  // A read-only static gets no hint, since every function has a read-only `name` and `length`.
  return ` ${FIELDS_ARE_ON_INSTANCES}.${member && member.writable !== false ? forStatic : ''}`;
}

/** The slot that 'get age' or 'set age' stands for, whether or not there is such a property. */
function accessSlot(holder: object, name: Key): Slot | undefined {
  if (typeof name !== 'string' || !/^[gs]et /.test(name)) return undefined;
  return { holder, key: keySpelt(holder, name.slice(4)), part: name.slice(0, 3) as 'get' | 'set' };
}

function findSlot(holder: object, name: Key): Slot {
  const slot: Slot = { holder, key: name, part: 'value' };
  const exists = findDescriptor(holder, name) !== undefined;
  const access = exists ? undefined : accessSlot(holder, name);
  const accessed = access && findDescriptor(holder, access.key);
  if (accessed && (accessed[access.part] || 'value' in accessed)) return access;
  if (isServedByProxy(holder, name)) {
    refuse(
      slot,
      'a proxy serves it, and no property holds it. Hook the object behind the proxy, or an object of your own whose method calls this one',
    );
  }
  if (exists) return slot;
  throw missingMethod(holder, name, access ? whyNoAccess(access) : whereElse(holder, name));
}

function assertMethod(slot: Slot): void {
  const { holder, key } = slot;
  const plain = plainPropertyAt(holder, key);
  if (!plain) loadLazyMethod(holder, key);
  const descriptor: PropertyDescriptor = plain?.isOwn
    ? { value: plain.value }
    : (findDescriptor(holder, key) ?? { value: undefined });
  if (typeof descriptor.value === 'function') return;
  if ('value' in descriptor) {
    refuse(
      slot,
      `it holds ${typeName(descriptor.value)}, not a function. Name a method instead, or ${quote(slotName({ key, part: 'set' }))} to hook assignments`,
    );
  }
  if (!descriptor.configurable) {
    refuse(
      slot,
      `it is a non-configurable getter, as bundlers emit: ${USE_MODULES}, or ${HOOK_A_COPY}`,
    );
  }
  const halves = (['get', 'set'] as const).filter((part) => descriptor[part]);
  const names = halves.map((part) => quote(slotName({ key, part }))).join(' or ');
  refuse(
    slot,
    `it is an accessor. Select ${names} to hook the access; for a function that it yields, hook the object that defines it, or ${HOOK_A_COPY}`,
  );
}

/**
 * `process.title` and `process.debugPort` look like data properties, but are native accessors that can't be
 * restored once they are redefined.
 */
const isServedByNode = ({ holder, key }: Slot): boolean =>
  (key === 'title' || key === 'debugPort') && peek(holder, Symbol.toStringTag) === 'process';

/** Throws for a data property that an accessor can't stand in for. */
function assertAccessible(slot: Slot): void {
  const { holder, key } = slot;
  const descriptor = findDescriptor(holder, key)!;
  if (!('value' in descriptor)) return;
  // Assigning to a prototype's data property gives the instance its own property, which no hook would see.
  if (isClassPrototype(holder)) refuse(slot, `it is no accessor. ${FIELDS_ARE_ON_INSTANCES}`);
  if (isServedByNode(slot))
    refuse(
      slot,
      'Node acts on each assignment to it, which it would never do again. Hook the code that uses it',
    );
  if (descriptor.writable && (descriptor.configurable || !hasOwn(holder, key))) return;
  const state = descriptor.writable ? 'not configurable' : 'read-only';
  refuse(
    slot,
    `${Object.isFrozen(holder) ? 'the object is frozen' : `the property is ${state}`}. Hook the code that uses it, or a copy, such as { ...object }`,
  );
}

function assertReplaceable(slot: Slot): void {
  const { holder, key } = slot;
  const own = getOwnPropertyDescriptor(holder, key);
  if (own ? own.configurable || own.writable : isExtensible(holder)) return;
  const state = Object.isFrozen(holder) ? 'the object is frozen' : undefined;
  refuse(
    slot,
    own
      ? `${state ?? 'the property is read-only and not configurable'}. Hook it before it is locked, or ${HOOK_A_COPY}`
      : `it is inherited, and ${state ?? 'the object takes no new properties'}. Hook its class instead`,
  );
}

export function hookableSlot(holder: object, name: Key): Slot {
  return hookable(findSlot(holder, name));
}

/** Throws unless the slot can be patched. */
export function hookable(slot: Slot): Slot {
  const { holder } = slot;
  if (slot.key === 'constructor') {
    refuse(
      slot,
      "`new` does not go through that property. Subclass it, or hook the class's name on the module object that holds it. Either misses constructions inside the class's own module, through a reference taken earlier, and of existing subclasses. The command `after-do trace` sees them all, if the class has a written constructor",
    );
  }
  // An ES module's namespace reports its exports as writable, but refuses writes.
  if (!isExtensible(holder) && peek(holder, Symbol.toStringTag) === 'Module') {
    refuse(slot, `an ES module namespace is read-only: ${USE_MODULES}, or ${HOOK_A_COPY}`);
  }
  if (slot.part === 'value') assertMethod(slot);
  else assertAccessible(slot);
  assertReplaceable(slot);
  return slot;
}
