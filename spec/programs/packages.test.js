// Real packages, included whole.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { NODES, Project } = require('./support');

// Each has a program, and some labels that its trace must have.
const PROGRAMS = {
  'lodash-es': [
    `import _, * as all from 'lodash-es';
    const rows = [{ a: 1, b: [2] }, { a: 3, b: [4, [5]] }];
    const samples = [[], [rows], [rows, 'a'], [[3, 1, 2], 1], ['fooBar baz'], [rows[1], 'b'], [4.2, 1]];
    const isSteady = (name) => !/^(random|sample|shuffle|now|defer|delay|mixin|bindAll|default$|lodash|wrapper)/.test(name);
    for (const name of Object.keys(all).filter((name) => typeof all[name] === 'function' && isSteady(name))) {
      for (const args of samples) {
        try { console.log(name, all[name].length, JSON.stringify(all[name](...structuredClone(args)))); } catch (error) { console.log(name, error.name); }
      }
    }
    console.log(_(rows).map('a').filter((n) => n > 1).value(), _.chain(rows).sumBy('a').value(), all.curry((a, b) => a - b)(all.curry.placeholder, 1)(3));`,
    ['chunk.chunk', '_baseClone.baseClone', 'ceil.ceil', '_listCacheGet.listCacheGet'],
  ],
  'date-fns': [
    `import * as all from 'date-fns'; import { de } from 'date-fns/locale/de'; import { createRequire } from 'node:module';
    const [from, to] = [new Date(2020, 1, 29, 12), new Date(2021, 5, 1)];
    for (const name of Object.keys(all).filter((name) => !/now|today|tomorrow|yesterday|this|past|future/i.test(name))) {
      for (const args of [[from], [from, to], [from, 3]]) {
        try { console.log(name, all[name](...args)); } catch (error) { console.log(name, error.name); }
      }
    }
    console.log(all.format(from, 'PPPPpp', { locale: de }), all.parse('2020-03-01', 'yyyy-MM-dd', to));
    console.log(createRequire(import.meta.url)('date-fns/addWeeks').addWeeks(from, 2));`,
    ['addDays.addDays', 'format.format', 'YearParser#parse', 'lightFormatters.y'],
  ],
  zod: [
    `import { z } from 'zod'; import { z as z3 } from 'zod/v3';
    for (const { object, string, number, union, literal, lazy, array } of [z, z3]) {
      const Tree = object({ name: string().min(2).email(), size: number().int().default(1), kind: union([literal('a'), literal('b')]), children: lazy(() => array(Tree)).optional() });
      for (const value of [{ name: 'a@example.com', kind: 'a' }, { name: '', size: 1.5, children: [{}] }]) {
        const { data, error } = await Tree.refine(async () => true).safeParseAsync(value);
        console.log(JSON.stringify([data, Tree.safeParse(value).success, error?.issues]), Tree.constructor.name);
      }
    }
    console.log(JSON.stringify(z.toJSONSchema(z.object({ id: z.uuid() }))), z.string() instanceof z.ZodType);`,
    ['schemas.object', 'ZodObject#_parse'],
  ],
  yaml: [
    `import YAML from 'yaml';
    const document = YAML.parseDocument('# note\\na: &x [1, { b: 2 }]\\nc: *x\\nd: |\\n  text\\n? [k]\\n: !!set { e }\\n');
    document.set('f', new Map([[1, 2]]));
    console.log(String(document), document.get('a').toJSON(), YAML.parseDocument('a: [').errors.map(({ message }) => message));`,
    ['public-api.parseDocument', 'Document#toString', 'Lexer#lex'],
  ],
  express: [
    `import express from 'express'; import { once } from 'node:events';
    const app = express().use(express.json());
    app.use('/users', express.Router().post('/:id', (request, response) => response.cookie('a', 'b').json([request.params, request.body, request.query])));
    app.get('/fail', async () => { throw new Error('no'); }).use((error, request, response, next) => response.status(500).send(error.message));
    const server = app.listen(0, '127.0.0.1'); await once(server, 'listening');
    for (const [path, method, body] of [['/users/7?q=1', 'POST', '{"a":1}'], ['/fail', 'GET'], ['/none', 'GET']]) {
      const response = await fetch('http://127.0.0.1:' + server.address().port + path, { method, body, headers: { 'content-type': 'application/json' } });
      console.log(response.status, response.headers.get('etag'), response.headers.get('set-cookie'), await response.text());
    }
    server.close(); server.closeAllConnections(); console.log(Object.keys(express));`,
    ['express.createApplication', 'application.handle', 'response.json'],
  ],
  ws: [
    `import WebSocket, { WebSocketServer } from 'ws'; import { once } from 'node:events';
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0, perMessageDeflate: true }); await once(server, 'listening');
    server.on('connection', (socket) => socket.on('message', (data) => socket.send(data)));
    const client = new WebSocket('ws://127.0.0.1:' + server.address().port); await once(client, 'open');
    for (const data of [Buffer.from('short'), Buffer.alloc(5000, 'long')]) {
      client.send(data); const [echo] = await once(client, 'message'); console.log(echo.equals(data), String(data).slice(0, 8));
    }
    client.close(1000); console.log((await once(client, 'close'))[0]); server.close();`,
    ['WebSocket#send', 'Sender.frame', 'websocket.socketOnData'],
  ],
};

for (const version of Object.keys(NODES)) {
  describe(`a package that is traced whole on Node ${version}`, { concurrency: 2 }, () => {
    for (const [name, [program, labels]] of Object.entries(PROGRAMS)) {
      it(`${name} gives the same results`, async () => {
        const project = new Project({ 'app.mjs': program }, version);
        const plain = await project.run(['node', 'app.mjs']);
        assert.equal(plain.code, 0, plain.stderr);
        const flags = ['--include', name, '--summary', '--out', 'tree.txt'];
        const { stdout, stderr, code } = await project.trace(flags, ['node', 'app.mjs']);
        assert.deepEqual([stdout, code], [plain.stdout, 0], stderr.slice(0, 2000));
        assert.doesNotMatch(stderr, /Warning/);
        const seen = stderr.split('\n').map((line) => line.split(' ')[0]);
        assert.deepEqual(
          labels.filter((label) => !seen.includes(label)),
          [],
        );
      });
    }
  });
}
