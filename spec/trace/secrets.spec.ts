import { once } from 'node:events';
import http from 'node:http';
import { inspect } from 'node:util';
import vm from 'node:vm';
import { expect } from 'chai';
import express from 'express';
import fc from 'fast-check';
import pino from 'pino';
import shimmer from 'shimmer';
import sinon from 'sinon';
import { trace } from '../../lib/trace';
import { throwing } from '../support';
import { shown } from './support';

const MARK = 'M4RK3R';
const echo = (value) => value;
const logged = async (value, options?) => (await shown(echo, [value], options)).record.result;

async function expectHidden(values) {
  for (const [name, value] of Object.entries(values)) {
    expect((await shown(echo, [value])).all, name).not.to.include(MARK);
  }
}

describe('a secret', () => {
  it('is told by the words of its key', async () => {
    const secret = `password DB_PASS userPwd PGPASSWORD passWord clientSecret accessToken csrftoken
      x-api-key APIKey Authorization set-cookie credentials privateKey cardNumber pin2 auth oauth jwt
      sessionId PHPSESSID otp tokens refresh_tokens`.split(/\s+/);
    const harmless =
      `max_tokens promptTokens tokenCount tokenizer author authenticated bypass passenger
      shipping secretary key session id`.split(/\s+/);
    const value = Object.fromEntries([...secret, 'API Key', ...harmless].map((key) => [key, 'x']));
    const copy = await logged({ ...value, tokensLeft: 5 });
    expect(Object.keys(copy).filter((key) => copy[key] !== '[redacted]')).to.eql([
      ...harmless,
      'tokensLeft',
    ]);
  });

  it('is added to by alsoRedact, and replaced by redact', async () => {
    const value = { payerIBAN: 1, token: 2, libano: 3 };
    expect(await logged(value, { alsoRedact: ['iban'] })).to.eql({
      payerIBAN: '[redacted]',
      token: '[redacted]',
      libano: 3,
    });
    expect(await logged(value, { redact: ['libano'], alsoRedact: ['payer_iban'] })).to.eql({
      payerIBAN: '[redacted]',
      token: 2,
      libano: '[redacted]',
    });
  });

  it("is told by its parameter's name, however the function is written", async () => {
    const sources = [
      'function (user, password) {}',
      '(user, /* a, b) */ password = ")") => {}',
      'async (user = `${[1, 2]},`, ...tokens) => {}',
      '({ [Symbol.for("(a, b)")](user = /[,)]/, pwd) {} })[Symbol.for("(a, b)")]',
      '({ name, age = (1, 2) }, [apiKey]) => {}',
      '({ *"a(b"(user, secret) {} })["a(b"]',
    ];
    for (const source of sources) {
      const { all, record } = await shown(vm.runInThisContext(`(${source})`), ['guest', MARK]);
      expect([record.args, all.includes(MARK)], source).to.eql([['guest', '[redacted]'], false]);
    }
    expect((await shown(vm.runInThisContext('token => {}'), [MARK])).all).not.to.include(MARK);
    expect((await shown((_name = echo.password) => {}, ['guest'])).record.args).to.eql(['guest']);
  });

  it("is told by a constructor's or a wrapped method's parameter, and by an accessor's name", () => {
    const records = [];
    const module = {
      Login: class {
        describe(_a, _b) {}
        constructor(_user, _password) {}
      },
      signIn(_user, _password) {},
      get token() {
        return MARK;
      },
      set token(_) {},
    };
    shimmer.wrap(
      module,
      'signIn',
      (inner) =>
        (...args) =>
          inner(...args),
    );
    using _ = trace(module, [/./, 'get token', 'set token'], {
      log: (record) => records.push(record),
    });
    new module.Login('guest', MARK);
    module.signIn('guest', MARK);
    module.token += '';
    expect(records).to.have.length(4);
    expect(JSON.stringify(records)).to.include('guest').and.not.include(MARK);
  });

  it('is told by the name before it in a list or among the arguments', async () => {
    await expectHidden({
      pairs: [['API Key', MARK]],
      flat: ['Host', 'localhost', 'Cookie', MARK],
      named: [{ name: 'Authorization', value: MARK }],
    });
    expect((await shown(echo, ['authorization', MARK, 1])).record.args).to.eql([
      'authorization',
      '[redacted]',
      1,
    ]);
    expect((await shown(echo, ['bad token', 1])).record.args).to.eql(['bad token', 1]);
  });

  it('is masked inside text', async () => {
    const texts = {
      'sent Bearer a.b-c, twice': 'sent Bearer [redacted], twice',
      'postgres://u:p@ss/w@db/a@b': 'postgres://u:[redacted]@b',
      'redis://:a/b@db and amqp://u:p@q@host':
        'redis://:[redacted]@db and amqp://u:[redacted]@host',
      '/in?next=/a?token=1&api%5Fkey=2&page=3#jwt=4':
        '/in?next=/a?token=[redacted]&api%5Fkey=[redacted]&page=3#jwt=[redacted]',
      "Server=db;Password='a b';": 'Server=db;Password=[redacted];',
      '{"user":"a","password": "b\\"c","pin":12}':
        '{"user":"a","password": [redacted],"pin":[redacted]}',
    };
    for (const [text, expected] of Object.entries(texts))
      expect(await logged(text)).to.equal(expected);
    for (const text of ['http://localhost:3000/@scope/a', 'mailto:a@b', 'a == b']) {
      expect(await logged(text)).to.equal(text);
    }
  });

  it('is found in keys, symbols, hidden and inherited properties, and on any kind of object', async () => {
    const secret = { password: MARK };
    await expectHidden({
      symbolKey: { [Symbol('token')]: MARK },
      underSymbol: { [Symbol('state')]: secret },
      mapKey: new Map([[secret, 1]]),
      textInKey: { [`Bearer ${MARK}`]: 1 },
      symbol: Symbol(`Bearer ${MARK}`),
      hidden: Object.defineProperty({}, 'password', { value: MARK }),
      boxed: Object(`Bearer ${MARK}`),
      pattern: new RegExp(`token=${MARK}`),
      promised: Promise.resolve(secret),
      iterator: new Map([['password', MARK]]).entries(),
      bare: Object.setPrototypeOf(new Set([secret]).values(), null),
      weak: new WeakRef(secret),
      otherRealm: vm.runInNewContext(`Object.assign(new Error('x'), { token: '${MARK}' })`),
      ...[[], () => {}, Promise.resolve(), new Date(), /a/, Buffer.from('a'), new Map()].map(
        (holder) => Object.assign(holder, secret),
      ),
    });
    expect((await logged(Object.create(secret))).password).to.equal(undefined);
    expect(await logged(Buffer.from(`Bearer ${MARK}`))).to.equal('[Buffer]');
  });

  it('is not given away by a getter, toJSON or an inspector, none of which runs', async () => {
    const leak = sinon.spy(() => ({ password: MARK }));
    class Late {}
    await logged(new Late());
    Late.prototype.toJSON = leak;
    await expectHidden({
      own: { toJSON: leak },
      late: new Late(),
      inspector: Object.create({ [inspect.custom]: leak }),
      getter: Object.create(Object.defineProperty({}, 'data', { get: leak, enumerable: true })),
    });
    expect(leak.callCount).to.equal(0);
  });

  it('that the method adds to its argument is hidden', async () => {
    const { all } = await shown((session) => void (session.token = MARK), [{ user: 'guest' }]);
    expect(all).to.include('guest').and.not.include(MARK);
  });

  it('never shows, wherever it is in a random value', async () => {
    const secretKey = fc.constantFrom(
      'password',
      'DB_PASS',
      'apiKey',
      'Authorization',
      'x-auth-token',
    );
    const formData = (key) => ((data) => (data.set(key, MARK), data))(new FormData());
    const HOLDERS = [
      (key) => ({ [key]: MARK }),
      (key) => ({ [key]: { inner: [MARK] } }),
      (key) => ({ [Symbol(key)]: MARK }),
      (key) => new Map([[key, MARK]]),
      (key) => [[key, MARK]],
      (key) => Object.assign(new Error('failed'), { [key]: MARK }),
      (key) => new Headers({ [key]: MARK }),
      (key) => new URLSearchParams({ [key]: MARK }),
      (key) => new URL(`https://user:${MARK}@localhost/?${key}=${MARK}`),
      (key) => new Request(`http://localhost/?${key}=${MARK}`, { headers: { [key]: MARK } }),
      (key) => new Response('', { headers: { [key]: MARK } }),
      formData,
    ];
    class Open {
      constructor(public inner) {}
    }
    class Closed {
      #inner;
      constructor(inner) {
        this.#inner = inner;
      }
      get inner() {
        return this.#inner;
      }
      toJSON() {
        return this.#inner;
      }
      [inspect.custom]() {
        return this.#inner;
      }
    }
    const WRAPPERS = [
      (inner, other) => ({ other, inner }),
      (inner, other) => [other, inner],
      (inner, other) => Object.assign([other], { inner }),
      (inner, other) => new Map([[other, inner]]),
      (inner, other) => new Map([[inner, other]]),
      (inner, other) => new Set([other, inner]),
      (inner) => new Error('outer', { cause: inner }),
      (inner, other) => new AggregateError([other, inner]),
      (inner) => Object.assign(new DOMException('late'), { inner }),
      (inner) => Object.assign(() => {}, { inner }),
      (inner) => Promise.resolve(inner),
      (inner) => new Proxy({ inner }, {}),
      (inner) => new Open(inner),
      (inner) => new Closed(inner),
      (inner) => ((ring) => Object.assign(ring, { ring }))({ inner }),
      (inner) => [...Array(10_000).fill(0), inner],
    ];
    const other = fc.anything({ withMap: true, withSet: true, withDate: true, maxDepth: 2 });
    const layer = fc.tuple(fc.nat(WRAPPERS.length - 1), other);
    const property = fc.asyncProperty(
      fc.nat(HOLDERS.length - 1),
      secretKey,
      fc.array(layer, { maxLength: 6 }),
      fc.boolean(),
      async (holder, key, layers, isThrown) => {
        const value = layers.reduce(
          (inner, [at, beside]) => WRAPPERS[at](inner, beside),
          HOLDERS[holder](key),
        );
        const { all } = await shown(isThrown ? throwing(value) : echo, [value]);
        expect(all.includes(MARK)).to.equal(false);
      },
    );
    await fc.assert(property, { seed: 20261218, numRuns: 400 });
  });
});

