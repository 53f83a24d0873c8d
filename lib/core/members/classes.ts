// Adds a feature's static and instance members to a user's class.
import { isObject } from '../platform/intrinsics';
import { addMembers, assertRoomFor, type Members } from './members';
import { typeName } from '../errors/naming';

export type Class = abstract new (...args: never) => object;

// `| {}` spares the compiler from comparing a generic class with itself, member by member.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type InstanceOf<C> = C extends abstract new (...args: never) => infer Instance | {}
  ? Instance
  : never;

/** `C` with more static and instance members, in a form that can still be subclassed. */
export type WithMembers<C, Statics, Added> = Omit<C, 'prototype'> &
  Statics &
  (C extends new (...args: infer Args) => infer Instance
    ? { new (...args: Args): Instance & Added; prototype: Instance & Added }
    : C extends abstract new (...args: infer Args) => infer Instance
      ? (abstract new (...args: Args) => Instance & Added) & { prototype: Instance & Added }
      : never);

export function prototypeOfClass(value: unknown, caller: string): object {
  if (typeof value === 'function' && isObject(value.prototype)) return value.prototype;
  throw new TypeError(`${caller} needs a class, but got ${typeName(value)}.`);
}

/** Throws unless `extendClass` would shadow nothing and succeed. */
export function assertExtendable(
  target: unknown,
  caller: string,
  statics: Members,
  instanceMembers: Members = {},
): void {
  const prototype = prototypeOfClass(target, caller);
  const wayOut = `${caller} needs that name: rename the member, or extend a class without it.`;
  assertRoomFor(prototype, instanceMembers, wayOut);
  assertRoomFor(target as object, statics, wayOut);
}

export function extendClass(
  target: unknown,
  caller: string,
  statics: Members,
  instanceMembers: Members = {},
): void {
  assertExtendable(target, caller, statics, instanceMembers);
  // Inherited members are not replaced, since a second copy of this package may keep its state behind them.
  const missingFrom = (object: object, members: Members): Members =>
    Object.fromEntries(Object.entries(members).filter(([name]) => !(name in object)));
  const prototype = prototypeOfClass(target, caller);
  addMembers(target as object, missingFrom(target as object, statics));
  addMembers(prototype, missingFrom(prototype, instanceMembers));
}
