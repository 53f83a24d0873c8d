// The options that all features share, and the checking of any options object.
import type { Signal } from './abort';
import type { CallbackError } from '../errors/errors';
import { hasOwn, isKey, isObject } from '../platform/intrinsics';
import { suggestion } from '../errors/suggestion';
import { quote, quoteAll, typeName } from '../errors/naming';

/**
 * The name of a method, with completion for the public ones. Any string is allowed, so that private
 * methods work.
 *
 * @example
 * const name: MemberName<Account> = 'isClosed';
 */
export type MemberName<T> = (keyof T & string) | (string & {}) | symbol;

type SingleCondition<T, Test> = MemberName<T> | Test | boolean | number | null | undefined;

/**
 * A method name, a function, a constant, or an array of these.
 *
 * @example
 * Hooked.after('save', log, { if: ['isDirty', () => verbose] });
 */
export type Condition<T, Test> = SingleCondition<T, Test> | readonly SingleCondition<T, Test>[];

/**
 * The options that hooks, chains and events share.
 *
 * @example
 * Hooked.after('save', log, { unless: 'isDraft', once: true, errors: console.error });
 */
export interface Options<T, Test> {
  /** Run only when all of these are truthy. */
  if?: Condition<T, Test>;
  /** Run only when all of these are falsy. */
  unless?: Condition<T, Test>;
  /** Go to the front of the list. */
  prepend?: boolean;
  /** Apply to one call only. */
  once?: boolean;
  /** Removes the registration when the signal aborts. */
  signal?: Signal;
  /** Replaces the earlier registration with this key on the same target. */
  key?: string | symbol;
  /**
   * What happens when a callback throws. `'wrap'` (the default) throws a `CallbackError`, and `'rethrow'`
   * throws the error itself. A function gets the `CallbackError`, and the call goes on.
   */
  errors?: 'wrap' | 'rethrow' | ((error: CallbackError) => void);
}

export type SharedOptions = Options<unknown, unknown>;

/** What one option accepts. */
export interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

export function oneOf(values: readonly string[]): Rule {
  return {
    expected: `one of ${quoteAll(values)}`,
    accepts: (value) => values.includes(value as string),
  };
}

export const FLAG: Rule = {
  expected: 'true or false',
  accepts: (value) => typeof value === 'boolean',
};

export const FUNCTION: Rule = {
  expected: 'a function',
  accepts: (value) => typeof value === 'function',
};

export const NAME_OR_FUNCTION: Rule = {
  expected: 'a function or a method name',
  accepts: (value) => ['function', 'string', 'symbol'].includes(typeof value),
};

const CONDITION: Rule = {
  expected: 'a method name, a function, a constant or an array of these, and never a promise',
  accepts: (value) =>
    [value].flat(Infinity).every((item) => typeof (item as Promise<unknown>)?.then !== 'function'),
};

export const CONDITION_RULES = { if: CONDITION, unless: CONDITION } satisfies Rules;

export const SHARED_RULES = {
  ...CONDITION_RULES,
  prepend: FLAG,
  once: FLAG,
  signal: {
    expected: 'an AbortSignal',
    accepts: (value) =>
      typeof (value as Signal)?.addEventListener === 'function' && 'aborted' in (value as Signal),
  },
  key: { expected: 'a string or a symbol', accepts: isKey },
  errors: {
    expected: `'wrap', 'rethrow' or a function`,
    accepts: (value) => value === 'wrap' || value === 'rethrow' || typeof value === 'function',
  },
} satisfies Rules;

/** Checks `given` against the rules and returns a copy, so that later changes to it have no effect. */
export function readOptions<O extends object>(given: unknown, rules: Rules, caller: string): O {
  const options: Record<string, unknown> = Object.create(null);
  if (given === undefined) return options as O;
  if (!isObject(given) || typeof given === 'function' || Array.isArray(given)) {
    const found = Array.isArray(given) ? 'an array' : typeName(given);
    throw new TypeError(`${caller} takes its options as an object, but got ${found}.`);
  }
  const known = Object.keys(rules);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(
      `${caller} has no option ${quote(unknown)}.${suggestion(unknown, known)} Its options: ${quoteAll(known)}.`,
    );
  }
  for (const key of known) {
    const value = (given as Record<string, unknown>)[key];
    // What someone has put on Object.prototype was not meant as an option.
    const isStray = !hasOwn(given, key) && value === ({} as typeof options)[key];
    if (value === undefined || isStray) continue;
    if (!rules[key].accepts(value)) {
      throw new TypeError(
        `The option ${quote(key)} of ${caller} must be ${rules[key].expected}, but is ${quote(value)}.`,
      );
    }
    options[key] = value;
  }
  return options as O;
}
