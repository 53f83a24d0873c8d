import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, CallbackError, hook, NonExistingMethodError, provision } from '../../lib';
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
const own = new Error('own');

describe('hook', () => {
  let log, note, Dog, dog;

  const around = (name) => (call, proceed) => {
    log.push(`${name}(`);
    const result = proceed();
    log.push(')');
    return result;
  };
  const everyPhase = () => ({
    before: note('before'),
    after: note('after'),
    error: note('error'),
    finally: note('finally'),
  });

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = dogClass(log);
    dog = new Dog();
  });

  it('adds nothing to the target but the wrapper and its alias', () => {
    const object = { run() {} };
    hook(object, 'run', everyPhase());
    expect(Reflect.ownKeys(object)).to.eql(['run', '__after_do_orig_run']);
  });

  it("runs its phases in order, sharing one wrapper and the lists with AfterDo's callbacks", () => {
    const original = dog.bark;
    hook(Dog, 'bark', { ...everyPhase(), around: around('outer') });
    AfterDo.of(Dog).before('bark', note('observer'));
    hook(Dog, 'bark', { around: around('inner'), before: note('last') });
    provision(Dog, 'bark', { with: () => log.push('guard') > 0 });
    dog.bark();
    expect(log.join(' ')).to.equal(
      'guard before observer last outer( inner( bark ) ) after finally',
    );
    expect(dog.__after_do_orig_bark).to.equal(original);
  });

  it('refuses bad input', () => {
    const refused = (hooks, pattern) =>
      expect(() => hook(Dog, 'bark', hooks)).to.throw(TypeError, pattern);
    refused(undefined, 'at least one callback');
    refused({ once: true }, 'at least one callback');
    refused({ befor() {} }, "Did you mean 'before'");
    refused({ before: 1 }, 'a function or a method name');
    refused({ before() {}, until: 'later' }, "one of 'promise', 'return'");
    expect(() => hook(null, 'bark', everyPhase())).to.throw(TypeError, 'got null');
  });

  for (const options of [{}, { if: true }]) {
    describe(`with the options ${JSON.stringify(options)}`, () => {
      const add = (method, hooks) => hook(Dog, method, { ...hooks, ...options });

      it('gives the same call object to every function of an invocation', async () => {
        const [before, after] = [sinon.spy(), sinon.spy()];
        add('echo', { before, after });
        for (const args of [[], [1], [1, 2], [Promise.resolve(1)]]) {
          const result = await dog.echo(...args);
          const [call] = before.lastCall.args;
          expect(after.lastCall.args[0]).to.equal(call);
          expect(call).to.deep.include({ target: dog, method: 'echo', args, result });
          expect(after.lastCall.thisValue).to.equal(dog);
        }
        expect(new Set(before.args.flat()).size).to.equal(4);
      });

      it('takes the call object as a report: writing to it changes nothing', () => {
        add('echo', { before: (call) => (call.args[0] = 2), after: (call) => (call.result = 3) });
        expect(dog.echo(1)).to.equal(1);
      });

      describe('around', () => {
        it('gives the result, and may proceed any number of times', () => {
          add('bark', {
            around: (call, proceed) => Array.from({ length: call.args[0] }, () => proceed()),
          });
          expect([dog.bark(0), dog.bark(2)]).to.eql([[], ['woof', 'woof']]);
        });

        it('replaces the arguments for one proceed', () => {
          add('walk', { around: (call, proceed) => [proceed(9), call.args, proceed(), call.args] });
          expect(dog.walk(1, 2)).to.eql([[9, undefined], [9], [1, 2], [1, 2]]);
        });

        it("leaves an error that only passes through as the method's own", async () => {
          add('fail', { around: (call, proceed) => proceed() });
          add(['fetch', 'echo'], { around: async (call, proceed) => await proceed() });
          expect(thrownBy(() => dog.fail(own))).to.equal(own);
          expect(thrownBy(() => dog.fail(NaN))).to.be.NaN;
          expect(await rejectionOf(dog.fetch(own))).to.equal(own);
          expect(await rejectionOf(dog.echo(Promise.reject(own)))).to.equal(own);
          expect(await rejectionOf(dog.echo({ then: (_, reject) => reject(own) }))).to.equal(own);
        });

        it("knows the first attempt's error after a retry", () => {
          add('fail', {
            around(call, proceed) {
              const first = thrownBy(proceed);
              thrownBy(() => proceed(boom));
              throw first;
            },
          });
          expect(thrownBy(() => dog.fail(own))).to.equal(own);
        });

        it('has its own errors wrapped', async () => {
          add('fail', { around: (call, proceed) => throwing(boom)(thrownBy(proceed)) });
          add(['fetch', 'echo'], { around: (call, proceed) => proceed().then(throwing(boom)) });
          const errors = [
            thrownBy(() => dog.fail(own)),
            await rejectionOf(dog.fetch()),
            await rejectionOf(dog.echo(Promise.resolve())),
          ];
          for (const error of errors) {
            expect(error)
              .to.be.instanceOf(CallbackError)
              .and.include({ cause: boom, phase: 'around' });
          }
        });

        it('is as if absent when its error is handled: the method runs once', async () => {
          const errors = sinon.spy();
          const afterProceeding = (call, proceed) => {
            try {
              proceed();
            } catch {
              // Replaced by the error below.
            }
            throw boom;
          };
          add('bark', { errors, around: throwing(boom) });
          add(['echo', 'fail'], { errors, around: afterProceeding });
          add('fetch', { errors, around: (call, proceed) => proceed().then(throwing(boom)) });
          expect([
            dog.bark(),
            dog.echo(1),
            await dog.fetch(2),
            thrownBy(() => dog.fail(own)),
          ]).to.eql(['woof', 1, 2, own]);
          expect([log, errors.callCount]).to.eql([['bark', 'echo', 'fetch'], 4]);
        });

        it("keeps a promise's own properties, and its unhandled rejection", async () => {
          add('echo', { around: async (call, proceed) => proceed() });
          const promise = Object.assign(Promise.reject(own), { cancel() {} });
          const reasons = await unhandledDuring(() =>
            expect(dog.echo(promise).cancel).to.equal(promise.cancel),
          );
          expect(reasons).to.eql([own]);
        });

        it('still gives a promise when it skips an async method', async () => {
          add('fetch', { around: () => 'cached' });
          expect(await dog.fetch().then((value) => value)).to.equal('cached');
        });
      });
    });
  }

  describe('arounds', () => {
    it('pass replaced arguments inwards and to after, while AfterDo sees them as passed', () => {
      hook(Dog, 'echo', { around: (call, proceed) => proceed(call.args[0] + 1) });
      hook(Dog, 'echo', {
        around: (call, proceed) => proceed(),
        after: (call) => log.push(...call.args),
      });
      AfterDo.of(Dog).after('echo', (value) => log.push(value));
      expect([dog.echo(1), log]).to.eql([2, ['echo', 2, 1]]);
    });

    it('are bypassed when a condition fails, which is asked once however often they are reached', async () => {
      const test = sinon.stub().resolves(false);
      hook(Dog, 'fetch', {
        around: async (call, proceed) => [await proceed(), await proceed()],
        if: async () => true,
      });
      hook(Dog, 'fetch', { around: around('never'), if: test });
      expect([await dog.fetch(1), log, test.callCount]).to.eql([[1, 1], ['fetch', 'fetch'], 1]);
    });

    it('number 1,000 at most, and that many run', async () => {
      Dog.prototype.pass = (proceed) => proceed();
      for (let count = 0; count < 1000; count++) {
        hook(Dog, 'bark', { around: (call, proceed) => proceed() });
        hook(Dog, 'fetch', { around: 'pass', if: true, reentrant: false });
      }
      const { walk } = dog;
      expect(() => hook(Dog, ['walk', 'bark'], { around() {} })).to.throw(RangeError, 'Dog#bark');
      expect([dog.bark(), await dog.fetch(), dog.walk]).to.eql(['woof', undefined, walk]);
    });
  });

  describe('error and finally', () => {
    it('see the error, which then propagates', async () => {
      const seen = (call) => log.push(call.error);
      hook(Dog, ['fail', 'fetch'], { after: note('after'), error: seen, finally: seen });
      expect([thrownBy(() => dog.fail(own)), await rejectionOf(dog.fetch(own))]).to.eql([own, own]);
      expect(log).to.eql([own, own, 'fetch', own, own]);
    });

    const failures = {
      before: ['before', 'finally'],
      around: ['before', 'error', 'finally'],
      after: ['before', 'body', 'after', 'finally'],
      finally: ['before', 'body', 'after', 'finally'],
    };
    for (const [phase, expected] of Object.entries(failures)) {
      it(`run as they should when another hook's ${phase} fails`, async () => {
        const object = { sync: note('body'), later: async () => log.push('body') };
        hook(object, ['sync', 'later'], everyPhase());
        hook(object, 'sync', { [phase]: throwing(boom) });
        hook(object, 'later', { [phase]: () => Promise.reject(boom) });
        const errors = [thrownBy(object.sync), await rejectionOf(object.later())];
        for (const error of errors) expect(error).to.include({ cause: boom, phase });
        expect(log).to.eql([...expected, ...expected]);
      });
    }

    it('all run though some fail, and the latest error wins', async () => {
      for (const method of ['fail', 'fetch']) {
        hook(Dog, method, {
          error: throwing('first'),
          finally: (call) => log.push(call.error.cause),
        });
        hook(Dog, method, {
          finally: method === 'fail' ? throwing('second') : () => Promise.reject('second'),
        });
        hook(Dog, method, { finally: (call) => log.push(call.error.cause) });
      }
      expect(thrownBy(() => dog.fail(own)).cause).to.equal('second');
      expect((await rejectionOf(dog.fetch(own))).cause).to.equal('second');
      expect(log).to.eql(['first', 'second', 'fetch', 'first', 'second']);
    });

    it('are awaited in an async call', async () => {
      const slowly = (entry) => () => nextTurn().then(note(entry));
      hook(Dog, 'fetch', { error: slowly('error'), finally: slowly('finally') });
      await rejectionOf(dog.fetch(own));
      expect(log).to.eql(['fetch', 'error', 'finally']);
    });
  });

  describe('method names', () => {
    it('get the arguments, then the result, the error or proceed', () => {
      dog.spy = sinon.spy();
      dog.double = (value, proceed) => proceed(value * 2);
      hook(Dog, ['echo', 'fail'], {
        before: 'spy',
        around: 'double',
        after: 'spy',
        error: 'spy',
        finally: 'spy',
      });
      dog.echo(1);
      thrownBy(() => dog.fail(2));
      expect(dog.spy.args).to.eql([[1], [2, 2], [2], [2], [4, 4], [4]]);
      expect(dog.spy.alwaysCalledOn(dog)).to.equal(true);
    });

    it('are reported when the object lacks them', () => {
      hook(Dog, 'bark', { before: 'wlak' });
      for (const call of [() => dog.bark(), dog.bark]) {
        expect(thrownBy(call).cause).to.be.instanceOf(NonExistingMethodError);
      }
      expect(() => dog.bark()).to.throw(CallbackError, "Did you mean 'walk'");
    });
  });

  describe('async: true', () => {
    it('adopts a thenable, and turns a throw into a rejection', async () => {
      hook(Dog, ['echo', 'fail'], { async: true, after: (call) => log.push(call.result) });
      expect(await dog.echo({ then: (resolve) => resolve(1) })).to.equal(1);
      expect([await rejectionOf(dog.fail(own)), log]).to.eql([own, ['echo', 1]]);
    });
  });

  describe('reentrant: false', () => {
    it('skips this hook, and no other, for calls from its own callbacks', () => {
      hook(Dog, ['bark', 'echo'], {
        before: () => dog.echo(),
        after: note('after'),
        reentrant: false,
      });
      AfterDo.of(Dog).before('echo', note('other'));
      dog.bark();
      expect(log).to.eql(['other', 'echo', 'bark', 'after']);
    });

    it("keeps the method's own recursion hooked, also inside an around", () => {
      const object = { count: (n) => n > 0 && object.count(n - 1) };
      hook(object, 'count', {
        around: (call, proceed) => (log.push(call.args[0]), object.count(0), proceed()),
        reentrant: false,
      });
      object.count(2);
      expect(log).to.eql([2, 1, 0]);
    });

    it('skips the whole of an async call made from a callback', async () => {
      AfterDo.of(Dog).after('fetch', () => dog.fetch(), { reentrant: false });
      await dog.fetch();
      expect(log).to.eql(['fetch', 'fetch']);
    });

    it('covers conditions and the error handler, and recovers from a throw', () => {
      const again = () => dog.bark();
      AfterDo.of(Dog).before('bark', throwing(boom), {
        if: again,
        errors: again,
        reentrant: false,
      });
      dog.bark();
      dog.bark();
      expect(log).to.have.length(6);
    });
  });
});
