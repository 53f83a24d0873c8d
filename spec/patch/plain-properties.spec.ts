import { expect } from 'chai';
import {
  AfterDo,
  hook,
  listCallbacks,
  NonExistingMethodError,
  NotHookableError,
  provision,
} from '../../lib';
import { trace } from '../../lib/trace';
import { dogClass, isCollected, thrownBy } from '../support';

const descriptors = Object.getOwnPropertyDescriptors;

describe('a plain property', () => {
  let config, seen;
  const watch = (object, ...names) =>
    hook(object, names, { after: (call) => seen.push([call.method, ...call.args].join(' ')) });

  beforeEach(() => ([config, seen] = [{ first: 0, port: 1, last: 2 }, []]));

  it('reports reads and assignments, and keeps its place among the keys', () => {
    watch(config, 'get port', 'set port');
    config.port++;
    expect(seen).to.eql(['get port', 'set port 2']);
    expect(JSON.stringify(config)).to.equal('{"first":0,"port":2,"last":2}');
  });

  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    it(`is data again, with its latest value, after the removals ${order}`, () => {
      for (const port of [5, 6]) {
        const handles = [watch(config, 'get port'), watch(config, 'set port')];
        handles[order[0]].remove();
        config.port = port;
        expect(config.port).to.equal(port);
        handles[order[1]].remove();
        expect(descriptors(config)).to.eql(descriptors({ first: 0, port, last: 2 }));
        expect(Reflect.ownKeys(config)).to.eql(['first', 'port', 'last']);
      }
      expect(seen).to.eql(order[1] ? ['set port 5', 'set port 6'] : ['get port', 'get port']);
    });
  }

  it('may be hidden, have a symbol as its key, be an element, or be static', () => {
    const key = Symbol('size');
    const hidden = Object.defineProperty({}, key, { value: 1, writable: true, configurable: true });
    const list = [1];
    class Parent {
      static count = 1;
    }
    const handle = watch(hidden, 'set Symbol(size)');
    watch(list, 'set 0');
    watch(AfterDo.singleton(Parent), 'set count');
    hidden[key] = list[0] = Parent.count = 2;
    expect([seen.length, { ...hidden }, [...list], Parent.count]).to.eql([3, {}, [2], 2]);
    handle.remove();
    expect(descriptors(hidden)[key]).to.include({ value: 2, enumerable: false, writable: true });
  });

  it('gives an heir, or a copy by descriptors, its own on assignment', () => {
    watch(config, 'set port');
    for (const other of [Object.create(config), Object.create(null, descriptors(config))]) {
      expect(other.port).to.equal(1);
      other.port = 2;
      other.port = 3;
      expect(descriptors(other).port).to.eql(descriptors({ port: 3 }).port);
    }
    expect([config.port, seen]).to.eql([1, ['set port 2', 'set port 2']]);
    expect(() => (Object.freeze(Object.create(config)).port = 4)).to.throw(TypeError);
  });

  it('is assigned through a proxy, whichever of the two was hooked', () => {
    const proxy = new Proxy(config, {});
    watch(config, 'set port');
    watch(proxy, 'set last');
    proxy.port = config.last = 7;
    proxy.port++;
    expect([config.port, proxy.last, seen.length]).to.eql([8, 7, 3]);
  });

  for (const isParentHooked of [false, true]) {
    it(`may be inherited from ${isParentHooked ? 'a hooked' : 'an'} object, until it is assigned`, () => {
      if (isParentHooked) AfterDo.of(config).after('set port', () => {});
      const [assigned, untouched] = [Object.create(config), Object.create(config)];
      const handles = [assigned, untouched].map((heir) => watch(heir, 'set port'));
      config.port = 2;
      expect([assigned.port, Object.keys(assigned)]).to.eql([2, []]);
      assigned.port = 3;
      assigned.port = 4;
      expect([config.port, { ...assigned }, seen.length]).to.eql([2, { port: 4 }, 2]);
      for (const handle of handles) handle.remove();
      expect([descriptors(assigned), descriptors(untouched)]).to.eql([
        descriptors({ port: 4 }),
        {},
      ]);
    });
  }

  it('stays as the program has redefined or deleted it, and can be hooked again', () => {
    const handles = [watch(config, 'set port'), watch(config, 'set last')];
    delete config.port;
    Object.defineProperty(config, 'last', { value: 9, writable: true });
    expect(listCallbacks(config).map(({ covered }) => covered)).to.eql([true, true]);
    handles.push(watch(config, 'set last'));
    config.last++;
    for (const handle of handles) handle.remove();
    expect(descriptors(config)).to.eql(descriptors({ first: 0, last: 10 }));
    expect(seen).to.eql(['set last 10', 'set last 10']);
  });

  it('can be assigned once it is sealed, and not once it is frozen', () => {
    const handle = watch(config, 'set port');
    Object.seal(config).port = 2;
    expect(() => (Object.freeze(config).port = 3)).to.throw(TypeError, 'read only');
    handle.remove();
    expect([config.port, seen]).to.eql([2, ['set port 2']]);
  });

  for (const [first, second] of [
    ['run', 'get run'],
    ['get run', 'run'],
  ]) {
    it(`may hold a function that is hooked too, ${first} first`, () => {
      for (const order of [
        [0, 1],
        [1, 0],
      ]) {
        const run = () => 'ran';
        const object = { run };
        const handles = [watch(object, first), watch(object, second)];
        expect([object.run(), seen.splice(0)]).to.eql(['ran', ['get run', 'run']]);
        for (const index of order) handles[index].remove();
        expect(descriptors(object)).to.eql(descriptors({ run }));
      }
    });
  }

  it('can be guarded, changed, traced and listed', () => {
    provision(config, 'set port', { with: (_, port) => port > 0 });
    hook(config, 'set port', { around: ({ args }, proceed) => proceed(Math.round(args[0])) });
    using _ = trace(config, 'set port', { log: ({ args }) => seen.push(args) });
    config.port = 2.2;
    config.port = -1;
    expect([config.port, seen]).to.eql([2, [[2]]]);
    expect(listCallbacks(config)[0]).to.include({ method: 'set port', phase: 'guard' });
  });

  it('takes the assignment during which its hook comes off, also if another goes on', () => {
    hook(config, 'set port', { once: true, before() {} });
    config.port = 2;
    expect(descriptors(config).port).to.eql(descriptors({ port: 2 }).port);
    const rearm = () => hook(config, 'set port', { once: true, before: () => seen.push(rearm()) });
    rearm();
    config.port = 3;
    config.port = 4;
    expect([config.port, seen.length]).to.eql([4, 2]);
  });

  it('can be filled in by the one read that is hooked', () => {
    hook(config, 'get port', { once: true, before: () => (config.port = 2) });
    hook(config, 'get last', {
      once: true,
      before: () => (watch(config, 'set last'), (config.last = 3)),
    });
    expect([config.port, config.port, config.last, config.last]).to.eql([2, 2, 3, 3]);
  });

  it('is passed over by RegExps and groups', () => {
    const object = { port: 1, run() {} };
    hook(object, /./, { before() {}, alias: false });
    hook(AfterDo.all(object), /./, { before() {} });
    expect(descriptors(object).port.value).to.equal(1);
  });

  it('lets go of its value after removal', async () => {
    const ref = new WeakRef((config.port = {}));
    watch(config, 'get port', 'set port').remove();
    config.port = 1;
    expect(await isCollected(ref)).to.equal(true);
  });

  it('is refused with the cause, and nothing changes', () => {
    const Dog = dogClass();
    Object.assign(Dog, { count: 0 }).prototype.legs = 4;
    const readOnly = Object.defineProperty({ port: 1 }, 'port', { writable: false });
    for (const [target, name, Class, message] of [
      [Dog, 'set name', NonExistingMethodError, 'fields live on each instance'],
      [Dog, 'set legs', NotHookableError, 'fields live on each instance'],
      [Dog, 'set count', NonExistingMethodError, 'AfterDo.singleton(Dog)'],
      [config, 'set prot', NonExistingMethodError, "Did you mean 'port'?"],
      [config, 'port', NotHookableError, "'set port'"],
      [new Map(), 'set size', NonExistingMethodError, "'size' has no setter"],
      [Object.freeze({ port: 1 }), 'get port', NotHookableError, 'frozen'],
      [Object.seal({ port: 1 }), 'set port', NotHookableError, 'not configurable'],
      [readOnly, 'set port', NotHookableError, 'read-only'],
      [Object.create(readOnly), 'set port', NotHookableError, 'read-only'],
      [process, 'set title', NotHookableError, 'Node acts on each assignment'],
      [process, 'get debugPort', NotHookableError, 'Node acts on each assignment'],
      [new Uint8Array(1), 'set 0', NotHookableError, 'refuses'],
      [process.env, `set ${Object.keys(process.env)[0]}`, NotHookableError, 'refuses'],
    ]) {
      const before = descriptors(target);
      const error = thrownBy(() => watch(target, name));
      expect(error, name).to.be.instanceOf(Class);
      expect(error.message).to.include(message).and.not.include('Arrow');
      expect(descriptors(target)).to.eql(before);
    }
  });
});
