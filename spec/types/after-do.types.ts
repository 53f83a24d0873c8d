import {
  type AddCallback,
  AfterDo,
  CallbackError,
  type Handle,
  type SourceLocation,
} from 'after-do';
import { expectTypeOf } from 'expect-type';

declare const tag: unique symbol;

declare class Dog {
  name: string;
  get age(): number;
  set age(years: number);
  static create(name: string): Dog;
  bark(): string;
  walk(metres: number): void;
  eat(food: string, grams: number): void;
  run(metres: number, pace?: string): void;
  greet(greeting: string, ...times: number[]): void;
  find(id: number): void;
  find(name: string, exact: boolean): void;
  loose(value: any): any;
  [tag](flag: boolean): void;
  private secret(): void;
}

const Hooked = AfterDo.extend(Dog);
expectTypeOf(new Hooked()).toEqualTypeOf<Dog>();

// Arguments, instance and `this` are inferred.
const handle = Hooked.before('eat', function (food, grams, dog) {
  expectTypeOf([food, grams, dog, this] as const).toEqualTypeOf<
    readonly [string, number, Dog, Dog]
  >();
});
expectTypeOf(handle).toEqualTypeOf<Handle>();
Hooked.after('bark', (dog) => expectTypeOf(dog).toEqualTypeOf<Dog>());
Hooked.after(tag, (flag) => expectTypeOf(flag).toEqualTypeOf<boolean>());
Hooked.after('set age', (years) => expectTypeOf(years).toEqualTypeOf<number>());
Hooked.after('get age', (dog) => expectTypeOf(dog).toEqualTypeOf<Dog>());
Hooked.after('loose', (value) => expectTypeOf(value).toBeUnknown());

// Several methods give what may come at each position; a pattern gives unknown.
Hooked.after('bark', 'walk', () => {});
Hooked.after(['walk'], 'eat', (first, second, third) => {
  expectTypeOf(first).toEqualTypeOf<number | string>();
  expectTypeOf(second).toEqualTypeOf<Dog | number>();
  expectTypeOf(third).toEqualTypeOf<Dog | undefined>();
});
Hooked.after('walk', /^ba/, function (first) {
  expectTypeOf(first).toBeUnknown();
  expectTypeOf(this).toEqualTypeOf<Dog>();
});

// With optional, rest and overloaded parameters the instance's position varies.
Hooked.after('run', (metres, pace, dog) => {
  expectTypeOf(metres).toEqualTypeOf<number>();
  expectTypeOf(pace).toEqualTypeOf<string | Dog | undefined>();
  expectTypeOf(dog).toEqualTypeOf<Dog | undefined>();
});
Hooked.after('greet', (greeting, second, third) => {
  expectTypeOf(greeting).toEqualTypeOf<string>();
  expectTypeOf(second).toEqualTypeOf<number | Dog>();
  expectTypeOf(third).toEqualTypeOf<number | Dog | undefined>();
});
Hooked.after('find', (key) => expectTypeOf(key).toEqualTypeOf<number | string>());

// Options follow the callback, and conditions are typed like it.
Hooked.after('walk', 'eat', (first) => expectTypeOf(first).toEqualTypeOf<number | string>(), {
  once: true,
});
Hooked.after('walk', (metres) => expectTypeOf(metres).toEqualTypeOf<number>(), {
  if: ['secret', (metres, dog) => metres > dog.age],
  errors: (error) => expectTypeOf(error).toEqualTypeOf<CallbackError>(),
});

// Subclasses hook their own methods.
class Puppy extends Hooked {
  nap(minutes: number) {
    return minutes;
  }
}
Puppy.after('nap', (_, puppy) => expectTypeOf(puppy).toEqualTypeOf<Puppy>());

// Other targets.
const maths = { add: (a: number, b: number) => a + b, pi: 3 };
AfterDo.extend(maths).after('add', (a, _, self) => a + self.pi);
AfterDo.extend(Dog.prototype).after('walk', (metres, dog) => metres + dog.age);
AfterDo.of(Dog).after('bark', (dog) => expectTypeOf(dog).toEqualTypeOf<Dog>());
AfterDo.singleton(Dog).after('create', (_, self) => expectTypeOf(self).toEqualTypeOf<typeof Dog>());
AfterDo.extend(AfterDo.singleton(Dog)).after('create', (name) =>
  expectTypeOf(name).toEqualTypeOf<string>(),
);
AfterDo.of({ Dog }).after('Dog', () => {});
AfterDo.of(Map).after('get', (key) => expectTypeOf(key).not.toBeAny());
AfterDo.of(JSON.parse('{}')).after('anything', (first) => expectTypeOf(first).toBeUnknown());

declare abstract class Box<T> {
  put(item: T): void;
}
AfterDo.of(Box).after('put', (item) => expectTypeOf(item).toBeUnknown());

declare class Only {
  private constructor();
  ping(times: number): void;
}
AfterDo.of(Only).after('ping', (times) => expectTypeOf(times).toEqualTypeOf<number>());

class Own {
  declare static after: AddCallback;
  static {
    AfterDo.extend(this).before('save', (id) => expectTypeOf(id).toEqualTypeOf<number>());
  }
  save(id: number) {
    return id;
  }
}
Own.after('save', (id) => expectTypeOf(id).toEqualTypeOf<number>());

declare const error: unknown;
if (error instanceof AfterDo.CallbackError) {
  expectTypeOf(error.location).toEqualTypeOf<SourceLocation | undefined>();
}

// @ts-expect-error a typo
Hooked.after('brak', () => {});
// @ts-expect-error a typo among others
Hooked.after('bark', ['walk', 'eta'], () => {});
// @ts-expect-error no method
Hooked.after('name', () => {});
// @ts-expect-error a static needs singleton
Hooked.after('create', () => {});
// @ts-expect-error a subclass's method
Hooked.after('nap', () => {});
// @ts-expect-error no name
Hooked.after(() => {});
// @ts-expect-error no callback
Hooked.after('bark');
// @ts-expect-error a wrong parameter
Hooked.after('walk', (metres: string) => metres);
// @ts-expect-error the instance may come earlier
Hooked.after('run', (_metres: number, _pace: string | undefined, dog: Dog) => dog);
// @ts-expect-error an unknown option
Hooked.after('bark', () => {}, { onec: true });
// @ts-expect-error a primitive
AfterDo.extend('Dog');
// @ts-expect-error extend types only what it returns
Dog.after('bark', () => {});

// Names may be spread from a list whose length the compiler doesn't know.
declare const someNames: ['walk', ...'walk'[]];
declare const moreNames: 'walk'[];
Hooked.after(...someNames, (metres) => expectTypeOf(metres).toEqualTypeOf<number>());
Hooked.after('walk', ...moreNames, (metres) => expectTypeOf(metres).toEqualTypeOf<number>());
Hooked.after('walk', ...moreNames, (metres) => metres.toFixed(), { if: (metres) => metres > 1 });
