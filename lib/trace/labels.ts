// The label of a traced call, such as `Cart#add`.
import { types } from 'node:util';
import { methodLabel, nameOf } from '../core/errors/naming';
import { isObject, type Key } from '../core/platform/intrinsics';
import { isClassPrototype } from '../core/platform/properties';

/** Labels a method's calls. If the holder has no name, as with a mixin, the label names the receiver. */
export function labelMaker(holder: object, method: Key): (receiver: unknown) => string {
  const usual = methodLabel(holder, method);
  if (isClassPrototype(holder) || nameOf(holder) !== 'Object') return () => usual;
  const labels = new WeakMap<object, string>();
  return (receiver) => {
    if (receiver === holder || !isObject(receiver) || types.isProxy(receiver)) return usual;
    // Instances of one class share a label, unless they have a tag of their own.
    const isNamed = typeof receiver === 'function' || Object.hasOwn(receiver, Symbol.toStringTag);
    const kind = isNamed ? receiver : (Object.getPrototypeOf(receiver) ?? receiver);
    if (!labels.has(kind)) labels.set(kind, methodLabel(holder, method, receiver));
    return labels.get(kind)!;
  };
}
