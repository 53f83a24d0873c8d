// Infers names, arguments and results from a target. Everything here distributes over unions.
import type { InstanceOf } from '../core/members/classes';

declare const holder: unique symbol;

/** What `AfterDo.of` and `AfterDo.singleton` return stands for the methods of `T`. */
export interface StandsFor<T> {
  readonly [holder]: T;
}

type IsUntyped<T> = unknown extends T ? true : false;

/**
 * The type whose methods a target stands for: a class's instance, or the object itself.
 *
 * @example
 * type Hooked = Receiver<typeof Dog>; // Dog
 */
export type Receiver<Target> =
  IsUntyped<Target> extends true
    ? Record<string | symbol, (...args: unknown[]) => unknown>
    : Target extends StandsFor<infer T>
      ? T
      : Target extends abstract new (...args: never) => unknown
        ? InstanceOf<Target>
        : // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- a private constructor matches nothing else
          Target extends Function & { prototype: infer Prototype }
          ? IsUntyped<Prototype> extends true
            ? Target
            : Prototype
          : Target;

// Comparing with a signature would instantiate every overload of every method.
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
type Invocable = Function;

// `& {}` makes the compiler list the names in its messages.
type MethodName<T> = {
  [K in keyof T]-?: K extends number ? never : NonNullable<T[K]> extends Invocable ? K : never;
}[keyof T] & {};

type Spelt<K> = K extends symbol ? `Symbol(${string})` : K & string;

type AccessorName<T> = `${'get' | 'set'} ${Spelt<Exclude<keyof T, MethodName<T>>>}`;

/**
 * A name that can be hooked on `T`: a method, or `'get age'` and `'set age'`.
 *
 * @example
 * const names: HookableName<Dog>[] = ['bark', 'set age'];
 */
export type HookableName<T> = MethodName<T> | AccessorName<T>;

/**
 * Names and patterns, alone or in an array.
 *
 * @example
 * const finders: Selector<Repository> = ['get', /^find/];
 */
export type Selector<T> = HookableName<T> | RegExp | readonly (HookableName<T> | RegExp)[];

/** A target's selectors. Where it is used, `& {}` drops the alias, so that an error lists the valid names. */
export type SelectorFor<Target> = Selector<Receiver<Target>>;

export type Predicate = (name: string) => boolean;

export type Selected<S> = S extends readonly (infer Item)[] ? Item : S;

export interface Signature {
  method: string | symbol;
  args: unknown[];
  result: unknown;
}

type Form<Args, Result> = { args: Args; result: IsUntyped<Result> extends true ? unknown : Result };

// `Parameters` sees only the last overload. With fewer than eight, the first one repeats.
type Overloads<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
  (...args: infer A7): infer R7;
  (...args: infer A8): infer R8;
}
  ? | Form<A1, R1>
    | Form<A2, R2>
    | Form<A3, R3>
    | Form<A4, R4>
    | Form<A5, R5>
    | Form<A6, R6>
    | Form<A7, R7>
    | Form<A8, R8>
  : F extends abstract new (...args: infer Args) => infer Instance
    ? Form<Args, Instance>
    : Form<unknown[], unknown>;

type WithoutAny<Args> = { [I in keyof Args]: IsUntyped<Args[I]> extends true ? unknown : Args[I] };

type Named<Name, F> = [F] extends [{ args: infer Args; result: infer Result }]
  ? { method: Name; args: WithoutAny<Args>; result: Result }
  : never;

export type SignatureOfFunction<Name, F> = Named<Name, Overloads<F>>;

/** One signature per selected name. A pattern may match anything, so nothing is known of it. */
export type SignatureOf<T, Name> = Name extends RegExp | Predicate
  ? { method: string; args: unknown[]; result: unknown }
  : Name extends keyof T
    ? SignatureOfFunction<Name, NonNullable<T[Name]>>
    : Name extends `get ${infer Key extends keyof T & string}`
      ? Named<Name, Form<[], T[Key]>>
      : Name extends `set ${infer Key extends keyof T & string}`
        ? Named<Name, Form<[value: T[Key]], void>>
        : Named<Name, Form<unknown[], unknown>>;

export type ArgumentsOf<S> = S extends { args: infer Args extends readonly unknown[] }
  ? Args
  : never;
export type ResultOf<S> = S extends { result: infer Result } ? Result : never;

/** Every list that a call with these parameters can give, with `Last` after it. */
type Followed<Args, Last> = Args extends readonly []
  ? [Last]
  : Args extends readonly [infer Head, ...infer Rest]
    ? [Head, ...Followed<Rest, Last>]
    : Args extends readonly unknown[]
      ? '0' extends keyof Args
        ? Args extends readonly [unknown?, ...infer Rest]
          ? [Last] | [Args[0], ...Followed<Rest, Last>]
          : never
        : [Args[number] | Last, ...(Args[number] | Last | undefined)[]]
      : never;

type Head<List> = List extends readonly []
  ? undefined
  : List extends readonly unknown[]
    ? List[0]
    : never;
type Tail<List> = List extends readonly [unknown, ...infer Rest] ? Rest : List;

/** One list in place of a union of them, holding at each position whatever may come there. */
type Merged<Lists> = [Lists] extends [readonly []]
  ? []
  : [Extract<Lists, readonly [unknown, ...unknown[]]>] extends [never]
    ? Head<Lists>[]
    : [Head<Lists>, ...Merged<Tail<Lists>>];

/** The arguments and then `Last`, whose position varies where parameters are optional. */
export type ArgumentsThen<Args, Last> =
  Merged<Followed<Args, Last>> extends infer List extends unknown[] ? List : never;

/** The arguments of any of the signatures, position by position. */
export type AnyArguments<Args> =
  Merged<Followed<Args, undefined>> extends infer List extends unknown[] ? List : never;
