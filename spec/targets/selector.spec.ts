import vm from 'node:vm';
import { expect } from 'chai';
import { AfterDo, hook, listCallbacks, NonExistingMethodError, NotHookableError } from '../../lib';
import { dogClass, outputOf, recorder, throwing } from '../support';

const noop = () => {};

function selected(target, selector) {
  const handle = hook(target, selector, { before: noop });
  const methods = listCallbacks(target).map(({ method }) => method);
  handle.remove();
  return methods.sort();
}

describe('selectors', () => {
  let log, note, Dog;

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = AfterDo.extend(dogClass(log));
  });

  it('take names, arrays and patterns, and hook a method selected twice once', () => {
    Dog.after('bark', ['bark', 'walk'], /^(bark|echo)$/, note('after'));
    const dog = new Dog();
    for (const method of ['bark', 'walk', 'echo']) dog[method]();
    expect(log).to.eql(['bark', 'after', 'walk', 'after', 'echo', 'after']);
  });

  it('take symbols', () => {
    const list = {
      *[Symbol.iterator]() {
        yield 1;
      },
    };
    const keys = Reflect.ownKeys(list);
    const handle = AfterDo.of(list).before(Symbol.iterator, note('before'));
    expect([[...list], log]).to.eql([[1], ['before']]);
    handle.remove();
    expect(Reflect.ownKeys(list)).to.eql(keys);
  });

  it('take the halves of an accessor', () => {
    Dog.before('set age', (age, dog) => log.push(`${dog.years} to ${age}`));
    Dog.after('get age', note('read'));
    const dog = new Dog();
    dog.age += 1;
    expect([log, dog.years]).to.eql([['read', '3 to 4'], 4]);
  });

  it("prefer a method that is really called 'get it'", () => {
    expect(selected({ 'get it': noop }, 'get it')).to.eql(['get it']);
  });

  it('take a predicate', () => {
    expect(selected(Dog, (name) => name.length === 5)).to.eql(['fetch']);
  });

  describe('that are patterns', () => {
    it("see own and inherited methods, and none of the language's or the library's", () => {
      class Puppy extends Dog {
        toString() {}
      }
      AfterDo.extend(Dog.prototype).after('bark', noop).remove();
      Dog.after('bark', noop);
      const names = [];
      hook(Puppy, (name) => names.push(name), { before: noop });
      expect(names).to.eql(['toString', 'bark', 'walk', 'fail', 'fetch', 'echo']);
      expect(selected(AfterDo.singleton(Puppy), /./)).to.eql(['create']);
    });

    it("pass over another realm's Object.prototype", () => {
      expect(selected(vm.runInNewContext('({ run() {} })'), /./)).to.eql(['run']);
    });

    it('run no getters, and pass over a method that a value hides', () => {
      const object = Object.create({ hidden: noop, run: noop }, { hidden: { value: 1 } });
      Object.defineProperty(object, 'trap', { get: throwing(new Error('ran')) });
      expect(selected(object, /./)).to.eql(['run']);
    });

    it('keep no state when global', () => {
      expect(selected({ aa: noop, ab: noop, ac: noop }, /a/g)).to.eql(['aa', 'ab', 'ac']);
    });
  });

  describe('that find nothing', () => {
    const messageFor = (target, selector, pattern) =>
      expect(() => hook(target, selector, { before: noop })).to.throw(
        NonExistingMethodError,
        pattern,
      );

    it('suggest the nearest name and mention arrow-function fields', () => {
      messageFor(Dog, 'brak', /^Dog has no method 'brak'. Did you mean 'bark'\? Arrow-function/);
      messageFor(Dog, 'somethingElse', /'somethingElse'. Arrow.*Its methods: 'bark', 'walk'/);
      messageFor({}, Symbol('gone'), /Symbol\(gone\).*Its methods: none/);
      messageFor(Array, 'nope', /and \d+ more\.$/);
    });

    it('tell statics from instance methods', () => {
      messageFor(Dog, 'create', "'create' is static: use AfterDo.singleton(Dog)");
      messageFor(AfterDo.singleton(Dog), 'bark', "'bark' is an instance method");
    });

    it('name the pattern or the missing half', () => {
      messageFor(Dog, /^fly/, 'matches /^fly/');
      messageFor(Dog, () => false, 'matches the predicate');
      messageFor(
        {
          get size() {
            return 1;
          },
        },
        'set size',
        "no method 'set size'",
      );
    });
  });

  describe('that find something unhookable', () => {
    function refused(target, name, pattern) {
      const before = Object.getOwnPropertyDescriptors(target);
      expect(() => AfterDo.of(target).after(name, noop)).to.throw(NotHookableError, pattern);
      expect(Object.getOwnPropertyDescriptors(target)).to.eql(before);
    }

    it('explain a frozen or locked object', () => {
      refused(Object.freeze({ run: noop }), 'run', /frozen.*hook a copy/);
      refused(Object.defineProperty({}, 'run', { value: noop }), 'run', 'read-only');
      refused(Object.freeze(new Dog()), 'bark', /inherited.*frozen.*its class/);
      refused(Object.seal(new Dog()), 'bark', 'takes no new properties');
    });

    it("explain a bundler's getter export, and any other accessor", () => {
      refused(Object.defineProperty({}, 'run', { get: () => noop }), 'run', 'bundlers');
      refused(
        {
          get run() {
            return noop;
          },
        },
        'run',
        "Select 'get run'",
      );
      refused(Dog.prototype, 'age', "'get age' or 'set age'");
      const failing = { get: throwing(new Error('ran')), set: noop, configurable: true };
      refused(Object.defineProperty({}, 'run', failing), 'run', 'an accessor');
    });

    it('explain the constructor and a value that is no function', () => {
      refused(Dog.prototype, 'constructor', 'Subclass it');
      refused(Dog.prototype, 'constructor', 'Either misses constructions');
      refused(Dog.prototype, 'constructor', '`after-do trace` sees them all');
      refused(new Dog(), 'name', 'holds a string, not a function');
    });

    it('explain an ES module namespace', async () => {
      const namespace = await import('data:text/javascript,export function run() {}');
      refused(namespace, 'run', 'ES module namespace');
    });
  });

  it('hook a function that Node defines lazily', async () => {
    const output = await outputOf(`
      const fs = require('node:fs');
      require('after-do').AfterDo.of(fs).before('opendirSync', (path) => console.log(path));
      fs.opendirSync('lib').closeSync();`);
    expect(output).to.equal('lib');
  });

  describe('in a registration that fails', () => {
    it('change nothing, though some names were good', () => {
      const before = Object.getOwnPropertyDescriptors(Dog.prototype);
      expect(() => Dog.after('bark', 'fly', noop)).to.throw(NonExistingMethodError);
      expect(() => Dog.after('bark', 'age', noop)).to.throw(NotHookableError);
      expect(Object.getOwnPropertyDescriptors(Dog.prototype)).to.eql(before);
    });

    it('are undone when a proxy refuses half way', () => {
      for (const inner of [{ a: noop, b: noop }, Object.create({ a: noop, b: noop })]) {
        const before = Object.getOwnPropertyDescriptors(inner);
        const proxy = new Proxy(inner, {
          defineProperty: (...args) => args[1] !== 'b' && Reflect.defineProperty(...args),
        });
        expect(() => AfterDo.of(proxy).after('a', 'b', noop)).to.throw(NotHookableError, 'proxy');
        expect(Object.getOwnPropertyDescriptors(inner)).to.eql(before);
      }
    });
  });
});
