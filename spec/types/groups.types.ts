import {
  AfterDo,
  type Handle,
  hook,
  type Hooks,
  listCallbacks,
  provision,
  type Receiver,
  type Selector,
} from 'after-do';
import { modules } from 'after-do/modules';
import { trace } from 'after-do/trace';
import { expectTypeOf } from 'expect-type';

declare class Cart {
  items: string[];
  static create(owner: string): Cart;
  add(item: string): number;
}
declare const orders: { checkout(cart: Cart): Promise<boolean>; count: number };

const all = AfterDo.all(Cart, { orders });
const handle = all.after('add', (item, cart) => {
  expectTypeOf(item).toEqualTypeOf<string>();
  expectTypeOf(cart).toEqualTypeOf<Cart>();
});
expectTypeOf(handle.skipped[0].reason).toEqualTypeOf<string>();
all.before(/./, (...args) => expectTypeOf(args[0]).toBeUnknown());
AfterDo.of(all).before('create', (owner) => expectTypeOf(owner).toEqualTypeOf<string>());
hook(all, ['checkout', 'create'], {
  after(call) {
    expectTypeOf(call.label).toEqualTypeOf<string>();
    if (call.method === 'checkout') expectTypeOf(call.result).toEqualTypeOf<boolean>();
    else expectTypeOf(call.result).toEqualTypeOf<Cart>();
  },
});
hook(all, (name, { label, kind }) => kind === 'static' && label.endsWith(name), { before() {} });
provision(all, 'add', { with: (cart, item) => cart.items.includes(item) });
expectTypeOf(trace(all).skipped.length).toEqualTypeOf<number>();
expectTypeOf(listCallbacks(all)[0].label).toEqualTypeOf<string | undefined>();
// @ts-expect-error a typo
all.after('chekout', () => {});
// @ts-expect-error no function
hook(all, 'count', { before() {} });

// What `typeof import('./cart.js')` would be.
interface Exports {
  total(prices: number[]): Promise<number>;
  Cart: typeof Cart;
  orders: typeof orders;
  default: () => string;
}
const typed = modules<Exports>('src/cart.js');
hook(typed, 'total', {
  after(call) {
    expectTypeOf(call.args[0]).toEqualTypeOf<number[]>();
    expectTypeOf(call.result).toEqualTypeOf<number>();
    expectTypeOf(call.target).toBeUnknown();
  },
});
hook(typed, 'add', { before: (call) => expectTypeOf(call.target).toEqualTypeOf<Cart>() });
hook(typed, 'default', { after: (call) => expectTypeOf(call.result).toEqualTypeOf<string>() });
AfterDo.of(typed).after('checkout', (cart) => expectTypeOf(cart).toEqualTypeOf<Cart>());
// @ts-expect-error a typo
hook(typed, 'totl', { before() {} });

const untyped = modules('pg', '!**/native/**');
hook(untyped, 'query', { before: (call) => expectTypeOf(call.args[0]).toBeUnknown() });
provision(untyped, ['drop', /^delete/], { with: () => false });
AfterDo.of(untyped)
  .after('query', () => {})
  .skipped.map(({ label }) => label);
trace(untyped, { slowerThanMs: 5 }).summary();
trace(untyped, (_, { label }) => label.includes('#'), { if: (call) => call.label !== '' });
// @ts-expect-error a pattern is text
modules(/src/);

// Other targets' handles and generic helpers are as they were.
expectTypeOf(hook(Cart, 'add', { before() {} })).toEqualTypeOf<Handle>();
export function logAll<T extends object>(target: T, hooks: Hooks<Receiver<T>>): Handle {
  return hook(target, /./, hooks);
}
export function traceSome<T extends object>(target: T, names: Selector<Receiver<T>>): Handle {
  return trace(target, names);
}
export function observeAll<T extends object>(target: T) {
  const handles = [trace(target)];
  handles.push(trace(Cart));
  return AfterDo.of(target).after(/./, function () {
    return this;
  });
}
