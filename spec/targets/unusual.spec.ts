import { inherits } from 'node:util';
import { expect } from 'chai';
import express from 'express';
import lodash from 'lodash';
import sinon from 'sinon';
import { AfterDo, hook, listCallbacks, NotHookableError } from '../../lib';
import { trace } from '../../lib/trace';
import { throwing, thrownBy } from '../support';

describe('a callable module', () => {
  it('stands for its own functions', () => {
    function client() {}
    client.get = () => 'got';
    const [before, log] = [sinon.spy(), sinon.spy()];
    AfterDo.extend(client).before('get', before);
    trace(client, { log });
    expect([client.get(), before.callCount, log.args[0][0].label]).to.eql(['got', 1, 'client.get']);
    client.removeAllCallbacks();
    expect(listCallbacks(client).map(({ name }) => name)).to.eql(['trace', 'trace']);
  });

  it('may be an Express app or router', () => {
    for (const target of [express(), express.Router()]) {
      const before = sinon.spy();
      hook(target, 'use', { before });
      target.use(() => {});
      expect(before.callCount).to.equal(1);
    }
  });

  it('is not a class, nor a function with methods or accessors for instances', () => {
    const withStatic = (Class) => Object.assign(Class, { create() {} });
    const [Own, Heir, Accessing] = [function () {}, function () {}, function () {}];
    Own.prototype.run = () => {};
    inherits(Heir, Own);
    Object.defineProperty(Accessing.prototype, 'size', { get() {} });
    for (const Class of [class {}, Own, Heir, Accessing].map(withStatic)) {
      expect(() => hook(Class, 'create', { before() {} })).to.throw('is static');
    }
    using _ = hook(AfterDo.singleton(lodash), 'noop', { before() {} });
    expect(listCallbacks(lodash)).to.eql([]);
  });

  it('turns out to be a constructor if methods come after the view was made', () => {
    function Legacy() {}
    Legacy.create = () => {};
    const [view, spy] = [AfterDo.of(Legacy), sinon.spy()];
    Legacy.prototype.run = () => {};
    view.after('run', spy);
    new Legacy().run();
    expect(spy.callCount).to.equal(1);
  });
});

describe('a proxy', () => {
  const run = () => 'ran';

  function expectRefusal(inner, traps, selector: unknown = 'run') {
    const before = Object.getOwnPropertyDescriptors(inner);
    const proxy = new Proxy(inner, traps);
    expect(() => hook(proxy, selector, { before() {} })).to.throw(NotHookableError, 'proxy');
    expect(Object.getOwnPropertyDescriptors(inner)).to.eql(before);
  }

  it('that serves methods which no property holds is refused as such', () => {
    const get = (_, key) => (key === 'run' ? run : undefined);
    const getOwnPropertyDescriptor = (_, key) =>
      key === 'run' ? { configurable: true } : undefined;
    expectRefusal({}, { get });
    expectRefusal({}, { get, getOwnPropertyDescriptor });
    expectRefusal({}, { get, getOwnPropertyDescriptor, ownKeys: () => ['run'] }, /run/);
  });

  it('that ignores the change, or throws at it, is refused with nothing changed', () => {
    for (const make of [() => ({ run }), () => Object.create({ run })]) {
      expectRefusal(make(), { get: () => run });
      expectRefusal(make(), { defineProperty: () => true });
      expectRefusal(make(), { defineProperty: throwing(new Error('read-only')) });
    }
    const ignoring = new Proxy({}, { defineProperty: () => true });
    expect(() => AfterDo.extend(ignoring)).to.throw(NotHookableError, 'proxy');
  });

  it('that binds its methods, or takes no new properties, is hooked', () => {
    const binding = { get: (inner, key) => inner[key]?.bind(inner) };
    const closed = {
      defineProperty: (inner, key, descriptor) =>
        key === 'run' ? Reflect.defineProperty(inner, key, descriptor) : throwing(new Error())(),
    };
    for (const traps of [binding, closed]) {
      const [proxy, before] = [new Proxy({ run }, traps), sinon.spy()];
      hook(proxy, 'run', { before });
      expect([proxy.run(), before.callCount]).to.eql(['ran', 1]);
    }
  });

  it('shares its hooks with the object behind it, which a copy does not', () => {
    const inner = { run };
    const proxy = new Proxy(inner, {});
    AfterDo.of(proxy).before('run', () => {});
    expect([listCallbacks(inner).length, listCallbacks({ ...inner }).length]).to.eql([1, 0]);
    AfterDo.of(inner).removeAllCallbacks();
    expect(Object.getOwnPropertyDescriptors(inner)).to.eql(
      Object.getOwnPropertyDescriptors({ run }),
    );
  });
});

describe("a symbol's accessor", () => {
  it('is selected by the name that the error advises, also when inherited', () => {
    class Row {
      get [Symbol.toStringTag]() {
        return 'Row';
      }
    }
    const [row, before] = [new Row(), sinon.spy()];
    const { message } = thrownBy(() => hook(row, Symbol.toStringTag, { before }));
    hook(row, /'(get .+?)'/.exec(message)[1], { before });
    expect([`${row}`, before.callCount]).to.eql(['[object Row]', 1]);
  });
});
