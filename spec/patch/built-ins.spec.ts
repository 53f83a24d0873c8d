import os from 'node:os';
import { expect } from 'chai';
import { AfterDo } from '../../lib';
import { outputOf } from '../support';

describe('built-ins', () => {
  it('can be hooked, and count only the calls that the program makes', async () => {
    const output = await outputOf(`
      const { AfterDo } = require('after-do');
      const cases = [
        [Array.prototype, 'push', () => [].push(1)],
        [Array.prototype, Symbol.iterator, () => [...[1]]],
        [Map.prototype, 'get', () => new Map().get(1)],
        [WeakMap.prototype, 'get', () => new WeakMap().get({})],
        [Function.prototype, 'call', () => Math.abs.call(null, 1)],
        [Function.prototype, 'apply', () => Math.abs.apply(null, [1])],
        [Reflect, 'apply', () => Reflect.apply(Math.abs, null, [1])],
        [Reflect, 'defineProperty', () => Reflect.defineProperty({}, 'a', {})],
        [Promise.prototype, 'then', () => Promise.resolve().then()],
      ];
      const counts = cases.flatMap((entry) => [{}, { if: true }].map((options) => {
        const [holder, name, use] = entry;
        let count = 0;
        const handle = AfterDo.singleton(holder).before(name, () => void count++, options);
        use();
        handle.remove();
        return count;
      }));
      console.log(counts.join(''));`);
    expect(output).to.equal('1'.repeat(18));
  });

  it('are not used by a running call, whatever its callbacks do', async () => {
    const output = await outputOf(`
      const { AfterDo, hook, provision } = require('after-do');
      const fail = () => { throw new Error('boom'); };
      const object = { sync() {}, async later() {}, promised: () => (async () => {})(), isOk: () => true };
      const names = ['sync', 'later', 'promised'];
      provision(object, names, { with: { provision: () => true }, if: 'isOk' });
      hook(object, names, { before: fail, after: async () => {}, errors() {}, reentrant: false });
      hook(object, names, { around: (call, proceed) => proceed(1, 2), finally: 'isOk', once: true });
      hook(object, names, { around: (call, proceed) => proceed(), finally: async () => {} });
      AfterDo.of(object).after(names, () => {});

      let used = '';
      let watching = false;
      const holders = [Reflect, Object, Array, Promise, Object.getPrototypeOf([].values())];
      for (const Class of [Array, Map, Set, WeakMap, Function, Promise, String]) holders.push(Class.prototype);
      for (const holder of holders) {
        const keys = Reflect.ownKeys(holder).filter((key) =>
          key !== 'constructor' && key !== Symbol.hasInstance &&
          typeof Object.getOwnPropertyDescriptor(holder, key).value === 'function');
        hook(AfterDo.singleton(holder), keys, { before(call) { if (watching) used += String(call.method) + ' '; } });
      }
      (async () => {
        await null;
        watching = true;
        object.sync(1, 2, 3, 4, 5, 6, 7, 8);
        await object.later();
        await object.promised();
        [].includes(1);
        watching = false;
        console.log(used);
      })();`);
    expect(output).to.equal('includes');
  });

  it('pass hooks on to their ES module imports, and leave them on removal', async () => {
    const source = `
      import os, { hostname } from 'node:os';
      import { AfterDo } from 'after-do';
      const original = hostname;
      const handle = AfterDo.of(os).before('hostname', () => console.log('first'));
      const second = AfterDo.of(os).after('hostname', () => console.log('second'));
      hostname();
      handle.remove();
      second.remove();
      console.log(hostname === original);`;
    expect(await outputOf(source, { type: 'module' })).to.equal('first\nsecond\ntrue');
  });

  it('reach a namespace that was imported before the hook', async () => {
    const namespace = await import('node:os');
    let calls = 0;
    const handle = AfterDo.of(os).before('type', () => calls++);
    namespace.type();
    handle.remove();
    namespace.type();
    expect(calls).to.equal(1);
  });
});
