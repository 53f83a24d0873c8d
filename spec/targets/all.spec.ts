import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import { expect } from 'chai';
import lodash from 'lodash';
import {
  AfterDo,
  hook,
  listCallbacks,
  NonExistingMethodError,
  NotHookableError,
  provision,
} from '../../lib';
import { trace } from '../../lib/trace';
import { outputOf, secondCopy, thrownBy } from '../support';

const noop = () => {};

describe('AfterDo.all', () => {
  let Cart, orders, seen;
  const see = (call) => void seen.push(call.label);

  /** What a predicate is told of each member. */
  function membersOf(...targets) {
    const members = [];
    const note = (_, { label, kind }) => members.push(`${kind} ${label}`) > 0;
    hook(AfterDo.all(...targets), note, { before: noop }).remove();
    return members.sort();
  }

  beforeEach(() => {
    seen = [];
    Cart = class Cart {
      static #made = 0;
      static create() {
        return ++this.#made && new this();
      }
      add(item) {
        return item;
      }
      get size() {
        throw new Error('ran');
      }
    };
    orders = { checkout: (cart) => cart.add('tea') };
  });

  it('hooks methods, statics and functions, and takes them off without a trace', () => {
    const holders = [Cart, Cart.prototype, orders];
    const before = holders.map(Object.getOwnPropertyDescriptors);
    const handle = hook(AfterDo.all(Cart, { orders }), /./, { before: see });
    expect(orders.checkout(Cart.create())).to.equal('tea');
    expect(seen).to.eql(['Cart.create', 'orders.checkout', 'Cart#add']);
    expect(holders.map(Reflect.ownKeys)).to.eql(before.map(Reflect.ownKeys));
    expect(handle.skipped).to.eql([]);
    handle.remove();
    expect(holders.map(Object.getOwnPropertyDescriptors)).to.eql(before);
  });

  it("takes a class's own members, and all the methods of an instance", () => {
    class Gift extends Cart {
      field = noop;
      helper = { run: noop };
      wrap() {}
    }
    expect(membersOf(Gift)).to.eql(['method Gift#wrap']);
    expect(membersOf(new Gift())).to.eql([
      'method Gift.add',
      'method Gift.field',
      'method Gift.wrap',
    ]);
  });

  it('runs a callback once for an instance and its class together', () => {
    const cart = new Cart();
    hook(AfterDo.all(cart, Cart, { Cart, again: Cart }), 'add', { before: see });
    cart.add();
    expect(seen).to.eql(['Cart#add']);
  });

  it('goes one level down, and never replaces a class', () => {
    function Point() {
      this.x = 1;
    }
    const Button = () => 'a component';
    const exported = { Cart, Point, Button, list: [noop], orders: { ...orders, deeper: { noop } } };
    expect(membersOf(exported)).to.eql([
      'function Object.Button',
      'function orders.checkout',
      'method Cart#add',
      'static Cart.create',
    ]);
    AfterDo.all(exported).after(/./, noop);
    expect([exported.Cart, exported.Point]).to.eql([Cart, Point]);
  });

  it("never enters a built-in's prototype", () => {
    class Bus extends EventEmitter {
      ping() {}
    }
    const held = {
      Map,
      Promise,
      EventEmitter,
      map: new Map(),
      url: new URL('a:b'),
      bytes: Buffer.alloc(9),
    };
    expect(membersOf(held, new Bus(), Bus, new AbortController(), Array.prototype)).to.eql([
      'method Bus#ping',
    ]);
  });

  it('takes both sides of lodash', () => {
    const _ = lodash.runInContext();
    hook(AfterDo.all(_), 'chunk', { before: see });
    expect(_.chunk([1, 2], 1)).to.eql(_([1, 2]).chunk(1).value());
    expect(seen).to.eql(['lodash.chunk', 'lodash#chunk']);
  });

  it('takes views and other groups for what they stand for', () => {
    expect(membersOf(AfterDo.of(Cart), AfterDo.all({ orders }))).to.eql([
      'function orders.checkout',
      'method Cart#add',
    ]);
  });

  it('is accepted by AfterDo.of, trace, provision, listCallbacks and a second copy', () => {
    const all = AfterDo.all(Cart, { orders });
    AfterDo.of(all).after('checkout', function told() {});
    trace(all, { log: see, maxDepth: 0 }).remove();
    const tracing = trace(all, 'add', { log: see });
    provision(all, 'create', { with: () => false });
    secondCopy().hook(all, 'checkout', { before: see }).remove();
    expect([Cart.create(), orders.checkout(new Cart())]).to.eql([false, 'tea']);
    expect(seen).to.eql(['Cart#add']);
    tracing.remove();
    expect(listCallbacks(all).map(({ label, method, phase }) => [label, method, phase])).to.eql([
      ['Cart.create', 'create', 'guard'],
      ['orders.checkout', 'checkout', 'after'],
    ]);
  });

  it('counts once over all members', () => {
    hook(AfterDo.all(Cart, orders), /./, { before: see, once: true });
    orders.checkout(Cart.create());
    expect(seen).to.eql(['Cart.create']);
  });

  it('replaces the registration with the same key, also through a new group', () => {
    for (const round of [1, 2])
      AfterDo.all(Cart, orders).before('add', () => seen.push(round), { key: 'log' });
    new Cart().add();
    expect(seen).to.eql([2]);
  });

  it('is cleared by removeAllCallbacks, as a whole or one target at a time', () => {
    const all = AfterDo.all(Cart, orders);
    const handle = all.before(/./, () => seen.push('observer'));
    hook(all, 'add', { before: see });
    AfterDo.of(Cart).removeAllCallbacks();
    orders.checkout(new Cart());
    expect(seen).to.eql(['observer', 'Cart#add']);
    all.removeAllCallbacks();
    expect(handle.active).to.equal(false);
    all.before(/./, noop);
    AfterDo.all(Cart, orders).removeAllCallbacks();
    expect(listCallbacks(all).map(({ name }) => name)).to.eql(['see']);
  });

  describe("with something that can't be hooked", () => {
    it('skips it and says why', async () => {
      const namespace = await import('data:text/javascript,export function run() {}');
      const deaf = new Proxy({ call: noop }, { defineProperty: () => false });
      const frozen = Object.freeze({ ...orders });
      const { skipped } = hook(AfterDo.all(Cart, { frozen, namespace, deaf }), /./, {
        before: see,
      });
      expect(skipped.map(({ label }) => label)).to.eql([
        'frozen.checkout',
        'namespace.run',
        'deaf.call',
      ]);
      ['frozen', 'modules()', 'proxy'].forEach((word, at) =>
        expect(skipped[at].reason).to.include(word),
      );
      frozen.checkout(new Cart());
      expect(seen).to.eql(['Cart#add']);
      expect(listCallbacks(deaf)).to.eql([]);
    });

    it('refuses a guard, and changes nothing', () => {
      const { add } = Cart.prototype;
      const all = AfterDo.all(Cart, { orders: Object.freeze(orders) });
      expect(() => provision(all, /./, { with: () => false })).to.throw(
        NotHookableError,
        /^orders.checkout .*frozen/,
      );
      expect(Cart.prototype.add).to.equal(add);
    });
  });

  it('refuses a selector that matches nothing anywhere, and changes nothing', () => {
    const { add } = Cart.prototype;
    const all = AfterDo.all(Cart, orders);
    expect(() => all.after('add', 'chekout', noop)).to.throw(
      NonExistingMethodError,
      "mean 'checkout'?",
    );
    expect(() => all.after(/^size/, noop)).to.throw(NonExistingMethodError, '/^size/');
    expect(Cart.prototype.add).to.equal(add);
  });

  it('refuses what is no target', async () => {
    expect(() => AfterDo.all()).to.throw(TypeError, 'at least one');
    expect(() => AfterDo.all(Cart, 'orders')).to.throw(TypeError, 'but got a string');
    const output = await outputOf(`
      process.removeAllListeners('warning');
      try { require('after-do').AfterDo.all(require('after-do/modules').modules('x')); }
      catch ({ message }) { console.log(message); }`);
    expect(output).to.include('AfterDo.of');
  });
});

