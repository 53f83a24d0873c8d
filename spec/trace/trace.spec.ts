import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, hook } from '../../lib';
import { trace } from '../../lib/trace';
import { nextTurn, outputOf, rejectionOf, throwing, thrownBy } from '../support';
import { printed } from './support';

const boom = new RangeError('boom');

describe('trace', () => {
  let Shop, shop, records;
  const log = (record) => records.push(record);

  beforeEach(() => {
    records = [];
    Shop = class Shop {
      static open() {}
      run(work) {
        return work();
      }
      echo(value) {
        return value;
      }
      async order(item, wait = nextTurn()) {
        this.echo(item);
        await wait;
        return this.echo(`${item} paid`);
      }
    };
    shop = new Shop();
  });
  afterEach(() => sinon.restore());

  describe('prints', () => {
    it('a tree, with one line for a call that has none inside', async () => {
      trace(Shop);
      const nested = () =>
        shop.run(function fail() {
          shop.echo(1);
          throw boom;
        });
      expect(await printed(() => thrownBy(() => shop.run(nested)))).to.eql([
        'Shop#run([function nested])',
        '│ Shop#run([function fail])',
        '│ │ Shop#echo(1) → 1',
        '│ └ ✗ RangeError: boom',
        '└ ✗ RangeError: boom',
      ]);
    });

    it('overlapping calls each under their own heading', async () => {
      trace(Shop);
      expect(await printed(() => Promise.all([shop.order('tea'), shop.order('jam')]))).to.eql([
        "Shop#order('tea')",
        "│ Shop#echo('tea') → 'tea'",
        "Shop#order('jam')",
        "│ Shop#echo('jam') → 'jam'",
        "Shop#order('tea') continued",
        "│ Shop#echo('tea paid') → 'tea paid'",
        "└ → 'tea paid'",
        "Shop#order('jam') continued",
        "│ Shop#echo('jam paid') → 'jam paid'",
        "└ → 'jam paid'",
      ]);
    });

    it('in colour on a terminal, unless NO_COLOR is set', async () => {
      trace(Shop);
      sinon.stub(process, 'env').value({});
      expect((await printed(() => shop.echo(1), true))[0]).to.include(
        '\x1b[36mShop#echo\x1b[0m(1)',
      );
      process.env.NO_COLOR = '1';
      expect(await printed(() => shop.echo(1), true)).to.eql(['Shop#echo(1) → 1']);
    });

    async function shown(value) {
      using _ = trace(Shop, 'echo');
      const [line, ...more] = await printed(() => shop.echo(value));
      expect(more).to.eql([]);
      return line.slice(line.lastIndexOf(' → ') + 3);
    }

    it('each kind of value', async () => {
      const cycle = { list: [] };
      cycle.list.push(cycle);
      const cases = [
        [[1n, null, undefined, Symbol('s'), true], '[1n, null, undefined, Symbol(s), true]'],
        [new DOMException('too late', 'TimeoutError'), 'TimeoutError: too late'],
        [cycle, '{ list: [[circular]] }'],
        [
          new Map([
            [{}, new Set([1])],
            ['token', 1],
          ]),
          "Map { {} => Set { 1 }, 'token' => [redacted] }",
        ],
        [
          [new Date(0), new Date(NaN), /a+/, new Error()],
          '[1970-01-01T00:00:00.000Z, Invalid Date, /a+/, Error]',
        ],
        [[shop, Buffer.from('x'), Promise.resolve()], '[Shop {}, [Buffer], [Promise]]'],
        [{ a: { b: { c: { d: 1 } } } }, '{ a: { b: { c: { … } } } }'],
        [new Array(1e9), `[${'undefined, '.repeat(6)}…]`],
        [
          { user: { Password: 'x', api_key: 'y', name: 'ann' } },
          "{ user: { Password: [redacted], api_key: [redacted], name: 'ann' } }",
        ],
      ];
      for (const [value, text] of cases) expect(await shown(value)).to.equal(text);
    });

    it('newlines and escape codes as text', async () => {
      expect(await shown({ 'a\nb': '\x1b[2J\r\u2028\u202e\x00' })).to.equal(
        "{ a\\nb: '\\x1b[2J\\r\\u2028\\u202e\\x00' }",
      );
      expect(await shown(new Error('one\ntwo'))).to.equal('Error: one\\ntwo');
    });

    it('lines of bounded length, however deep or large the call', async () => {
      trace(Shop);
      const large = Array(50).fill({ text: '\n'.repeat(1e6) });
      const descend = (depth) =>
        shop.run(() => (depth ? descend(depth - 1) : shop.echo(large, ...large)));
      const lines = await printed(() => descend(100));
      expect(Math.max(...lines.map(({ length }) => length))).to.be.within(200, 320);
    });
  });

  it('runs no getter, trap or custom inspector', async () => {
    const ran = sinon.spy();
    const traps = { get: ran, ownKeys: ran, getOwnPropertyDescriptor: ran, getPrototypeOf: ran };
    const value = Object.defineProperties(
      {
        proxy: new Proxy({}, traps),
        heir: Object.create(new Proxy({}, traps)),
        [Symbol.for('nodejs.util.inspect.custom')]: ran,
      },
      { size: { get: ran, enumerable: true }, [Symbol.toStringTag]: { get: ran } },
    );
    trace(Shop);
    trace(Shop, { log, redact: (_, item) => item === 'never' });
    const [line] = await printed(() => shop.echo(value));
    expect(line).to.include('{ proxy: [proxy], heir: [proxy], size: [getter] }');
    expect([records[0].args, ran.callCount]).to.eql([
      [{ proxy: '[proxy]', heir: '[proxy]', size: '[getter]' }],
      0,
    ]);
  });

  describe('gives log', () => {
    it('one record per finished call, and prints nothing', async () => {
      trace(Shop, { log });
      const value = { id: 1 };
      expect(
        await printed(() => thrownBy(() => shop.run(() => throwing(boom)(shop.echo(value))))),
      ).to.eql([]);
      const [inner, outer] = records;
      expect(inner).to.eql({
        label: 'Shop#echo',
        method: 'echo',
        args: [value],
        result: value,
        error: undefined,
        durationMs: inner.durationMs,
        depth: 1,
        id: outer.id + 1,
        parentId: outer.id,
      });
      expect(outer).to.include({ error: boom, result: undefined, depth: 0, parentId: undefined });
      expect(inner.result).to.equal(value);
      expect(inner.durationMs).to.be.within(0, outer.durationMs);
    });

    it('the right parent across await, overlapping calls and separate traces', async () => {
      trace(Shop, 'order', { log });
      trace(Shop, 'echo', { log });
      await Promise.all([shop.order('tea', sleep(5)), shop.order('jam')]);
      const itemOf = (id) => records.find((record) => record.id === id).args[0];
      const pairs = records
        .filter(({ depth }) => depth === 1)
        .map(({ args, parentId }) => `${args} in ${itemOf(parentId)}`);
      expect(pairs).to.have.members([
        'tea in tea',
        'jam in jam',
        'jam paid in jam',
        'tea paid in tea',
      ]);
    });

    it('no parent for work that a finished call left behind', async () => {
      trace(Shop, { log });
      await new Promise((resolve) => shop.run(() => setImmediate(() => resolve(shop.echo(1)))));
      expect(records.map(({ depth }) => depth)).to.eql([0, 0]);
    });

    it('copies without secrets, and leaves the originals alone', () => {
      trace(Shop, { log });
      const when = new Date();
      const login = {
        password: 'x',
        when,
        all: new Set([new Map([['cookie', 'x']])]),
        list: [Buffer.from('a')],
      };
      login.self = login;
      shop.echo(login);
      const copy = {
        password: '[redacted]',
        when,
        all: new Set([new Map([['cookie', '[redacted]']])]),
        list: login.list,
        self: '[circular]',
      };
      expect([records[0].args, records[0].result, login.password]).to.eql([[copy], copy, 'x']);
    });

    it('an error that is still one, without its secrets', () => {
      trace(Shop, { log });
      const error = new RangeError('denied', { cause: { headers: { Authorization: 'x' } } });
      expect(thrownBy(() => shop.run(throwing(error)))).to.equal(error);
      expect(records[0].error)
        .to.be.instanceOf(RangeError)
        .and.include({ message: 'denied', stack: error.stack });
      expect(records[0].error.cause).to.eql({ headers: { Authorization: '[redacted]' } });
    });

    it('no part of a value that was too large or deep to search', () => {
      trace(Shop, { log });
      shop.echo([...Array(20_000).fill(0), { token: 'leak' }]);
      shop.echo(
        Array(20_000)
          .fill(0)
          .reduce((inner) => ({ inner }), { token: 'leak' }),
      );
      expect(JSON.stringify(records)).to.include('[…]').and.not.include('leak');
    });
  });

  it('redacts by other names, or by a function, which hides what it throws on', () => {
    const byPosition = (key, value) => key === '1' || (value.secret && value.missing.deeper);
    for (const redact of [['IBAN'], byPosition]) trace(Shop, { log, redact });
    shop.echo({ iban: 'x', token: 'y' }, 'pin', { secret: true });
    expect(records.map(({ args }) => args)).to.eql([
      [{ iban: '[redacted]', token: 'y' }, 'pin', { secret: true }],
      [{ iban: 'x', token: 'y' }, '[redacted]', '[redacted]'],
    ]);
  });

  it('logs only slow calls with slowerThanMs, while the summary counts all', async () => {
    const tracing = trace(Shop, { log, slowerThanMs: 1e6 });
    trace(Shop, 'order', { log, slowerThanMs: 1 });
    await shop.order('tea', sleep(20));
    thrownBy(() => shop.run(throwing(undefined)));
    const summary = tracing.summary();
    expect(records.map(({ label }) => label)).to.eql(['Shop#order']);
    expect(summary['Shop#echo']).to.include({ calls: 2, errors: 0 });
    expect(summary['Shop#run']).to.include({ calls: 1, errors: 1 });
    expect(summary['Shop#echo'].longestMs).to.be.at.most(summary['Shop#echo'].totalMs);
    expect(summary['Shop#order'].totalMs).to.equal(summary['Shop#order'].longestMs).and.be.above(1);
  });

  it('closes a heading that it has printed, though that call was fast', async () => {
    trace(Shop, 'run', { slowerThanMs: 1e6 });
    trace(Shop, 'echo');
    const work = () => shop.echo(1);
    expect(await printed(() => (shop.run(() => {}), shop.run(work)))).to.eql([
      'Shop#run([function work])',
      '│ Shop#echo(1) → 1',
      '└ → 1',
    ]);
  });

  it('takes until, statics and module objects', async () => {
    using _ = trace(fs, 'realpath', { log, until: 'callback' });
    trace(AfterDo.singleton(Shop), undefined, { log });
    Shop.open();
    await promisify(fs.realpath)(__dirname);
    expect(records.map(({ label, result }) => [label, result])).to.eql([
      ['Shop.open', undefined],
      ['fs.realpath', __dirname],
    ]);
  });

  it('comes off without a trace', () => {
    const before = Object.getOwnPropertyDescriptors(Shop.prototype);
    const tracing = trace(Shop, { log });
    tracing.remove();
    expect([Object.getOwnPropertyDescriptors(Shop.prototype), tracing.active]).to.eql([
      before,
      false,
    ]);
  });

  it('never breaks the call, and warns once of a broken log', async () => {
    const warn = sinon.stub(process, 'emitWarning');
    trace(Shop, { log: throwing(boom) });
    trace(Shop, { log: () => Promise.reject(boom) });
    trace(Shop, { log: () => new Promise(() => {}) });
    expect([await shop.order('tea'), await rejectionOf(shop.run(() => Promise.reject(0)))]).to.eql([
      'tea paid',
      0,
    ]);
    expect(warn.args.map(([message]) => message)).to.eql(
      Array(2).fill('A traced call could not be logged: RangeError: boom'),
    );
  });

  it('logs nothing for a call that another hook stopped before it began', () => {
    trace(Shop, { log });
    hook(Shop, 'echo', { before: throwing(boom) });
    expect([thrownBy(() => shop.echo()).cause, records]).to.eql([boom, []]);
  });

  it('does not see what its log does, now or later', async () => {
    trace(Shop, {
      log: (record) => (log(record), shop.echo(1), nextTurn().then(() => shop.echo(2))),
    });
    shop.echo(0);
    await sleep(5);
    expect(records).to.have.length(1);
  });

  it('can trace console.log, the stream that it prints to, and what it is built from', async () => {
    const output = await outputOf(`
      const { trace } = require('after-do/trace');
      const traces = [trace(console, 'log', { log: ({ args }) => console.log('traced', ...args) }), trace(process.stderr, 'write')];
      for (const Class of [Map, WeakMap, Array, require('node:async_hooks').AsyncLocalStorage]) traces.push(trace(Class, { log() {} }));
      console.log('hello');
      process.stderr.write('');
      setImmediate(() => setImmediate(() => {}));
      console.log(traces[1].summary()['Socket.write'].calls);`);
    expect(output.split('\n')).to.eql(['hello', 'traced hello', '1', 'traced 1']);
  });

  it('refuses bad options', () => {
    for (const options of [
      { logg() {} },
      { redact: 'pin' },
      { redact: [1] },
      { slowerThanMs: -1 },
      { until: 'later' },
    ]) {
      expect(() => trace(Shop, options)).to.throw(TypeError, `'${Object.keys(options)}'`);
    }
  });
});
