import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, CallbackError, hook, provision } from '../../lib';
import {
  dogClass,
  nextTurn,
  recorder,
  rejectionOf,
  throwing,
  thrownBy,
  unhandledDuring,
} from '../support';

const boom = new Error('boom');

for (const options of [{}, { if: true }]) {
  describe(`provision with the options ${JSON.stringify(options)}`, () => {
    let log, note, Dog, dog;
    const guard = (method, given) => provision(Dog, method, { ...options, ...given });

    beforeEach(() => {
      ({ log, note } = recorder());
      Dog = dogClass(log);
      dog = new Dog();
    });

    describe('asks', () => {
      const decide = (sender, metres) => sender === dog && metres < 10;
      class Instance {
        provision(...args) {
          return this instanceof Instance && decide(...args);
        }
      }
      class Static {
        static provision(...args) {
          return this === Static && decide(...args);
        }
        provision() {
          return true;
        }
      }
      const forms = {
        'a method': 'isNear',
        'a function': decide,
        'an object': new Instance(),
        'a class with a static provision': Static,
        'a class with an instance provision': Instance,
        'the object that a function returns': () => new Instance(),
        'the class that a function returns': () => Instance,
      };
      for (const [name, form] of Object.entries(forms)) {
        it(name, async () => {
          dog.isNear = function (metres) {
            return decide(this, metres);
          };
          guard(['echo', 'fetch'], { with: form });
          expect([dog.echo(5), dog.echo(50), await dog.fetch(5), await dog.fetch(50)]).to.eql([
            5,
            false,
            5,
            false,
          ]);
          expect(log).to.eql(['echo', 'fetch']);
        });
      }

      it('a new instance on every call', () => {
        const instances = new Set();
        guard('bark', {
          with: class {
            provision() {
              return instances.add(this).size > 0;
            }
          },
        });
        dog.bark();
        dog.bark();
        expect(instances.size).to.equal(2);
      });

      it('with the sender and then exactly the arguments', () => {
        for (let declared = 0; declared <= 4; declared++) {
          const object = {
            run: Object.defineProperty((...args) => args, 'length', { value: declared }),
          };
          const spy = sinon.stub().returns(true);
          provision(object, 'run', { with: spy, ...options });
          for (let count = 0; count <= 4; count++) {
            const args = Array.from({ length: count }, (_, index) => index);
            expect([object.run(...args), spy.lastCall.args]).to.eql([args, [object, ...args]]);
          }
        }
      });
    });

    describe('on denial', () => {
      it('returns false for false, null and undefined', () => {
        guard('echo', { with: (_, answer) => answer });
        expect([dog.echo(false), dog.echo(null), dog.echo(undefined), log]).to.eql([
          false,
          false,
          false,
          [],
        ]);
      });

      it('returns what otherwise gives', () => {
        dog.refuse = (metres) => `not ${metres}`;
        guard('echo', { with: () => false, otherwise: (sender, value) => [sender, value] });
        guard('walk', { with: () => false, otherwise: 'refuse' });
        guard('bark', { with: () => false, otherwise: () => undefined });
        expect([dog.echo(1), dog.walk(2), dog.bark()]).to.eql([[dog, 1], 'not 2', undefined]);
      });

      it('runs no later guard and no other callback', () => {
        hook(Dog, 'bark', { before: note(1), around: note(2), error: note(3), finally: note(4) });
        guard('bark', { with: note('later') });
        guard('bark', { with: note('first'), prepend: true });
        dog.bark();
        expect(log).to.eql(['first']);
      });

      it('reports a failing otherwise as a callback', async () => {
        guard('bark', { with: () => false, otherwise: throwing(boom) });
        guard('fetch', { with: () => false, otherwise: () => Promise.reject(boom) });
        guard('walk', { with: () => false, otherwise: throwing(boom), errors: 'rethrow' });
        expect(thrownBy(() => dog.bark())).to.include({ cause: boom, phase: 'guard' });
        expect(await rejectionOf(dog.fetch())).to.include({ cause: boom, phase: 'guard' });
        expect([thrownBy(() => dog.walk()), log]).to.eql([boom, []]);
      });
    });

    describe('fails closed', () => {
      afterEach(() => expect(log, 'the method did not run').to.eql([]));

      it('on a throw or a rejection', async () => {
        guard('bark', { with: throwing(boom) });
        guard('walk', { with: throwing(boom), errors: 'rethrow' });
        guard('fetch', { with: () => Promise.reject(boom) });
        expect(thrownBy(() => dog.bark()))
          .to.be.instanceOf(CallbackError)
          .and.include({ cause: boom });
        expect(thrownBy(() => dog.walk())).to.equal(boom);
        expect(await rejectionOf(dog.fetch())).to.be.instanceOf(CallbackError);
      });

      it('on any value that is neither true nor a denial, and does not show it', async () => {
        const loop = { provision: () => loop };
        guard('echo', { with: (_, answer) => answer, errors: 'rethrow' });
        guard('fetch', { with: async (_, answer) => answer });
        for (const answer of [1, 0, '', 'secret', {}, [], () => true, Object(true), loop]) {
          for (const error of [
            thrownBy(() => dog.echo(answer)),
            await rejectionOf(dog.fetch(answer)),
          ]) {
            expect(error).to.be.instanceOf(CallbackError);
            expect(error.message).to.include('must return true').and.not.include('secret');
          }
        }
      });

      it("on a promise that can't be awaited, from the guard or its condition", async () => {
        guard('bark', { with: async () => true });
        guard('walk', { with: () => Promise.reject(boom) });
        guard('echo', { with: () => true, unless: async () => true });
        const reasons = await unhandledDuring(() => {
          for (const method of ['bark', 'walk', 'echo']) {
            expect(() => dog[method]()).to.throw(CallbackError, 'async: true');
          }
        });
        expect(reasons).to.eql([]);
      });

      it('on a condition that throws, and on a name that the object lacks', () => {
        guard('bark', { with: () => true, if: throwing(boom) });
        guard('walk', { with: 'mayWalk' });
        expect(() => dog.bark()).to.throw(CallbackError, 'boom');
        expect(() => dog.walk()).to.throw(CallbackError, "no method 'mayWalk'");
      });

      it('after removeAllCallbacks', () => {
        guard('bark', { with: () => false });
        AfterDo.extend(Dog).removeAllCallbacks();
        expect(dog.bark()).to.equal(false);
      });
    });

    it('awaits its guards in turn for an async method, or with async: true', async () => {
      guard('fetch', { with: () => nextTurn(true) });
      guard('fetch', {
        with: async () => ({ provision: (_, n) => nextTurn(n < 2) }),
        otherwise: async () => 'no',
      });
      guard('echo', { with: (_, n) => nextTurn(n < 2), async: true });
      const results = await Promise.all([dog.fetch(1), dog.fetch(2), dog.echo(1), dog.echo(2)]);
      expect([results, log.sort()]).to.eql([
        [1, 'no', 1, false],
        ['echo', 'fetch'],
      ]);
    });

    it('is passed over when its condition fails, and leaves by its signal', () => {
      const controller = new AbortController();
      guard('echo', {
        with: () => false,
        unless: (_, value) => value === 'free',
        signal: controller.signal,
      });
      expect([dog.echo('free'), dog.echo('paid')]).to.eql(['free', false]);
      controller.abort();
      expect(dog.echo('paid')).to.equal('paid');
    });

    it('refuses what is no guard, and options that would open it', () => {
      const refused = (given, pattern) =>
        expect(() => guard('bark', given)).to.throw(TypeError, pattern);
      refused({}, "needs the option 'with'");
      for (const form of [true, {}, class Empty {}]) refused({ with: form }, 'a provision method');
      refused({ with: 'ok', once: true }, "no option 'once'");
      refused({ with: 'ok', errors() {} }, "one of 'wrap', 'rethrow'");
    });
  });
}
