// Keeps the probes out of a function's text, which programs compare, parse and send to workers and browsers.
import { apply } from '../core/platform/intrinsics';
import { unwrapped } from '../patch/layer';
import { withoutInsertions } from '../rewrite/marks';

/** Each of our `toString` functions, with the one that it stands for. */
const replaced = new WeakMap<object, object>();

/** The functions that the trace itself has put a wrapper on. */
export const wrappedByTrace = new WeakSet<object>();

export function hideProbesInTexts({ Function: { prototype } }: typeof globalThis): void {
  const original = prototype.toString;
  if (replaced.has(original)) return;
  const { toString } = {
    toString(this: object): string {
      const beneath = unwrapped(this);
      const fn = replaced.get(this) ?? (wrappedByTrace.has(beneath) ? beneath : this);
      return withoutInsertions(apply(original, fn, []) as string);
    },
  };
  replaced.set(toString, original);
  Object.setPrototypeOf(toString, prototype);
  Reflect.defineProperty(prototype, 'toString', { value: toString });
}