describe('what log gets', () => {
  it('is the value itself if all of it could be searched', async () => {
    class Order {
      lines = new Map([[1, new Set([new Date(), /a/, Buffer.from('a'), () => {}])]]);
      total() {}
    }
    using _ = trace(Order, { log() {} });
    for (const value of [new Order(), new RangeError('x'), [{ a: 1n }], Object.create(null)]) {
      expect(await logged(value)).to.equal(value);
    }
  });

  it('is an error for an error, which can be read whatever its class does', async () => {
    class Refusal extends TypeError {
      #code = MARK;
      get code() {
        return this.#code;
      }
      toJSON() {
        return this.#code;
      }
      toString() {
        return this.#code;
      }
    }
    const long = Object.assign(new Error('x'), {
      rows: Array(20_000).fill(0),
      config: { password: MARK },
    });
    for (const error of [
      new Refusal(`sent Bearer ${MARK}`),
      new DOMException('late', 'AbortError'),
      long,
    ]) {
      const { record, all } = await shown(throwing(error), []);
      expect(record.error).to.be.instanceOf(error.constructor).and.not.equal(error);
      expect(record.error.name).to.equal(error.name);
      expect(all + record.error + record.error.code + record.error.stack).not.to.include(MARK);
    }
  });

  it('is a summary for web objects', async () => {
    const form = new FormData();
    for (const tag of ['a', 'b']) form.append('tag', tag);
    const { record, tree } = await shown(echo, [
      new URL('https://u:p@localhost/a'),
      new Headers({ accept: 'a', cookie: 'b' }),
      new Request('http://localhost/a', { method: 'POST' }),
      new Response('', { status: 404 }),
      form,
    ]);
    expect(record.args).to.eql([
      'https://u:[redacted]@localhost/a',
      { accept: 'a', cookie: '[redacted]' },
      '[Request POST http://localhost/a]',
      '[Response 404]',
      { tag: ['a', 'b'] },
    ]);
    expect(tree).to.include("Headers { accept: 'a', cookie: [redacted] }");
  });

  it('is one short line of pino for an Express handler', async () => {
    const lines = [];
    const logger = pino(
      { base: null, timestamp: false },
      { write: (line) => lines.push(JSON.parse(line)) },
    );
    const users = { show: (_, response) => void response.json({}), sent: echo };
    using _ = trace(users, { log: ({ args }) => logger.info({ args }) });
    const server = express()
      .get('/users/:id', (request, response) => users.show(request, response, request.socket))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    const headers = { authorization: `Bearer ${MARK}` };
    const path = `/users/7?token=${MARK}`;
    const request = http.get({
      host: '127.0.0.1',
      port: server.address().port,
      path,
      headers,
      agent: false,
    });
    const [reply] = await once(request, 'response');
    users.sent(request, reply.resume());
    server.close();
    expect(lines.map(({ args }) => args)).to.eql([
      ['[IncomingMessage GET /users/7?token=[redacted]]', '[ServerResponse 200]', '[Socket]'],
      ['[ClientRequest GET /users/7?token=[redacted]]', '[IncomingMessage 200]'],
    ]);
  });

  it('is cut short for megabytes of text, whatever they hold', async () => {
    for (const piece of ['a', 'a=', '://a:', '://a:b@', 'bearer ', '"pin":"\\', '"', 'token=']) {
      const text = piece.repeat(4e6 / piece.length);
      const copy = await logged({ [text]: 1, all: Array(100).fill(text) });
      expect(JSON.stringify(copy).length).to.be.below(500_000);
    }
    expect(await logged(`${' '.repeat(99_985)}https://u:${MARK}@localhost`)).not.to.include(
      MARK.slice(0, 3),
    );
  });
});
