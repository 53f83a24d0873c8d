import { spawn, spawnSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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

/** The least that passes for RxJS's class. It emits what is sent to its `observers`. */
class Observable {
  observers = [];
  _trySubscribe() {}
  pipe() {}
  forEach() {}
  subscribe(observer) {
    this.observers.push(observer);
    return { unsubscribe: () => 'left' };
  }
}

const observable = () => new Observable();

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

describe('a stream that many calls return', () => {
  const drain = async (stream) => {
    for await (const _ of stream);
  };
  const KINDS = {
    'Node stream': [() => Readable.from([1]), drain],
    'web stream': [() => ReadableStream.from([1]), drain],
    iterator: [() => [1].values(), drain],
    'async iterable': [() => ({ async *[Symbol.asyncIterator]() {} }), drain],
    Observable: [observable, (source) => source.subscribe().unsubscribe()],
  };
  for (const [kind, [make, use]] of Object.entries(KINDS)) {
    for (const until of kind === 'iterator' ? ['stream', 'iteration'] : ['stream']) {
      it(`keeps 1,000 of them waiting under '${until}', if it is a ${kind}`, async () => {
        const stream = make();
        const methods = () =>
          Reflect.ownKeys(stream)
            .map((key) => stream[key])
            .filter((value) => typeof value === 'function');
        const before = methods();
        const api = { open: () => stream };
        let finished = 0;
        hook(api, 'open', { until, after: () => finished++ });
        for (let count = 0; count < 20_000; count++) api.open();
        expect(finished).to.equal(19_000);
        await use(stream);
        await nextTurn();
        expect([finished, methods()]).to.eql([20_000, before]);
      });
    }
  }

  it('ends each call with the subscription that follows it', () => {
    const source = observable();
    const [first, second] = [1, 2].map(() => [opened(source).log, source.subscribe()][0]);
    source.observers[1].complete();
    expect([first, second]).to.eql([[], ['after']]);
  });

  it("lets each call's callbacks wait for those before, under 'iteration'", async () => {
    const [log, iterator] = [[], (async function* () {})()];
    const api = { open: () => iterator };
    hook(api, 'open', {
      until: 'iteration',
      after: ({ args }) =>
        nextTurn().then(() => (args[0] === 2 ? Promise.reject(cut) : log.push(1))),
      error: ({ args }) => log.push(`error ${args[0]}`),
    });
    [1, 2, 3].forEach((id) => api.open(id));
    expect([(await rejectionOf(iterator.next())).cause, log]).to.eql([cut, [1, 'error 3']]);
  });
});

describe('a traced async iterator', () => {
  /** How many ticks each step takes, up to the end or the error. */
  async function ticksOf(source) {
    const [iterator, counts] = [source[Symbol.asyncIterator](), []];
    for (let isDone = false; !isDone;) {
      let [ticks, isSettled] = [0, false];
      iterator.next().then(
        ({ done }) => ([isSettled, isDone] = [true, done]),
        () => (isSettled = isDone = true),
      );
      while (!isSettled) ticks += await 1;
      counts.push(ticks);
    }
    return counts;
  }
  async function* rows() {
    yield 'a';
  }
  const CASES = [
    ['a generator', 'stream', rows, undefined],
    ['a generator', 'iteration', rows, undefined],
    ['a generator that fails', 'stream', failing, 'cut'],
    ['an iterable', 'stream', () => ({ [Symbol.asyncIterator]: rows }), undefined],
  ];
  for (const [name, until, open, message] of CASES) {
    it(`takes no more ticks under '${until}', if it is ${name}`, async () => {
      const [api, log] = [{ open }, []];
      using _ = trace(api, { until, log: ({ error }) => log.push(error?.message) });
      const source = api.open();
      expect(log).to.eql([]);
      expect([await ticksOf(source), log]).to.eql([await ticksOf(open()), [message]]);
    });
  }

  it('takes no more ticks under the command', async () => {
    const program = `const open = () => (async function* () { yield 'row'; })();
      const fallback = () => Promise.resolve().then().then(() => 'fallback');
      Promise.race([open().next().then(({ value }) => value), fallback()]).then(console.log);`;
    const folder = fs.mkdtempSync(join(tmpdir(), 'after-do-'));
    fs.writeFileSync(join(folder, 'race.cjs'), program);
    const command = [join(__dirname, '../../dist/cli/index.js'), 'trace', '--until', 'stream'];
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [...command, '--', process.execPath, 'race.cjs'],
      { cwd: folder, encoding: 'utf8' },
    );
    fs.rmSync(folder, { recursive: true });
    expect(stdout).to.equal('row\n');
    expect(stderr).to.include('open(');
  });

  it('leaves a step that nobody handles unhandled, once', async () => {
    const api = { open: failing };
    using _ = trace(api, { until: 'stream', log() {} });
    const iterator = api.open();
    await iterator.next();
    expect(await unhandledDuring(() => void iterator.next())).to.eql([cut]);
  });

  it('still lets a hook that joins later fail its last step', async () => {
    const iterator = (async function* () {})();
    const api = { traced: () => iterator, hooked: () => iterator };
    using _ = trace(api, 'traced', { until: 'stream', log() {} });
    hook(api, 'hooked', { until: 'iteration', after: throwing(cut) });
    [api.traced(), api.hooked()];
    expect((await rejectionOf(iterator.next())).cause).to.equal(cut);
  });
});

