// The real file system, for our code inside a program whose tests may stub `fs` or load mock-fs.
//
// Saving a function of `fs` is not enough: it calls others through the `fs` object, and ends in Node's
// binding, which mock-fs patches. So the originals are put back on both objects for the length of each of our
// calls.
import fs from 'node:fs';

type Holder = Record<string, unknown>;

interface Property {
  readonly holder: Holder;
  readonly key: string;
  readonly value: unknown;
}

/** Empty where the runtime has no such binding, or its permission model denies it. */
function nodesBinding(): object {
  const before = Reflect.getOwnPropertyDescriptor(process, 'noDeprecation');
  try {
    // Under --pending-deprecation, asking for it would print a warning.
    Reflect.set(process, 'noDeprecation', true);
    return (process as unknown as { binding(name: string): object }).binding('fs');
  } catch {
    return {};
  } finally {
    if (before) Reflect.defineProperty(process, 'noDeprecation', before);
    else Reflect.deleteProperty(process, 'noDeprecation');
  }
}

/** Passes over getters, which would load more of Node. */
function functionsOf(holder: object, names: RegExp): Property[] {
  return Object.keys(holder)
    .filter((key) => names.test(key))
    .map((key) => ({
      holder: holder as Holder,
      key,
      value: Reflect.getOwnPropertyDescriptor(holder, key)!.value as unknown,
    }))
    .filter(({ value }) => typeof value === 'function');
}

const originals = [...functionsOf(fs, /Sync$/), ...functionsOf(nodesBinding(), /^[a-z]/)];

function unstubbed<F extends (...args: never[]) => unknown>(fn: F): F {
  return function (): unknown {
    const stubs: Property[] = [];
    try {
      for (let index = 0; index < originals.length; index++) {
        const { holder, key, value } = originals[index];
        if (holder[key] === value) continue;
        stubs[stubs.length] = { holder, key, value: holder[key] };
        Reflect.set(holder, key, value);
      }
      return Reflect.apply(fn, fs, arguments);
    } finally {
      for (let index = 0; index < stubs.length; index++)
        Reflect.set(stubs[index].holder, stubs[index].key, stubs[index].value);
    }
  } as unknown as F;
}

type Synchronous = Extract<keyof typeof fs, `${string}Sync`>;

/** The synchronous functions of `fs`. */
export const realFs = Object.fromEntries(
  originals
    .filter(({ holder }) => (holder as object) === fs)
    .map(({ key, value }) => [key, unstubbed(value as () => unknown)]),
) as object as Pick<typeof fs, Synchronous>;
