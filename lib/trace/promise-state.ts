// Reads a promise's state without attaching to it. Only `util.inspect` can do that.
import { inspect, type InspectOptions } from 'node:util';

export interface Outcome {
  readonly failed: boolean;
  readonly value: unknown;
  /** False if the real value is a symbol, which can't be rebuilt from the text that `inspect` gives. */
  readonly isExact: boolean;
}

/** The part of its own state that `inspect` gives a `stylize` function as `this`. */
interface Inspection {
  readonly seen?: unknown[];
}

const ESCAPES: Partial<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function unescaped(_: string, byte?: string, unit?: string, letter?: string): string {
  return letter ? (ESCAPES[letter] ?? letter) : String.fromCharCode(parseInt(byte ?? unit!, 16));
}

/** More than any trace shows or searches of one text. */
const LONGEST_TEXT = 110_000;

/** Sets every option that matters, since the program may have changed `inspect.defaultOptions`. */
const OPTIONS: InspectOptions = {
  customInspect: false,
  showProxy: true,
  showHidden: false,
  getters: false,
  colors: false,
  depth: 3,
  breakLength: Infinity,
  maxArrayLength: 2,
  maxStringLength: LONGEST_TEXT,
  numericSeparator: false,
};

/** `inspect` shows a primitive in JavaScript's own syntax. */
function primitiveIn(text: string, style: string): unknown {
  if (style === 'number') return Number(text);
  if (style === 'string') return text.slice(1, -1).replace(/\\(?:x(..)|u(....)|(.))/g, unescaped);
  if (style === 'bigint') return BigInt(text.slice(0, -1));
  if (style === 'boolean') return text === 'true';
  return style === 'undefined' ? undefined : style === 'null' ? null : text;
}

/** `undefined` while the promise is pending. */
export function outcomeOf(promise: Promise<unknown>): Outcome | undefined {
  // The circular reference makes `inspect` call `stylize`, which installs `includes`, before the promise.
  const wrapper: unknown[] = [];
  wrapper.push(wrapper, promise);
  const marks: string[] = [];
  /** The first value that `inspect` meets is the outcome, as it comes before the promise's properties. */
  let first: Omit<Outcome, 'failed'> | undefined;

  /** Replaces `seen.includes`, which `inspect` calls before it enters an object. True keeps it out. */
  function includes(value: unknown): boolean {
    if (value !== promise) first ??= { value, isExact: true };
    return value !== promise;
  }

  function stylize(this: Inspection | undefined, text: string, style: string): string {
    if (this?.seen) this.seen.includes = includes;
    if (style === 'special') marks.push(text);
    else first ??= { value: primitiveIn(text, style), isExact: style !== 'symbol' };
    return '';
  }

  const layout = inspect(wrapper, { ...OPTIONS, stylize } as InspectOptions);
  if (marks.includes('<pending>')) return undefined;
  const { value, isExact = false } = first ?? {};
  // `inspect` hands us only a proxy's target. A trace shows all proxies alike, so a new proxy will do.
  const isProxy = /\{\s*Proxy/.test(layout);
  return {
    failed: marks.includes('<rejected>'),
    value: isProxy ? new Proxy(Object(value), {}) : value,
    isExact,
  };
}