describe("a method that is put on a watched stream's prototype later", () => {
  it("gets a Node stream's events and its destroy", () => {
    class Silent extends Readable {}
    const { result } = opened(new Silent({ emitClose: false }));
    Object.assign(Silent.prototype, { emit: () => 'emit', destroy: () => 'destroy' });
    expect([result.emit('data'), result.destroy()]).to.eql(['emit', 'destroy']);
  });

  it('makes the iterator', async () => {
    class Feed {
      async *[Symbol.asyncIterator]() {}
    }
    const { result, log } = opened(new Feed());
    Feed.prototype[Symbol.asyncIterator] = async function* () {
      yield 'stub';
    };
    expect([await Readable.from(result).toArray(), log]).to.eql([['stub'], ['after']]);
  });

  it("takes an iterator's steps", () => {
    const prototype = {
      next: () => ({}),
      [Symbol.iterator]() {
        return this;
      },
    };
    const { result, log } = opened(Object.create(prototype));
    Object.assign(prototype, {
      next: () => ({ value: 'stub' }),
      return: () => ({ value: 'left' }),
    });
    expect([result.next().value, result.return().value, log]).to.eql(['stub', 'left', ['after']]);
  });

  it("gets a subscriber's own arguments, and may refuse them", () => {
    const { result, log } = opened(observable());
    const [seen, next] = [[], () => {}];
    using _ = hook(Observable, 'subscribe', { around: ({ args }) => (seen.push(...args), false) });
    expect([result.subscribe(next), seen, result.observers, log]).to.eql([
      false,
      [next],
      [],
      ['after'],
    ]);
  });
});

