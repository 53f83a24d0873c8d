// Real code with every method hooked gives the same results, and has every descriptor back afterwards.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import stream from 'node:stream';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { expect } from 'chai';
import express from 'express';
import knex from 'knex';
import _ from 'lodash';
import sinon from 'sinon';
import { AfterDo, hook, provision } from '../../lib';
import { nextTurn, rejectionOf } from '../support';

const ways = {
  'before and after': (target, count) => [target.before(/./, count), target.after(/./, count)],
  'every kind of callback': (target, count) => [
    provision(target, /./, { with: () => true }),
    hook(target, /./, {
      before: count,
      around: (call, proceed) => proceed(),
      after: count,
      error: count,
      finally: count,
    }),
  ],
};

function expectSameDescriptors(holder, before) {
  expect(Reflect.ownKeys(holder)).to.eql(Reflect.ownKeys(before));
  for (const key of Reflect.ownKeys(before)) {
    // `include` compares by identity.
    expect(Object.getOwnPropertyDescriptor(holder, key), String(key)).to.include(before[key]);
  }
}

for (const [way, addTo] of Object.entries(ways)) {
  describe(`real code, with ${way} on every method`, () => {
    async function expectUnaffected(holders, fewestCalls, work) {
      const expected = await work();
      const descriptors = holders.map(Object.getOwnPropertyDescriptors);
      let calls = 0;
      const handles = holders.flatMap((holder) =>
        addTo(AfterDo.singleton(holder), () => void calls++),
      );
      try {
        expect(await work()).to.eql(expected);
      } finally {
        for (const handle of handles) handle.remove();
      }
      expect(calls).to.be.above(fewestCalls);
      holders.forEach((holder, index) => expectSameDescriptors(holder, descriptors[index]));
      return expected;
    }

    it('lodash', async () => {
      const people = [
        { name: 'ann', age: 31 },
        { name: 'bob', age: 25 },
        { name: 'cy', age: 31 },
      ];
      const inputs = [
        [people, 'age'],
        ['Hello world', 2],
        [[3, 1, 2], [2]],
        [{ a: { b: 1 } }, 'a.b'],
        [2.5, 7],
      ];
      const unrepeatable =
        /^(now|random|sample.*|shuffle|uniqueId|defer|delay|noConflict|runInContext|mixin)$/;
      const outcome = (name, args) => {
        try {
          const result = _[name](...structuredClone(args));
          return JSON.stringify(result) ?? typeof result;
        } catch (error) {
          return error.message;
        }
      };
      await expectUnaffected([_, _.prototype], 3000, () => [
        _(people).groupBy('age').mapValues('length').value(),
        _.chain(people).sortBy('age').map('name').take(2).value(),
        _.partial((a, b) => a + b, _.partial.placeholder, '!')('hi'),
        _.memoize(_.upperCase)('a').concat(_.memoize.Cache.name),
        _.template('<%= n %>')({ n: 1 }),
        Object.keys(_)
          .filter((name) => typeof _[name] === 'function' && !unrepeatable.test(name))
          .map((name) => inputs.map((args) => outcome(name, args))),
      ]);
    });

    it('a knex query builder, of which no query starts by being hooked', async () => {
      const db = knex({ client: 'pg' });
      const runner = sinon
        .stub(db.client, 'runner')
        .callsFake((builder) => ({ run: async () => builder.toString() }));
      const [sql] = await expectUnaffected([Object.getPrototypeOf(db('users'))], 20, async () => {
        runner.resetHistory();
        const query = db('users')
          .select('name')
          .where({ id: 1 })
          .whereIn('team', db('teams').select('id'))
          .orderBy('name')
          .limit(5);
        const deletion = db('users').where('id', 2).del();
        await nextTurn();
        expect(runner.callCount).to.equal(0);
        return [await query, deletion.toSQL().sql, runner.callCount];
      });
      expect(sql).to.match(/^select "name" from "users" where "id" = 1/);
    });

    it('an Express app', async () => {
      const holders = [
        express.application,
        express.request,
        express.response,
        express.Router.prototype,
        express.Route.prototype,
      ];
      const responses = await expectUnaffected(holders, 200, async () => {
        const app = express();
        app.use(express.json());
        app.get('/dogs/:name', (request, response) =>
          response.json({ ...request.params, ...request.query }),
        );
        app.post('/dogs', (request, response) =>
          response.status(201).cookie('seen', '1').send(request.body),
        );
        app.get('/broken', () => Promise.reject(new Error('boom')));
        app.use((error, _request, response, _next) => response.status(500).send(error.message));
        const server = http.createServer(app).listen(0, '127.0.0.1');
        await once(server, 'listening');
        const ask = async (route, init?) => {
          const response = await fetch(`http://127.0.0.1:${server.address().port}${route}`, init);
          return [
            response.status,
            await response.text(),
            [...response.headers].filter(([name]) => name !== 'date'),
          ];
        };
        const post = {
          method: 'POST',
          body: '{"age":3}',
          headers: { 'content-type': 'application/json' },
        };
        try {
          return await Promise.all([
            ask('/dogs/rex?age=3'),
            ask('/dogs', post),
            ask('/broken'),
            ask('/cats'),
          ]);
        } finally {
          server.close().closeAllConnections();
        }
      });
      expect(responses.map(([status]) => status)).to.eql([200, 201, 500, 404]);
    });

    it('node:fs', async () => {
      await expectUnaffected([fs, fs.promises], 25, async () => {
        const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-'));
        const file = path.join(folder, 'note.txt');
        try {
          fs.writeFileSync(file, 'one');
          await fs.promises.appendFile(file, ' two');
          const descriptor = fs.openSync(file, 'r');
          const { bytesRead } = await promisify(fs.read)(descriptor, Buffer.alloc(3), 0, 3, 0);
          fs.closeSync(descriptor);
          return [
            bytesRead,
            await promisify(fs.readFile)(file, 'utf8'),
            await promisify(fs.exists)(file),
            await new fs.ReadStream(file, 'utf8').toArray(),
            fs.statSync(file) instanceof fs.Stats,
            fs.realpathSync.native(file) === fs.realpathSync(file),
            fs
              .readdirSync(folder, { withFileTypes: true })
              .map((entry) => entry instanceof fs.Dirent),
            (await rejectionOf(fs.promises.stat(`${file}.missing`))).code,
          ];
        } finally {
          fs.rmSync(folder, { recursive: true });
        }
      });
    });

    it('a stream pipeline', async () => {
      const { Readable, Writable, Duplex, Transform } = stream;
      const holders = [Readable, Writable, Duplex, Transform].map(({ prototype }) => prototype);
      const [text] = await expectUnaffected([...holders, stream.promises], 500, async () => {
        const lines = () =>
          Readable.from(Array.from({ length: 200 }, (_, index) => `line ${index}\n`));
        const shout = new Transform({
          transform: (chunk, _, done) => done(null, `${chunk}`.toUpperCase()),
        });
        let text = '';
        const slowSink = new Writable({
          highWaterMark: 1,
          write: (chunk, _, done) => ((text += chunk), setImmediate(done)),
        });
        await stream.promises.pipeline(
          lines(),
          shout,
          zlib.createGzip(),
          zlib.createGunzip(),
          slowSink,
        );
        const full = new Writable({ write: (_chunk, _, done) => done(new Error('full')) });
        return [text, (await rejectionOf(stream.promises.pipeline(lines(), full))).message];
      });
      expect(text).to.match(/^LINE 0\n[^]*LINE 199\n$/);
    });
  });
}
