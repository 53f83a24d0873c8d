import { inspect } from 'node:util';
import { expect } from 'chai';
import { AfterDo, CallbackError } from '../../lib';
import { dogClass, thisLine, throwing, thrownBy } from '../support';

function failure(target, method, thrown, call) {
  using _ = AfterDo.of(target).before(method, throwing(thrown));
  return thrownBy(call);
}

describe('CallbackError', () => {
  let Dog, dog;

  beforeEach(() => {
    Dog = AfterDo.extend(dogClass());
    dog = new Dog();
  });

  it('names the error, the method and the place of registration', () => {
    const cause = new RangeError('too far');
    const line = thisLine() + 1;
    Dog.after('walk', throwing(cause));
    const error = thrownBy(() => dog.walk('secret'));
    expect(error).to.be.instanceOf(CallbackError).and.instanceOf(Error);
    expect(error.message).to.equal(
      `The after callback of Dog#walk, registered at ${__filename}:${line}, failed with RangeError: too far`,
    );
    expect(error).to.include({ cause, method: 'walk', phase: 'after', target: dog });
    expect([error.location, error.args]).to.eql([
      { file: __filename, line, column: 9 },
      ['secret'],
    ]);
    expect(error.stack).to.match(/^CallbackError: /);
  });

  it('keeps the arguments and the target out of logs', () => {
    const error = failure(Dog, 'walk', new Error(), () => dog.walk('hunter2'));
    expect(inspect(error) + JSON.stringify(error)).not.to.match(/hunter2|Rex/);
  });

  it('takes any thrown value', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const cases = [
      [0, '0'],
      [undefined, 'undefined'],
      [Symbol('odd'), 'Symbol(odd)'],
      [Object.create(null), 'Object'],
      [new (class Custom extends Error {})('mine'), 'Custom: mine'],
      [new DOMException('late', 'TimeoutError'), 'DOMException: late'],
      [proxy, 'a value that cannot be read'],
    ];
    for (const [thrown, text] of cases) {
      const error = failure(Dog, 'bark', thrown, () => dog.bark());
      expect(error.cause === thrown).to.equal(true);
      expect(error.message.endsWith(`failed with ${text}`), error.message).to.equal(true);
    }
  });

  it('writes Class#method for instance methods, and Class.method for statics and objects', () => {
    const label = (target, method, call) =>
      / of (.*), reg/.exec(failure(target, method, 0, call).message)[1];
    const module = { run() {}, [Symbol.iterator]() {} };
    const Nameless = (() =>
      class {
        static make() {}
        run() {}
      })();
    class Duck {}
    Object.setPrototypeOf(Duck.prototype, module);
    expect([
      label(Dog, 'bark', () => new (class Puppy extends Dog {})().bark()),
      label(Dog, 'set age', () => (dog.age = 1)),
      label(AfterDo.singleton(Dog), 'create', () => Dog.create()),
      label(dog, 'bark', () => dog.bark()),
      label(module, 'run', () => module.run()),
      label(module, 'run', () => new Duck().run()),
      label(module, Symbol.iterator, () => [...module]),
      label(Atomics, 'isLockFree', () => Atomics.isLockFree(1)),
      label(Nameless, 'run', () => new Nameless().run()),
      label(AfterDo.singleton(Nameless), 'make', () => Nameless.make()),
    ]).to.eql([
      'Dog#bark',
      'Dog#set age',
      'Dog.create',
      'Dog.bark',
      'Object.run',
      'Duck#run',
      'Object.Symbol(Symbol.iterator)',
      'Atomics.isLockFree',
      '(anonymous)#run',
      '(anonymous).make',
    ]);
  });

  it('is never wrapped twice', () => {
    Dog.before('bark', throwing('inner'));
    Dog.before('walk', () => dog.bark());
    expect(thrownBy(() => dog.walk())).to.include({ cause: 'inner', method: 'bark' });
  });
});
