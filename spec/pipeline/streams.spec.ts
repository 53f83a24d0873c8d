import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect } from 'chai';
import { CallbackError, hook } from '../../lib';
import { trace } from '../../lib/trace';
import { nextTurn, outputOf, rejectionOf, throwing, unhandledDuring } from '../support';

const cut = new Error('cut');

/** Returns `value` through a hooked method, and logs how that call ends. */
function opened(value) {
  const log = [];
  const api = { open: () => value };
  hook(api, 'open', {
    until: 'stream',
    after: () => log.push('after'),
    error: ({ error }) => log.push(error),
  });
  return { result: api.open(), log };
}

async function* failing() {
  yield 'a';
  throw cut;
}

/** The least that counts as one: it emits what is pushed to `observers`. */
function observable() {
  const observers = [];
  return {
    observers,
    forEach() {},
    subscribe: (observer) => (observers.push(observer), { unsubscribe: () => 'left' }),
  };
}

describe("until: 'stream'", () => {
  it('waits for a Node stream without starting it or listening to it, and leaves nothing on it', async () => {
    const stream = Readable.from(['a', 'b']);
    const events = stream.eventNames();
    const { result, log } = opened(stream);
    await nextTurn();
    expect([result, log, stream.readableFlowing, stream.eventNames()]).to.eql([
      stream,
      [],
      null,
      events,
    ]);
    expect([await stream.toArray(), log]).to.eql([['a', 'b'], ['after']]);
    expect(stream).not.to.have.own.property('emit');
  });

  it('takes an error, a close, the finish of a writable and an earlier end', async () => {
    const streams = [
      Readable.from(failing()),
      new PassThrough(),
      new Writable({ autoDestroy: false }),
    ];
    const logs = streams.map((stream) => opened(stream).log);
    await rejectionOf(streams[0].toArray());
    streams[1].destroy();
    streams[2].end();
    await nextTurn();
    expect([...logs, opened(streams[0]).log, opened(streams[1]).log]).to.eql([
      [cut],
      ['after'],
      ['after'],
      [cut],
      ['after'],
    ]);
  });

  it('leaves an error that nobody handles fatal', async () => {
    const output = await outputOf(`
      const api = { open: () => new (require('node:stream').PassThrough)() };
      require('after-do').hook(api, 'open', { until: 'stream', error: () => console.log('seen') });
      process.on('uncaughtException', ({ message }) => console.log('fatal', message));
      api.open().destroy(new Error('cut'));`);
    expect(output).to.equal('seen\nfatal cut');
  });

  it('times a file that is piped to a response, and the body that fetch reads from it', async () => {
    const logs = [];
    const server = http.createServer((_, response) => {
      const { result, log } = opened(fs.createReadStream(__filename, { highWaterMark: 64 }));
      logs.push(log);
      void pipeline(result, response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { result, log } = opened(
      fetch(`http://127.0.0.1:${server.address().port}`).then(({ body }) => body),
    );
    const body = await result;
    await nextTurn();
    expect([log, body.locked]).to.eql([[], false]);
    expect(await new Response(body).text()).to.equal(fs.readFileSync(__filename, 'utf8'));
    await nextTurn();
    server.close().closeAllConnections();
    expect([log, ...logs]).to.eql([['after'], ['after']]);
  });

  it("takes a web stream's error, and its being cancelled", async () => {
    const [broken, cancelled] = [ReadableStream.from(failing()), new ReadableStream()].map(opened);
    await rejectionOf(broken.result.pipeTo(new WritableStream()));
    await cancelled.result.cancel();
    await nextTurn();
    expect([broken.log, cancelled.log]).to.eql([[cut], ['after']]);
  });

  it('waits for an iterator, and for the first iteration of what a promise gives', async () => {
    const iterator = opened(new Set([1, 2]).values());
    expect([[...iterator.log], [...iterator.result], iterator.log]).to.eql([[], [1, 2], ['after']]);
    const { result, log } = opened(Promise.resolve({ id: 7, [Symbol.asyncIterator]: failing }));
    const answer = await result;
    expect(log).to.eql([]);
    for await (const part of answer) if (part) break;
    expect([log, answer]).to.eql([['after'], { id: 7, [Symbol.asyncIterator]: failing }]);
  });

  it("waits for an Observable's first subscription, however that ends", () => {
    const [completed, failed, unhandled, left] = Array.from({ length: 4 }, () =>
      opened(observable()),
    );
    const seen = [];
    completed.result.subscribe({
      next: (value) => seen.push(value),
      complete: () => seen.push('end'),
    });
    failed.result.subscribe(undefined, (error) => seen.push(error));
    unhandled.result.subscribe(() => {});
    completed.result.observers[0].next(1);
    completed.result.observers[0].complete();
    failed.result.observers[0].error(cut);
    expect(() => unhandled.result.observers[0].error(cut)).to.throw(cut);
    expect(left.result.subscribe({}).unsubscribe()).to.equal('left');
    expect([seen, completed.log, failed.log, unhandled.log, left.log]).to.eql([
      [1, 'end', cut],
      ['after'],
      [cut],
      [cut],
      ['after'],
    ]);
  });

  it('takes any other result as a promise would', async () => {
    class Parser {
      next() {}
    }
    const others = [
      1,
      [1],
      new Parser(),
      { subscribe() {} },
      Object.freeze(failing()),
      Promise.resolve(1),
    ];
    const all = others.map(opened);
    await all.at(-1).result;
    expect(all.map(({ log }) => log.join())).to.eql(others.map(() => 'after'));
  });

  it("leaves other hooks at their own moments, and a callback's error unhandled", async () => {
    const [log, stream] = [[], new PassThrough()];
    const api = { open: async () => stream };
    hook(api, 'open', { until: 'stream', after: throwing(cut), finally: () => log.push('ended') });
    hook(api, 'open', { after: () => log.push('opened') });
    using _ = trace(api, { until: 'stream', log: ({ label }) => log.push(label) });
    await api.open();
    expect(log).to.eql(['opened']);
    const [reason] = await unhandledDuring(() => stream.end().toArray());
    expect(log).to.eql(['opened', 'ended', 'Object.open']);
    expect(reason).to.be.instanceOf(CallbackError).and.include({ cause: cut });
  });
});
