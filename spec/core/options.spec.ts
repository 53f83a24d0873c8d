import { getEventListeners } from 'node:events';
import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, CallbackError, hook, NonExistingMethodError } from '../../lib';
import { dogClass, nextTurn, recorder, rejectionOf, throwing, thrownBy } from '../support';

describe('the shared vocabulary', () => {
  let log, note, Dog, dog;

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = AfterDo.extend(dogClass(log));
    dog = Object.assign(new Dog(), { yes: () => 1, no: () => 0, isGood: true });
  });

  describe('a handle', () => {
    it('removes its callback, also detached, twice or by disposal', () => {
      const first = Dog.after('bark', note('first'));
      {
        using second = Dog.after('bark', note('second'));
        const { remove } = first;
        expect(first.active).to.equal(true);
        remove();
        remove();
        dog.bark();
        expect([first.active, second.active]).to.eql([false, true]);
      }
      dog.bark();
      expect(log).to.eql(['bark', 'second', 'bark']);
    });

    it('leaves a call in progress with the list it started with', async () => {
      for (const method of ['bark', 'fetch']) {
        log.length = 0;
        const old = Dog.after(method, note('old'));
        const swap = Dog.before(method, () => {
          swap.remove();
          old.remove();
          Dog.after(method, note('new'));
        });
        await dog[method]();
        await dog[method]();
        expect(log).to.eql([method, 'old', method, 'new']);
      }
    });
  });

  describe('options', () => {
    const refused = (options, pattern) =>
      expect(() => Dog.after('bark', note(1), options)).to.throw(TypeError, pattern);

    it('name an unknown key', () => {
      refused({ unles: true }, "no option 'unles'. Did you mean 'unless'?");
    });

    it('name a bad value', () => {
      refused({ once: 'yes' }, /'once'.*true or false, but is 'yes'/);
      refused({ errors: 'ignore' }, "'wrap', 'rethrow' or a function");
      refused({ signal: new AbortController() }, 'an AbortSignal');
      refused({ signal: null }, 'but is null');
      refused({ if: [Promise.resolve(false)] }, 'never a promise');
      refused('once', 'got a string');
      refused([], 'got an array');
    });

    it('treat undefined as absent, and are read once', () => {
      const options = { once: undefined, if: [true] };
      Dog.after('bark', note('after'), options);
      options.if.push(false);
      dog.bark();
      expect(log).to.eql(['bark', 'after']);
    });
  });

  describe('if and unless', () => {
    const cases = [
      [{ if: 'yes' }, true],
      [{ if: 'no' }, false],
      [{ if: 'isGood' }, true],
      [{ if: false }, false],
      [{ if: 0 }, false],
      [{ if: null, unless: undefined }, true],
      [{ if: ['yes', () => 'truthy', true, null] }, true],
      [{ if: ['yes', 'no'] }, false],
      [{ unless: ['no', false] }, true],
      [{ unless: ['no', 'yes'] }, false],
      [{ if: 'yes', unless: 'yes' }, false],
    ];
    for (const [options, runs] of cases) {
      it(`${runs ? 'run' : 'skip'} the callback with ${JSON.stringify(options)}`, async () => {
        Dog.before('bark', 'fetch', note('before'), options);
        dog.bark();
        await dog.fetch();
        expect(log).to.eql(runs ? ['before', 'bark', 'before', 'fetch'] : ['bark', 'fetch']);
      });
    }

    it('are called as the callback would be', () => {
      const test = sinon.stub().returns(true);
      dog.test = test;
      Dog.before('walk', note(1), { if: [test, 'test'] });
      dog.walk(5);
      expect(test.args).to.eql([
        [5, dog],
        [5, dog],
      ]);
      expect(test.thisValues).to.eql([dog, dog]);
    });

    it("are checked once per call, just before the registration's first callback", () => {
      const check = (name) => () => log.push(name);
      hook(Dog, 'bark', {
        before: note('b'),
        after: note('a'),
        finally: note('f'),
        if: check('both?'),
      });
      Dog.after('bark', note('late'), { if: check('late?') });
      dog.bark();
      expect(log).to.eql(['both?', 'b', 'bark', 'a', 'late?', 'late', 'f']);
    });

    it('are not asked again after they throw', () => {
      const test = sinon.stub().throws();
      hook(Dog, 'bark', { before: note('b'), finally: note('f'), if: test });
      expect(() => dog.bark()).to.throw(CallbackError);
      expect([test.callCount, log]).to.eql([1, []]);
    });

    it('report a name that the object lacks', () => {
      Dog.before('bark', note(1), { if: 'yess' });
      const { cause } = thrownBy(() => dog.bark());
      expect(cause).to.be.instanceOf(NonExistingMethodError);
      expect(cause.message).to.include("Did you mean 'yes'");
      expect(thrownBy(dog.bark).cause).to.be.instanceOf(NonExistingMethodError);
    });

    it('are awaited in an async call', async () => {
      Dog.before('fetch', note('no'), { if: [async () => true, async () => false] });
      Dog.before('fetch', note('yes'), { if: async () => true, unless: async () => false });
      await dog.fetch();
      Dog.before('fetch', note('never'), { if: () => Promise.reject(0), prepend: true });
      expect(await rejectionOf(dog.fetch()))
        .to.be.instanceOf(CallbackError)
        .and.include({ cause: 0 });
      expect(log).to.eql(['yes', 'fetch']);
    });

    it('never take a promise as a yes', () => {
      for (const errors of ['wrap', 'rethrow']) {
        using _ = Dog.before('bark', note(1), { if: () => Promise.reject(new Error()), errors });
        expect(() => dog.bark()).to.throw(CallbackError, 'async: true');
      }
      expect(log).to.eql([]);
    });
  });

  it('prepend goes to the front of the list', () => {
    for (const name of [1, 2, 3]) Dog.after('bark', note(name), { prepend: name > 1 });
    dog.bark();
    expect(log).to.eql(['bark', 3, 2, 1]);
  });

  describe('once', () => {
    it('applies to one call of any of its methods, and unwraps them', () => {
      const before = Object.getOwnPropertyDescriptors(Dog.prototype);
      const handle = hook(Dog, ['bark', 'walk'], {
        before: note('b'),
        after: note('a'),
        once: true,
      });
      dog.walk();
      dog.bark();
      expect([log, handle.active]).to.eql([['b', 'walk', 'a', 'bark'], false]);
      expect(Object.getOwnPropertyDescriptors(Dog.prototype)).to.eql(before);
    });

    it('waits for a call that meets its conditions', () => {
      Dog.before('echo', (value) => log.push(value), { once: true, if: (value) => value > 1 });
      for (const value of [1, 2, 3]) dog.echo(value);
      expect(log).to.eql(['echo', 2, 'echo', 'echo']);
    });

    it('holds under recursion', () => {
      Dog.prototype.count = function (n) {
        return n > 0 && this.count(n - 1);
      };
      Dog.after('count', note('after'), { once: true });
      dog.count(3);
      expect(log).to.eql(['after']);
    });

    it('holds for overlapping async calls, also with an async condition', async () => {
      Dog.after('fetch', note('after'), { once: true });
      Dog.before('fetch', note('before'), { once: true, if: () => nextTurn(true) });
      await Promise.all([dog.fetch(), dog.fetch()]);
      expect(log.sort()).to.eql(['after', 'before', 'fetch', 'fetch']);
    });
  });

  describe('signal', () => {
    it('removes its registrations, with one listener for all', () => {
      const controller = new AbortController();
      const { signal } = controller;
      const handles = Array.from({ length: 20 }, () => Dog.after('bark', note(1), { signal }));
      expect(getEventListeners(signal, 'abort')).to.have.length(1);
      controller.abort();
      dog.bark();
      expect([log, handles.some(({ active }) => active)]).to.eql([['bark'], false]);
    });

    it('adds nothing if it has aborted already', () => {
      const { bark } = dog;
      const handle = Dog.after('bark', note(1), { signal: AbortSignal.abort() });
      expect([handle.active, dog.bark]).to.eql([false, bark]);
    });

    it('is let go on removal', () => {
      const { signal } = new AbortController();
      Dog.after('bark', note(1), { signal }).remove();
      expect(getEventListeners(signal, 'abort')).to.eql([]);
    });
  });

  describe('errors', () => {
    const boom = new Error('boom');

    it("'rethrow' throws the error itself", () => {
      Dog.before('bark', throwing(boom), { errors: 'rethrow' });
      expect(thrownBy(() => dog.bark())).to.equal(boom);
    });

    it('as a function is told, and the call goes on as if the callback were absent', async () => {
      const errors = (error) => log.push(`${error.phase} ${error.cause.message}`);
      Dog.before('bark', throwing(boom), { errors });
      Dog.before('bark', note('never'), { errors, if: throwing(boom) });
      Dog.after('bark', 'fetch', note('last'));
      Dog.after('fetch', () => Promise.reject(boom), { errors, prepend: true });
      expect([dog.bark(), await dog.fetch(1)]).to.eql(['woof', 1]);
      expect(log).to.eql([
        'before boom',
        'before boom',
        'bark',
        'last',
        'fetch',
        'after boom',
        'last',
      ]);
    });

    it('as a function that throws is told once, and fails the call with that error', async () => {
      const mine = new Error('mine');
      const errors = sinon.stub().throws(mine);
      Dog.before('bark', throwing(boom), { errors });
      Dog.before('fetch', () => Promise.reject(boom), { errors });
      expect([thrownBy(() => dog.bark()), await rejectionOf(dog.fetch())]).to.eql([mine, mine]);
      expect(errors.callCount).to.equal(2);
    });
  });
});
