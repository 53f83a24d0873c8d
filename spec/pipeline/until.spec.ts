import fs from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'chai';
import sinon from 'sinon';
import { CallbackError, hook } from '../../lib';
import { nextTurn, rejectionOf, throwing, thrownBy, unhandledDuring } from '../support';

const boom = new Error('boom');

describe('until', () => {
  let log, object;

  const watch = (until, target = object, method = 'run') =>
    hook(target, method, {
      until,
      after: (call) => void log.push(['after', call.result]),
      error: (call) => void log.push(['error', call.error]),
      finally: () => void log.push('finally'),
    });

  beforeEach(() => {
    log = [];
    object = { run: (value) => value };
  });

  for (const until of ['promise', 'thenable', 'callback', 'iteration']) {
    it(`'${until}' ends at once on a plain value, and waits for a plain promise`, async () => {
      watch(until);
      object.run({});
      await object.run(Promise.resolve(2));
      expect(log).to.eql([['after', {}], 'finally', ['after', 2], 'finally']);
    });
  }

  it('is each hook’s own choice', async () => {
    hook(object, 'run', { after: () => log.push('promise') });
    hook(object, 'run', { after: () => log.push('return'), until: 'return' });
    object.run(1);
    await object.run(Promise.resolve());
    expect(log).to.eql(['promise', 'return', 'return', 'promise']);
  });

  describe("'return'", () => {
    it('ends at once, and gives the caller the very same promise', () => {
      watch('return');
      const promise = new Promise(() => {});
      expect(object.run(promise)).to.equal(promise);
      expect(log).to.eql([['after', promise], 'finally']);
    });

    it("awaits a callback's promise without reporting the method's rejection early", async () => {
      hook(object, 'run', {
        until: 'return',
        after: () => nextTurn().then(() => log.push('after')),
      });
      const reasons = await unhandledDuring(async () => {
        log.push(await rejectionOf(object.run(Promise.reject(boom))));
      });
      expect([reasons, log]).to.eql([[], ['after', boom]]);
    });
  });

  describe("'thenable'", () => {
    it('waits for any thenable, and calls its then once', async () => {
      watch('thenable');
      const then = sinon.spy((resolve) => resolve('rows'));
      expect(await object.run({ then })).to.equal('rows');
      expect(await rejectionOf(object.run({ then: (_, reject) => reject(boom) }))).to.equal(boom);
      expect([then.callCount, log]).to.eql([
        1,
        [['after', 'rows'], 'finally', ['error', boom], 'finally'],
      ]);
    });
  });

  describe("'callback'", () => {
    it('ends when node:fs calls back, before the caller hears of it', async () => {
      using _ = watch('callback', fs, 'readlink');
      using __ = watch('callback', fs, 'realpath');
      const pending = promisify(fs.realpath)(__dirname).then((path) => log.push(path));
      expect(log).to.eql([]);
      await pending;
      const error = await rejectionOf(promisify(fs.readlink)(`${__dirname}/missing`));
      expect(error.code).to.equal('ENOENT');
      expect(log).to.eql([['after', __dirname], 'finally', __dirname, ['error', error], 'finally']);
    });

    it("keeps the callback's this, arguments, length and result, and ends only once", () => {
      watch('callback');
      const callback = sinon.spy((_a, _b, _c) => 'result');
      const given = object.run(callback);
      expect([given.length, given.call(object, null, 1, 2), given(boom)]).to.eql([
        3,
        'result',
        'result',
      ]);
      expect([callback.args, callback.thisValues[0]]).to.eql([[[null, 1, 2], [boom]], object]);
      expect(log).to.eql([['after', 1], 'finally']);
    });

    it('ends when the method throws instead of calling back', () => {
      object.run = throwing(boom);
      watch('callback');
      expect(thrownBy(() => object.run(() => {}))).to.equal(boom);
      expect(log).to.eql([['error', boom], 'finally']);
    });

    it("delivers a hook's failure to the callback", () => {
      hook(object, 'run', { until: 'callback', after: throwing(boom) });
      const callback = sinon.spy();
      object.run(callback)(null, 1);
      expect(callback.args[0]).to.have.length(1);
      expect(callback.args[0][0]).to.be.instanceOf(CallbackError);
    });

    it('survives an around that passes the arguments on itself', () => {
      hook(object, 'run', { around: (call, proceed) => proceed(...call.args) });
      watch('callback');
      object.run(() => {})(null, 1);
      expect(log).to.eql([['after', 1], 'finally']);
    });

    it("waits for a callback's promise in an async call", async () => {
      object.run = async (callback) => callback(null, 1);
      hook(object, 'run', {
        until: 'callback',
        after: () => nextTurn().then(() => log.push('after')),
      });
      await new Promise((resolve) => object.run((_, value) => resolve(log.push(value))));
      expect(log).to.eql(['after', 1]);
    });
  });

  describe("'iteration'", () => {
    const generators = {
      sync: function* () {
        try {
          return (yield 1) + (yield 2);
        } finally {
          log.push('closed');
        }
      },
      async: async function* () {
        try {
          return (yield 1) + (yield 2);
        } finally {
          log.push('closed');
        }
      },
    };

    for (const [kind, generate] of Object.entries(generators)) {
      describe(`on a ${kind} generator`, () => {
        beforeEach(() => watch('iteration'));

        it('passes values to next, ends with the return value, and leaves no trace', async () => {
          const generator = generate();
          expect(object.run(generator)).to.equal(generator);
          expect([await generator.next(), await generator.next(10), log]).to.eql([
            { value: 1, done: false },
            { value: 2, done: false },
            [],
          ]);
          expect(await generator.next(20)).to.eql({ value: 30, done: true });
          await generator.next();
          expect([log, Reflect.ownKeys(generator)]).to.eql([
            ['closed', ['after', 30], 'finally'],
            [],
          ]);
        });

        it('ends on break', async () => {
          for await (const _ of object.run(generate())) break;
          expect(log).to.eql(['closed', ['after', undefined], 'finally']);
        });

        it('ends on throw, with the error as it is', async () => {
          const generator = object.run(generate());
          await generator.next();
          expect(await rejectionOf((async () => generator.throw(boom))())).to.equal(boom);
          expect(log).to.eql(['closed', ['error', boom], 'finally']);
        });
      });
    }

    it('goes on when the generator catches what is thrown in', () => {
      watch('iteration');
      const generator = object.run(
        (function* () {
          try {
            yield 1;
          } catch {
            yield 'caught';
          }
        })(),
      );
      generator.next();
      expect([generator.throw(boom).value, log]).to.eql(['caught', []]);
    });

    it('notices a break from an iterator that has no return', async () => {
      watch('iteration');
      const endless = { next: async () => ({ value: 1 }), [Symbol.asyncIterator]: () => endless };
      const before = Object.getOwnPropertyDescriptors(endless);
      for (const _ of object.run([1, 2].values())) break;
      for await (const _ of object.run(endless)) break;
      expect(log.filter((entry) => entry === 'finally')).to.have.length(2);
      expect(Object.getOwnPropertyDescriptors(endless)).to.eql(before);
    });

    it("awaits a callback's promise for an async iterator", async () => {
      hook(object, 'run', {
        until: 'iteration',
        after: () => nextTurn().then(() => log.push('after')),
      });
      for await (const value of object.run(generators.async())) log.push(value);
      expect(log).to.eql([1, 2, 'closed', 'after']);
    });

    it('tells both a parent and a child', () => {
      const child = Object.create(object);
      watch('iteration');
      watch('iteration', child);
      expect([...child.run([1].values())]).to.eql([1]);
      expect(log.filter((entry) => entry === 'finally')).to.have.length(2);
    });

    it('ends at once for an iterator that is locked', () => {
      watch('iteration');
      object.run(Object.freeze([1].values()));
      object.run(Object.defineProperty({}, 'next', { value() {} }));
      expect(log.filter((entry) => entry === 'finally')).to.have.length(2);
    });
  });
});
