import { expect } from 'chai';
import { AfterDo, hook } from '../../lib';
import { Callbacks } from '../../lib/callbacks';
import { Attachable } from '../../lib/events';
import { nextTurn, outputOf } from '../support';

describe('under load', () => {
  const CALLS = 100_000;
  const ways = {
    AfterDo: (target, seen) => AfterDo.of(target).after('double', (n) => seen(n, n * 2)),
    hook: (target, seen) =>
      hook(target, 'double', {
        before: async (call) => (call.mine = call.args[0]),
        around: async (call, proceed) => proceed(call.mine),
        after: (call) => seen(call.args[0], call.result),
      }),
  };

  for (const [name, add] of Object.entries(ways)) {
    it(`100,000 overlapping async calls each see their own arguments and result, with ${name}`, async () => {
      const turns = [nextTurn().then(nextTurn), nextTurn(), null];
      const object = { double: async (n) => (await turns[n % 3], n * 2) };
      const seen = new Map();
      add(object, (argument, result) => seen.set(argument, result));
      const results = await Promise.all(Array.from({ length: CALLS }, (_, n) => object.double(n)));
      expect(seen.size).to.equal(CALLS);
      expect(results.filter((result, n) => result !== n * 2 || seen.get(n) !== result)).to.eql([]);
    });
  }

  it('20,000 listeners and named callbacks come and go one by one', () => {
    const names = Array.from({ length: 20_000 }, (_, index) => `step${index}`);
    const Job = Attachable.extend(Callbacks.extend(class {}));
    const job = new Job();
    let calls = 0;
    Job.defineCallbacks('run');
    const handles = names.map((name) => {
      Job.prototype[name] = () => void calls++;
      Job.setCallback('run', 'before', name);
      Job.setCallback('run', 'before', name);
      return job.on('ran', job[name]);
    });
    names.slice(1).forEach((name, index) => {
      Job.skipCallback('run', 'before', name);
      job.off('ran', index % 2 ? handles[index + 1] : job[name]);
    });
    job.runCallbacks('run');
    job.trigger('ran');
    expect(calls).to.equal(2);
  });

  it('what has lost its listeners or hooks is freed before the event loop turns', async () => {
    const source = `
      const Row = require('after-do/events').Attachable.extend(class { data = Array(20_000).fill(0); run() {} });
      const { hook } = require('after-do');
      const { signal } = new AbortController();
      for (let count = 0; count < 1000; count++) {
        const row = new Row();
        row.on('a', () => row, { signal, if: () => row }).remove();
        row.onceOn('b', () => row);
        row.trigger('b');
        hook(row, 'run', { before: () => row, signal }).remove();
      }
      gc();
      console.log(process.memoryUsage().heapUsed);`;
    const bytes = Number(await outputOf(source, { flags: ['--expose-gc'] }));
    expect(bytes, 'the rows would take 160 MB').to.be.below(30e6);
  });

  it('200,000 add-and-remove cycles leave the heap flat and the method unwrapped', async () => {
    // In a process of its own, so that the other specs' garbage does not blur the figure.
    const source = `
      const { AfterDo, hook } = require('after-do');
      const { setImmediate: nextTurn } = require('node:timers/promises');
      class Dog { bark() {} sit() {} }
      const [dog, original, { signal }] = [new Dog(), Dog.prototype.bark, new AbortController()];
      let calls = 0;
      AfterDo.of(Dog).after('sit', () => {});
      async function heapAfter(cycles) {
        for (let cycle = 0; cycle < cycles; cycle++) {
          const handle = cycle % 2
            ? AfterDo.of(Dog).after('bark', 'sit', () => calls++)
            : hook(Dog, ['bark', 'sit'], { finally: () => calls++, signal });
          dog.bark();
          handle.remove();
          if (cycle % 1000 === 0) await nextTurn();
        }
        await nextTurn();
        gc();
        return process.memoryUsage().heapUsed;
      }
      (async () => {
        const warm = await heapAfter(10_000);
        const growth = (await heapAfter(200_000)) - warm;
        console.log(JSON.stringify({ growth, calls, unwrapped: dog.bark === original && !dog.__after_do_orig_bark }));
      })();`;
    const { growth, ...rest } = JSON.parse(await outputOf(source, { flags: ['--expose-gc'] }));
    expect(rest).to.eql({ calls: 210_000, unwrapped: true });
    expect(growth, 'bytes; one pointer per cycle would be 1.6 MB').to.be.below(500_000);
  }).timeout(180_000);
});