describe('a reader that stops early', () => {
  function* endless() {
    for (;;) yield 'a';
  }
  async function leave(stream) {
    for await (const _ of stream) break;
  }
  async function logOf(stream, stop) {
    const { log } = opened(stream);
    await stop(stream);
    await nextTurn();
    await nextTurn();
    return log;
  }
  const closing = () =>
    new Writable({
      write() {
        this.destroy();
      },
    });

  const STOPS = {
    break: leave,
    take: (stream) => stream.take(1).toArray(),
    destroy: (stream) => stream.destroy(),
    cancel: (stream) => Readable.toWeb(stream).cancel(),
    "a pipeline's destination": (stream) => rejectionOf(pipeline(stream, closing())),
  };
  for (const [name, stop] of Object.entries(STOPS)) {
    it(`has ended a Node stream with ${name}, also for a later call`, async () => {
      const stream = Readable.from(endless());
      expect([await logOf(stream, stop), opened(stream).log]).to.eql([['after'], ['after']]);
    });
  }

  it('has ended a silent stream, a wrapped generator and a handwritten iterator', async () => {
    const silent = new Readable({ emitClose: false });
    expect(await logOf(silent, STOPS.destroy)).to.eql(['after']);
    expect(silent).not.to.have.any.keys('emit', 'destroy');
    expect(await logOf(endless(), (steps) => leave(Readable.from(steps)))).to.eql(['after']);
    const steps = { next: () => ({}), return: () => ({}), [Symbol.iterator]: () => steps };
    expect(await logOf(steps, leave)).to.eql(['after']);
  });

  it('has ended an HTTP response, which a server that hangs up fails', async () => {
    const server = http.createServer((_, response) => response.write('a'));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    async function logAfter(stop) {
      const [response] = await once(
        http.get(`http://127.0.0.1:${server.address().port}`),
        'response',
      );
      const closed = new Promise((resolve) => response.on('close', resolve));
      return logOf(response, () => Promise.all([stop(response), closed]));
    }
    const left = await logAfter(leave);
    const [error] = await logAfter(() => server.close().closeAllConnections());
    expect([left, error.code]).to.eql([['after'], 'ECONNRESET']);
  });

  it('has failed it with an error or a signal of its own, as a source that breaks off has', async () => {
    const [aborted] = await logOf(
      new PassThrough({ signal: AbortSignal.abort(cut) }).on('error', () => {}),
      () => {},
    );
    const source = new PassThrough();
    const [brokenOff] = await logOf(new PassThrough(), (middle) =>
      Promise.all([rejectionOf(pipeline(source, middle, new PassThrough())), source.destroy()]),
    );
    expect([aborted.cause, brokenOff.code]).to.eql([cut, 'ERR_STREAM_PREMATURE_CLOSE']);
  });
});

describe('a duplex', () => {
  it("lasts until it is written if it has no readable side, as a child's stdin", async () => {
    const child = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    const { log } = opened(child.stdin);
    await nextTurn();
    expect(log).to.eql([]);
    child.stdin.end('a');
    await once(child, 'close');
    expect(log).to.eql(['after']);
  });

  it('lasts until it is read, as a socket whose answer comes after its request', async () => {
    const server = net.createServer({ allowHalfOpen: true });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { result, log } = opened(net.connect(server.address().port, '127.0.0.1').end('a'));
    const [[peer]] = await Promise.all([once(server, 'connection'), once(result, 'finish')]);
    expect(log).to.eql([]);
    peer.resume().end('b');
    expect([String(await result.toArray()), log]).to.eql(['b', ['after']]);
    server.close();
  });
});

describe('what only looks like a stream', () => {
  it('is not touched, and its call finishes at once', () => {
    class Bus extends Observable {
      subscribe(_topic, _listener) {}
    }
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const others = [
      { subscribe() {}, forEach() {}, pipe() {}, '@@observable'() {} },
      new Bus(),
      Object.assign(new EventEmitter(), { pipe() {} }),
      { next() {} },
      { next() {}, *[Symbol.iterator]() {} },
      Readable.prototype,
    ];
    for (const other of others) {
      const before = Object.getOwnPropertyDescriptors(other);
      expect([opened(other).log, Object.getOwnPropertyDescriptors(other)]).to.eql([
        ['after'],
        before,
      ]);
    }
    expect(opened(proxy).log).to.eql(['after']);
  });

  it("is no iterator for its `next`, as a database's cursor", async () => {
    const cursor = {
      next: async () => ({ task: 'a', done: true }),
      async *[Symbol.asyncIterator]() {
        yield this.next();
      },
    };
    const { log } = opened(cursor);
    for await (const _ of cursor) expect(log).to.eql([]);
    expect(log).to.eql(['after']);
  });
});
