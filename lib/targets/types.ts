// Infers names, arguments and results from a target. Everything here distributes over unions.
import type { InstanceOf } from '../core/members/classes';

declare const holder: unique symbol;
declare const holders: unique symbol;
declare const extra: unique symbol;

/** Marks a view, as `AfterDo.of` and `AfterDo.singleton` return, as a target for the methods of `T`. */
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
export type HookableName<T> = [T] extends [Many<infer H>]
  ? NamesIn<H>
  : MethodName<T> | AccessorName<T>;

/**
 * Names and patterns, alone or in an array.
 *
 * @example
 * const finders: Selector<Repository> = ['get', /^find/];
 */
export type Selector<T> = HookableName<T> | RegExp | readonly (HookableName<T> | RegExp)[];

/** `'get save'` and `'set save'` for a property that holds a function. Not offered for classes or groups. */
type FunctionAccess<Target> = Target extends Class | StandsFor<Many<unknown>>
  ? never
  : `${'get' | 'set'} ${Spelt<MethodName<Receiver<Target>>>}`;

/** A target's selectors. Where it is used, `& {}` drops the alias, so that an error lists the valid names. */
export type SelectorFor<Target> =
  | HookableName<Receiver<Target>>
  | FunctionAccess<Target>
  | RegExp
  | readonly (HookableName<Receiver<Target>> | FunctionAccess<Target> | RegExp)[];

/**
 * What a predicate is told of a function, after its name.
 *
 * @example
 * trace(AfterDo.all(Cart), (name, { kind }) => kind === 'static');
 */
export interface MemberInfo {
  /** As in `Cart#add`, `Cart.create` and `orders.checkout`. */
  readonly label: string;
  readonly kind: 'function' | 'method' | 'static';
}

export type Predicate = (name: string, member: MemberInfo) => boolean;

/**
 * Something in a group that could not be hooked.
 *
 * @example
 * for (const { label, reason } of trace(AfterDo.all(api)).skipped) console.warn(label, reason);
 */
export interface Skipped {
  readonly label: string;
  readonly reason: string;
}

export interface Skipping {
  /** What was selected and could not be hooked. With `modules`, it grows as files load. */
  readonly skipped: readonly Skipped[];
}

/**
 * Marks a target whose handles also have the members of `Extra`, such as a group's `skipped`. `Extra` is
 * inferred, not computed by a conditional type, so that a generic target still gives a plain `Handle`.
 */
export interface Gives<Extra> {
  readonly [extra]?: Extra;
}

/**
 * Stands for a group, with `H` the union of its `Holder`s. It is also the type of `this` when a pattern or
 * predicate selects the functions, since their holder is then unknown.
 */
export interface Many<H> {
  readonly [holders]: H;
}

/** Some functions, and their receiver. */
export interface Holder<Functions, Self = Functions> {
  functions: Functions;
  self: Self;
}

type Class = abstract new (...args: never) => unknown;

type Held<T> = T extends Class
  ? Holder<InstanceOf<T>> | Holder<T>
  : T extends Invocable | readonly unknown[]
    ? never
    : T extends object
      ? Holder<T>
      : never;

/** The classes and objects that an object holds. */
export type HeldBy<T> = { [K in keyof T]-?: Held<T[K]> }[keyof T];

export type HoldersIn<Target> =
  IsUntyped<Target> extends true
    ? Holder<Receiver<Target>, unknown>
    : Target extends StandsFor<infer T>
      ? T extends Many<infer H>
        ? H
        : Holder<T>
      : (Target extends Class ? Held<Target> : Holder<Target>) | HeldBy<Target>;

type NamesIn<H> = H extends Holder<infer Functions, unknown> ? MethodName<Functions> : never;

type Having<H, Name> =
  H extends Holder<infer Functions, unknown>
    ? Name extends keyof Functions
      ? Holder<NonNullable<Functions[Name]>, H['self']>
      : never
    : never;

/** What the selected functions are called on. */
export type SelfOf<Target, Selectors> = [Extract<Selected<Selectors>, RegExp | Predicate>] extends [
  never,
]
  ? [Receiver<Target>] extends [Many<infer H>]
    ? Having<H, Selected<Selectors>>['self']
    : Receiver<Target>
  : Receiver<Target>;

export type Selected<S> = S extends readonly (infer Item)[] ? Item : S;

export interface Signature {
  method: string | symbol;
  args: unknown[];
  result: unknown;
}

type Form<Args, Result> = { args: Args; result: IsUntyped<Result> extends true ? unknown : Result };

// The signatures of up to eight overloads, since `Parameters` sees only the last. If `F` has fewer, the
// compiler repeats the first.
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
  : [T] extends [Many<infer H>]
    ? SignatureOfFunction<Name, Having<H, Name>['functions']>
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

/** Each possible argument list, followed by `Last`: `[a: A, b?: B]` gives `[A, Last] | [A, B, Last]`. */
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

/** Merges a union of tuples by position: `[A] | [B, C]` gives `[A | B, C | undefined]`. */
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