describe("a module's read-only exports", () => {
  it('lead to errors that point to modules()', async () => {
    const namespace = await import('data:text/javascript,export function run() {}');
    const getters = Object.defineProperty({}, 'run', { get: () => noop, enumerable: true });
    for (const attempt of [
      () => trace(namespace),
      () => trace(getters),
      () => trace(getters, 'run'),
      () => trace(AfterDo.all(getters)),
    ]) {
      expect(thrownBy(attempt).message).to.include('modules() of after-do/modules');
    }
  });
});

describe('call.label', () => {
  function callOf(target, name, work) {
    let seen;
    hook(target, name, { before: (call) => (seen = call) });
    work();
    return seen;
  }

  it('names the member of any target, and is not enumerable', () => {
    class Cart {
      static create() {}
      add() {}
    }
    const call = callOf(Cart, 'add', () => new Cart().add());
    expect(call.label).to.equal('Cart#add');
    expect(callOf(AfterDo.singleton(Cart), 'create', () => Cart.create()).label).to.equal(
      'Cart.create',
    );
    for (const key in call) expect(key).not.to.equal('label');
    expect(inspect(call) + JSON.stringify(call)).not.to.include('label');
  });

  it('can still be assigned by a program', () => {
    const object = { run: noop };
    const call = callOf(object, 'run', () => object.run());
    call.label = 'mine';
    expect({ ...call }).to.include({ label: 'mine' });
  });

  it('is what a predicate is told on any target', () => {
    const told = [];
    hook(
      class Dog {
        bark() {}
      },
      (...args) => told.push(args) > 0,
      { before: noop },
    );
    expect(told).to.eql([['bark', { label: 'Dog#bark', kind: 'method' }]]);
  });
});
