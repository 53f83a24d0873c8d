import { expect } from 'chai';
import sinon from 'sinon';
import * as main from '../../lib';
import { AfterDo, hook, NotHookableError, provision } from '../../lib';
import { dogClass, recorder, thrownBy } from '../support';

describe('AfterDo', () => {
  let log, note, Dog, dog;

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = AfterDo.extend(dogClass(log));
    dog = new Dog();
  });

  it('has the errors and the alias prefix as members', () => {
    for (const name of ['CallbackError', 'NonExistingMethodError', 'NotHookableError']) {
      expect(AfterDo[name]).to.equal(main[name]);
      expect(AfterDo[name].prototype.name).to.equal(name);
    }
    expect([AfterDo.ALIAS_PREFIX, main.ALIAS_PREFIX]).to.eql(Array(2).fill('__after_do_orig_'));
  });

  describe('extend', () => {
    it('returns its target with exactly three non-enumerable members more', () => {
      const target = { run() {} };
      expect(AfterDo.extend(target)).to.equal(target);
      expect(Reflect.ownKeys(target)).to.eql(['run', 'before', 'after', 'removeAllCallbacks']);
      expect(Object.keys(target)).to.eql(['run']);
    });

    it('adds nothing to the instances of a class', () => {
      expect('after' in dog).to.equal(false);
    });

    it('may be repeated, also on a subclass, and keeps the callbacks', () => {
      Dog.after('bark', note('after'));
      AfterDo.extend(Dog);
      new (AfterDo.extend(class extends Dog {}))().bark();
      expect(log).to.eql(['bark', 'after']);
    });

    it("refuses to shadow someone else's member, own or inherited, and adds nothing", () => {
      const own = { after() {} };
      for (const target of [own, Object.create(own)]) {
        expect(() => AfterDo.extend(target)).to.throw(TypeError, /'after'.*AfterDo\.of/);
        expect('before' in target).to.equal(false);
      }
    });

    it('refuses an object that takes no new properties', () => {
      expect(() => AfterDo.extend(Object.seal({}))).to.throw(NotHookableError, /AfterDo\.of/);
    });

    it('refuses primitives, as do of and singleton', () => {
      for (const way of ['extend', 'of', 'singleton']) {
        for (const target of [null, undefined, 1, 'Dog']) {
          expect(() => AfterDo[way](target)).to.throw(TypeError, 'a class or an object');
        }
      }
    });
  });

  describe('callbacks', () => {
    it('run around the method in the order added', () => {
      Dog.after('bark', note('a1'));
      Dog.before('bark', note('b1'));
      Dog.after('bark', note('a2'));
      Dog.before('bark', note('b2'));
      dog.bark();
      expect(log).to.eql(['b1', 'b2', 'bark', 'a1', 'a2']);
    });

    it('get the arguments as passed, then the instance, which is also this', () => {
      for (let declared = 0; declared <= 5; declared++) {
        const object = {
          run: Object.defineProperty((...args) => args, 'length', { value: declared }),
        };
        const [before, after] = [sinon.spy(), sinon.spy()];
        AfterDo.of(object).before('run', before);
        AfterDo.of(object).after('run', after);
        for (let count = 0; count <= 8; count++) {
          const args = Array.from({ length: count }, (_, index) => index);
          expect(object.run(...args)).to.eql(args);
          for (const { lastCall } of [before, after]) {
            expect(lastCall.args).to.eql([...args, object]);
            expect(lastCall.thisValue).to.equal(object);
          }
        }
      }
    });

    it('change nothing by what they return', () => {
      Dog.before('bark', () => false);
      Dog.after('bark', () => 'meow');
      expect(dog.bark()).to.equal('woof');
    });

    it("skip after when the method throws, and leave the method's error as it is", () => {
      const error = new Error('own');
      Dog.before('fail', note('before'));
      Dog.after('fail', note('after'));
      expect(thrownBy(() => dog.fail(error))).to.equal(error);
      expect(log).to.eql(['before']);
    });

    it('run as often as the same function was added, and leave one by one', () => {
      const callback = note('after');
      const first = Dog.after('bark', callback);
      Dog.after('bark', callback);
      dog.bark();
      first.remove();
      dog.bark();
      expect(log).to.eql(['bark', 'after', 'after', 'bark', 'after']);
    });

    it('take no stack each', () => {
      let calls = 0;
      const count = () => void calls++;
      for (let index = 0; index < 20_000; index++) Dog.after('bark', count);
      dog.bark();
      expect(calls).to.equal(20_000);
    });

    it('are refused without a name, a callback or a receiver, or with too much', () => {
      const before = Object.getOwnPropertyDescriptors(Dog.prototype);
      const { after, removeAllCallbacks } = Dog;
      expect(() => Dog.after(() => {})).to.throw(TypeError, 'at least one method name');
      expect(() => Dog.after([], () => {})).to.throw(TypeError, 'at least one method name');
      expect(() => Dog.after('bark')).to.throw(TypeError, 'needs a callback');
      expect(() => Dog.after(7, () => {})).to.throw(TypeError, 'got a number');
      expect(() => Dog.after('bark', note(1), note(2))).to.throw(TypeError, 'got a function');
      expect(() => Dog.after('bark', note(1), {}, {})).to.throw(TypeError, 'no more');
      expect(() => after('bark', () => {})).to.throw(TypeError, 'without its receiver');
      expect(() => removeAllCallbacks()).to.throw(TypeError, 'without its receiver');
      expect(Object.getOwnPropertyDescriptors(Dog.prototype)).to.eql(before);
    });
  });

  describe('targets', () => {
    it('share the callbacks between a class and its prototype', () => {
      AfterDo.extend(Dog.prototype).after('bark', note('first'));
      Dog.after('bark', note('second'));
      dog.bark();
      Dog.removeAllCallbacks();
      dog.bark();
      expect(log).to.eql(['bark', 'first', 'second', 'bark']);
    });

    it('can be a constructor function', () => {
      function Old() {}
      Old.prototype.run = note('run');
      AfterDo.extend(Old).after('run', note('after'));
      new Old().run();
      expect(log).to.eql(['run', 'after']);
    });

    it('can be a module object, with or without a prototype', () => {
      for (const prototype of [Object.prototype, null]) {
        const maths = Object.assign(Object.create(prototype), { add: (a, b) => a + b });
        const spy = sinon.spy();
        AfterDo.extend(maths).after('add', spy);
        expect(maths.add(1, 2)).to.equal(3);
        expect(spy.args).to.eql([[1, 2, maths]]);
      }
    });

    it('can be one instance, which gains no enumerable key', () => {
      const mixed = Object.create({ run() {} });
      AfterDo.extend(mixed).after('run', note('mixed'));
      AfterDo.extend(dog).after('bark', note('after'));
      dog.bark();
      new Dog().bark();
      expect(log).to.eql(['bark', 'after', 'bark']);
      expect([Object.keys(dog), Object.keys(mixed)]).to.eql([['name', 'years'], []]);
    });

    it('can be the statics of a class, which subclasses inherit', () => {
      const spy = sinon.spy();
      class Puppy extends Dog {}
      AfterDo.singleton(Dog).after('create', spy);
      expect(Puppy.create()).to.be.instanceOf(Puppy);
      expect(spy.args).to.eql([[Puppy]]);
    });

    it('can be the properties of a callable module', () => {
      for (const callable of [function () {}, () => {}]) {
        callable.helper = note('helper');
        AfterDo.singleton(callable).before('helper', note('before'));
        callable.helper();
      }
      expect(log).to.eql(['before', 'helper', 'before', 'helper']);
    });

    it('can be what singleton returns, wherever a target is taken', () => {
      const statics = AfterDo.singleton(Dog);
      AfterDo.extend(statics).after('create', note('extend'));
      AfterDo.of(statics).after('create', note('of'));
      AfterDo.singleton(statics).after('create', note('singleton'));
      hook(statics, 'create', { after: note('hook') });
      Dog.create();
      expect(log).to.eql(['extend', 'of', 'singleton', 'hook']);
    });

    it('gain no members through of, and may have a before of their own', () => {
      const element = { before: note('own before') };
      AfterDo.of(element).after('before', note('after'));
      element.before();
      expect(log).to.eql(['own before', 'after']);
      expect('after' in element).to.equal(false);
    });
  });

  describe('the alias', () => {
    it('is the original, non-enumerable, and runs no callbacks', () => {
      const original = Dog.prototype.bark;
      Dog.after('bark', note('after'));
      dog.__after_do_orig_bark();
      expect(log).to.eql(['bark']);
      expect(dog.__after_do_orig_bark).to.equal(original);
      expect(Object.getOwnPropertyDescriptor(Dog.prototype, '__after_do_orig_bark'))
        .to.include({ enumerable: false })
        .and.not.have.property('value');
    });

    it('runs no callbacks of a hooked parent either', () => {
      class Puppy extends Dog {}
      Puppy.after('bark', note('puppy'));
      Dog.after('bark', note('dog'));
      new Puppy().__after_do_orig_bark();
      expect(log).to.eql(['bark']);
    });

    it('is not what the wrapper calls', () => {
      Dog.after('bark', note('after'));
      Dog.prototype.__after_do_orig_bark = note('alias');
      const { bark } = dog;
      bark();
      expect(log).to.eql(['bark', 'after']);
    });

    it('is left out on an object that takes no new properties', () => {
      const sealed = Object.seal({ run: note('run') });
      const original = sealed.run;
      const handle = AfterDo.of(sealed).after('run', note('after'));
      sealed.run();
      expect(Reflect.ownKeys(sealed)).to.eql(['run']);
      handle.remove();
      expect([log, sealed.run]).to.eql([['run', 'after'], original]);
    });
  });

  describe('removeAllCallbacks', () => {
    it('brings back every descriptor, drops the aliases and ends the handles', () => {
      const before = Object.getOwnPropertyDescriptors(Dog.prototype);
      const handle = Dog.before(/./, 'get age', 'set age', note('before'));
      Dog.after('bark', note('after'));
      Dog.removeAllCallbacks();
      expect(Object.getOwnPropertyDescriptors(Dog.prototype)).to.eql(before);
      expect(handle.active).to.equal(false);
    });

    it('leaves parents, children and statics alone', () => {
      class Puppy extends Dog {}
      class Tiny extends Puppy {}
      for (const Class of [Dog, Puppy, Tiny]) Class.after('bark', note(Class.name));
      AfterDo.singleton(Puppy).after('create', note('static'));
      Puppy.removeAllCallbacks();
      Tiny.create().bark();
      expect(log).to.eql(['static', 'bark', 'Dog', 'Tiny']);
    });

    it('leaves hooks and guards on', () => {
      hook(Dog, 'bark', { after: note('hook') });
      provision(Dog, 'walk', { with: () => false });
      Dog.after('bark', 'walk', note('observer'));
      Dog.removeAllCallbacks();
      dog.bark();
      expect(dog.walk()).to.equal(false);
      expect(log).to.eql(['bark', 'hook']);
    });

    it('is harmless with nothing to remove, and hooking works again after it', () => {
      Dog.removeAllCallbacks();
      Dog.after('bark', note('old'));
      Dog.removeAllCallbacks();
      Dog.after('bark', note('new'));
      dog.bark();
      expect(log).to.eql(['bark', 'new']);
    });
  });
});
