import { AsyncLocalStorage } from 'node:async_hooks';
import vm from 'node:vm';
import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, CallbackError, hook } from '../../lib';
import { dogClass, nextTurn, recorder, rejectionOf, throwing, unhandledDuring } from '../support';

for (const options of [{}, { if: true }]) {
  describe(`async rules with the options ${JSON.stringify(options)}`, () => {
    const boom = new Error('boom');
    let log, note, Dog, dog;

    const before = (method, callback, more?) =>
      Dog.before(method, callback, { ...options, ...more });
    const after = (method, callback, more?) => Dog.after(method, callback, { ...options, ...more });
    const slowly = (entry) => () => nextTurn().then(note(entry));

    beforeEach(() => {
      ({ log, note } = recorder());
      Dog = AfterDo.extend(dogClass(log));
      dog = new Dog();
    });

    describe('a plain promise', () => {
      it('of any realm is waited for, and keeps its realm', async () => {
        after('echo', note('after'));
        for (const Realm of [Promise, vm.runInNewContext('Promise')]) {
          log.length = 0;
          const derived = dog.echo(
            new Realm((resolve) => resolve(slowly('settled')().then(() => 7))),
          );
          expect(derived instanceof Realm).to.equal(true);
          expect([await derived, log]).to.eql([7, ['echo', 'settled', 'after']]);
        }
      });

      it('passes on its own properties', () => {
        after('echo', note('after'));
        const promise = Object.assign(Promise.resolve(), { cancel() {}, progress: 0 });
        const derived = dog.echo(promise);
        promise.progress = 1;
        expect(derived).not.to.equal(promise);
        expect([derived.cancel, derived.progress]).to.eql([promise.cancel, 1]);
      });

      it('is the very same one with only before callbacks', () => {
        before('echo', () => 'no promise');
        const promise = Promise.resolve();
        expect(dog.echo(promise)).to.equal(promise);
      });

      it('that rejects skips after, and keeps its error', async () => {
        after('fetch', note('after'));
        expect([await rejectionOf(dog.fetch(boom)), log]).to.eql([boom, ['fetch']]);
      });

      it('is reported once when unhandled, and not at all when handled', async () => {
        after(['fetch', 'echo'], note('after'));
        for (const call of [() => dog.fetch(boom), () => dog.echo(Promise.reject(boom))]) {
          expect(await unhandledDuring(() => void call())).to.eql([boom]);
          expect(await unhandledDuring(() => call().catch(() => {}))).to.eql([]);
        }
      });
    });

    describe('any other thenable', () => {
      it('goes to the caller as it is, with then never called and after run at once', () => {
        const then = sinon.spy();
        class Lazy extends Promise {}
        class Lookalike {}
        Object.assign(Lookalike.prototype, { then, [Symbol.toStringTag]: 'Promise' });
        Lazy.prototype.then = then;
        const thenables = [
          { then },
          Object.assign(Object.create(null), { then }),
          new Lookalike(),
          Object.create(Promise.prototype),
          new Proxy(Promise.resolve(), {}),
          new Lazy(() => {}),
          new (class extends Promise {})(() => {}),
          Object.assign(Promise.resolve(), { then }),
        ];
        after('echo', note('after'));
        for (const thenable of thenables) {
          log.length = 0;
          expect(dog.echo(thenable) === thenable).to.equal(true);
          expect(log).to.eql(['echo', 'after']);
        }
        expect(then.called).to.equal(false);
      });

      it('from a callback of a synchronous method is not started', () => {
        const then = sinon.spy();
        after('bark', () => ({ then }));
        expect([dog.bark(), then.called]).to.eql(['woof', false]);
      });
    });

    it('a value that throws when looked at passes through', () => {
      const { proxy, revoke } = Proxy.revocable({}, {});
      revoke();
      after('echo', () => proxy);
      expect(dog.echo(proxy) === proxy).to.equal(true);
    });

    describe("a callback's promise", () => {
      it('is awaited for an async method', async () => {
        before('fetch', slowly('before'));
        after('fetch', slowly('after'));
        expect([await dog.fetch(1), log]).to.eql([1, ['before', 'fetch', 'after']]);
      });

      it('is awaited in turn with the others, whatever kind of thenable it is', async () => {
        before('fetch', slowly(1));
        before('fetch', note(2));
        before('fetch', () => ({ then: (resolve) => slowly(3)().then(resolve) }));
        await dog.fetch();
        expect(log).to.eql([1, 2, 3, 'fetch']);
      });

      it('is awaited once the method has returned a plain promise, and not before', async () => {
        before('echo', () => nextTurn().then(nextTurn).then(note('before')));
        after('echo', slowly('after'));
        await dog.echo(Promise.resolve());
        expect(log).to.eql(['echo', 'after']);
      });

      it('is awaited with async: true, which always gives a promise', async () => {
        before(['bark', 'fail'], slowly('before'), { async: true });
        after('fail', note('never'));
        expect(await dog.bark().then((value) => value)).to.equal('woof');
        expect(await rejectionOf(dog.fail(boom))).to.equal(boom);
        expect(log).to.eql(['before', 'bark', 'before']);
      });

      it('leaves a synchronous method synchronous, and surfaces its rejection', async () => {
        before('bark', () => Promise.reject(boom));
        after('bark', () => Promise.reject(boom));
        const reasons = await unhandledDuring(() => expect(dog.bark()).to.equal('woof'));
        expect(reasons.map(({ name, phase, cause }) => [name, phase, cause])).to.eql([
          ['CallbackError', 'before', boom],
          ['CallbackError', 'after', boom],
        ]);
      });

      it('that is not awaited still obeys the errors option', async () => {
        const errors = sinon.spy();
        after('bark', () => Promise.reject(boom), { errors });
        before('bark', () => Promise.reject(boom), { errors: 'rethrow' });
        expect(await unhandledDuring(() => dog.bark())).to.eql([boom]);
        expect(errors.args[0][0]).to.be.instanceOf(CallbackError);
      });
    });

    describe('an async method', () => {
      it('starts in the same tick', () => {
        before('fetch', note('before'));
        dog.fetch();
        expect(log).to.eql(['before', 'fetch']);
      });

      it('never throws synchronously', async () => {
        for (const add of [before, after]) {
          for (const callback of [throwing(boom), () => Promise.reject(boom)]) {
            using _ = add('fetch', callback);
            expect(await rejectionOf(dog.fetch()))
              .to.be.instanceOf(CallbackError)
              .and.include({ cause: boom });
          }
        }
        expect(log).to.eql(['fetch', 'fetch']);
      });

      it('keeps its async context', async () => {
        const storage = new AsyncLocalStorage();
        before('fetch', () => nextTurn());
        hook(Dog, 'fetch', { after: () => log.push(storage.getStore()), ...options });
        await storage.run('request', () => dog.fetch());
        storage.disable();
        expect(log).to.eql(['fetch', 'request']);
      });
    });
  });
}
