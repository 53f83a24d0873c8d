import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { trace } from '../../lib/trace';
import { nextTurn, outputOf, rejectionOf, thrownBy, unhandledDuring } from '../support';
import { shown } from './support';

describe('a traced method', () => {
  let api, records, tracing;
  beforeEach(() => {
    records = [];
    api = {
      pass: (promise) => promise,
      async query() {
        await sleep(1);
        throw new Error('no row');
      },
      async adopt() {
        return api.pass(api.query());
      },
      async fail(reason) {
        await 1;
        await { then: (resume) => resume() };
        throw reason;
      },
    };
    tracing = trace(api, { log: (record) => records.push(record) });
  });
  afterEach(() => tracing.remove());

  it('hands back its own promise, and is logged before its caller goes on', async () => {
    const promise = sleep(1, 7);
    expect(api.pass(promise)).to.equal(promise);
    await promise;
    expect(records.map(({ result }) => result)).to.eql([7]);
  });

  it('is logged before its caller goes on, whatever its promise gives', async () => {
    const text = 'it\'s a "long"\n`text` \\ \u2028\ud800'.repeat(2000);
    const values = [text, 'Proxy', 2n ** 80n, -0, NaN, () => {}, [1], new Map()];
    for (const value of values) {
      await api.pass(sleep(1, value));
      expect(records.pop().result).to.eql(value);
    }
    await api.pass(sleep(1, new Proxy({ token: 'x' }, {})));
    expect(records.pop().result).to.equal('[proxy]');
  });

  it("leaves an error's async frames in place", async () => {
    async function service() {
      await api.adopt();
    }
    async function handler() {
      await service();
    }
    const { stack } = await rejectionOf(handler());
    expect(stack.match(/(?<=at async )(service|handler)/g)).to.eql(['service', 'handler']);
    expect(records.map(({ method }) => method)).to.eql(['query', 'pass', 'adopt']);
  });

  it('is logged in the async context of its call, also where calls share a promise', async () => {
    const storage = new AsyncLocalStorage();
    const seen = [];
    const other = { pass: (promise, _id) => promise };
    const logging = trace(other, { log: ({ args }) => seen.push([args[1], storage.getStore()]) });
    const shared = sleep(1);
    await Promise.all(
      [shared, shared, shared.then(), Promise.resolve()].map((promise, id) =>
        storage.run(id, () => other.pass(promise, id)),
      ),
    );
    logging.remove();
    storage.disable();
    expect(seen.sort()).to.eql([0, 1, 2, 3].map((id) => [id, id]));
  });

  it('adds no tick', async () => {
    const order = [];
    const first = api.pass(api.pass(Promise.resolve())).then(() => order.push('traced'));
    await Promise.all([first, Promise.resolve().then(() => order.push('plain'))]);
    expect(order).to.eql(['traced', 'plain']);
  });

  it('neither makes an unhandled rejection nor hides one, and logs the real reason', async () => {
    const reasons = [
      new Error('handled'),
      new Error('ignored'),
      { code: 1 },
      "it's\na text",
      undefined,
    ];
    const unhandled = await unhandledDuring(() => {
      const handled = Promise.reject(reasons[0]);
      handled.catch(() => {});
      api.pass(handled);
      for (const reason of reasons.slice(1)) api.fail(reason);
    });
    expect(unhandled).to.eql(reasons.slice(1));
    expect(records.map(({ error }, at) => error === reasons[at])).to.eql(reasons.map(() => true));
  });

  it('logs the value of a promise that nobody waits for', async () => {
    const values = [{ a: 1 }, 'text', 1.5, 2n, null, true, 'long '.repeat(3000)];
    for (const value of values) api.pass(Promise.resolve(value));
    api.pass(sleep(1, 'late'));
    await sleep(10);
    await nextTurn();
    expect(records.map(({ result }) => result)).to.have.members([...values, 'late']);
  });

  it('gives a copy where the global Promise is not the native one', async () => {
    const output = await outputOf(`
      globalThis.Promise = class extends Promise {};
      const api = { pass: (promise) => promise }, promise = Promise.resolve(1);
      require('after-do/trace').trace(api, { log: ({ result }) => console.log(result) });
      console.log(api.pass(promise) === promise);`);
    expect(output).to.equal('false\n1');
  });

  it("calls an error from Node's own code an error", async () => {
    const error = thrownBy(() => fs.writeSync(999, 'x'));
    expect((await shown((value) => value, [error])).tree).to.include('(Error: EBADF');
  });
});
