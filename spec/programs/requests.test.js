// --request: each HTTP request is a root call, with all that is done on its behalf beneath it.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { describe, it } = require('node:test');
const { AS_JSON, OUTER_NODES, Project, withoutTimes } = require('./support');

/** Requests 3 and 13 fail, and the rest are answered with 201. */
const WORK = `const pause = require('node:timers/promises').setTimeout;
  exports.mark = (id) => id;
  exports.load = async (id) => { await pause(id % 7); exports.mark(id); await pause(3); if (id % 10 === 3) throw new Error('no ' + id); return { id }; };`;

/** Two waves of ten, so that the second reuses the connections. */
const CLIENT = `const { fetch } = globalThis; module.exports = async (server) => {
    if (!server.listening) await require('node:events').once(server, 'listening');
    const ask = (id) => fetch('http://127.0.0.1:' + server.address().port + '/users/' + id, { method: 'POST', body: JSON.stringify({ id }), headers: { 'content-type': 'application/json' } }).then((answer) => answer.text());
    for (const first of [0, 10]) await Promise.all(Array.from({ length: 10 }, (_, at) => ask(first + at)));
    server.closeAllConnections(); server.close(); };`;

const START = `const { load, mark } = require('./work.js'), ask = require('./client.js'), idOf = (url) => +url.split('/').pop();`;
const LISTEN = `ask(app.listen(0, '127.0.0.1'));`;
const BODY = `const body = (req) => new Promise((done) => { let text = ''; req.on('data', (part) => { text += part; mark(idOf(req.url)); }).on('end', () => done(mark(JSON.parse(text).id))); });`;

const APPS = {
  Express: `const express = require('express'); const app = express().use((req, res, next) => { res.on('finish', () => mark(idOf(req.url))); next(); }).use(express.json())
    .post('/users/:id', async (req, res) => res.status(201).json(await load(mark(req.body.id)))).use((error, req, res, next) => res.status(500).end()); ${LISTEN}`,
  Fastify: `const app = require('fastify')().addHook('onRequest', (request, reply, done) => { mark(idOf(request.url)); setTimeout(done); })
    .addHook('onResponse', async (request) => { mark(request.body.id); }).post('/users/:id', async (request, reply) => { reply.code(201); return load(request.body.id); });
    app.listen({ port: 0, host: '127.0.0.1' }).then(() => ask(app.server));`,
  Koa: `${BODY} const app = new (require('koa'))().use(async (ctx, next) => { ctx.state.id = await body(ctx.req); await next(); })
    .use(async (ctx) => { ctx.body = await load(ctx.state.id); ctx.status = 201; }); app.silent = true; ${LISTEN}`,
  Hono: `const hono = new (require('hono').Hono)().use(async (c, next) => { mark(idOf(c.req.url)); await next(); })
    .post('/users/:id', async (c) => c.json(await load(mark((await c.req.json()).id)), 201)).onError((error, c) => c.text('', 500));
    ask(require('@hono/node-server').serve({ fetch: hono.fetch, port: 0, hostname: '127.0.0.1' }));`,
  NestJS: `require('reflect-metadata'); const { Body, Controller, Module, Post } = require('@nestjs/common');
    class Users { create({ id }) { return load(id); } } class App {}
    Body()(Users.prototype, 'create', 0); Post(':id')(Users.prototype, 'create', Object.getOwnPropertyDescriptor(Users.prototype, 'create')); Controller('users')(Users); Module({ controllers: [Users] })(App);
    require('@nestjs/core').NestFactory.create(App, { logger: false }).then(async (app) => ask(await app
      .useGlobalGuards({ canActivate: async (context) => mark(context.switchToHttp().getRequest().body.id) >= 0 })
      .useGlobalInterceptors({ intercept: (context, next) => next.handle().pipe(require('rxjs').tap(({ id }) => mark(id))) })
      .useGlobalPipes({ transform: (body) => ({ id: mark(body.id) }) }).listen(0, '127.0.0.1')));`,
};

const APP = ['node', 'app.js'];
const OWN_FILES = ['--exclude', 'client.js'];

/** `client` is outside the trace. It has `open()` for a raw connection, `get(path)` and `stop()`. */
function served(handler, client, version) {
  return new Project(
    {
      'app.js': `const step = (name) => name; require('./client.js')(require('node:http').createServer(${handler}).listen(0, '127.0.0.1'));`,
      'client.js': `module.exports = async (server) => { const { once } = require('node:events'), pause = require('node:timers/promises').setTimeout;
        await once(server, 'listening'); const { port } = server.address(), open = () => require('node:net').connect(port, '127.0.0.1');
        const get = (path) => new Promise((done) => require('node:http').get({ host: '127.0.0.1', port, path }, (answer) => answer.resume().on('end', done)));
        ${client}; server.closeAllConnections(); server.close(); };`,
    },
    version,
  );
}

const treeOf = async (project, ...flags) =>
  withoutTimes((await project.trace([...OWN_FILES, ...flags], APP)).stderr);

for (const version of OUTER_NODES) {
  describe(`--request on Node ${version}`, { concurrency: 2 }, () => {
    for (const [name, app] of Object.entries(APPS)) {
      it(`prints 20 overlapping requests to ${name} whole, or only those that failed`, async () => {
        const files = { 'app.js': START + app, 'work.js': WORK, 'client.js': CLIENT };
        const project = new Project(files, version);
        const treesOf = async (...flags) =>
          (await treeOf(project, '--request', '/', ...flags)).split(/^(?=request\()/m);
        const idOf = (tree) => Number(/^request\(POST \/users\/(\d+)\)\n/.exec(tree)[1]);
        const trees = await treesOf();
        assert.equal(new Set(trees.map(idOf)).size, 20);
        assert.equal(trees.length, 20);
        for (const tree of trees) {
          const marks = tree.match(/(?<=work\.mark\()\d+/g).map(Number);
          assert.ok(marks.length >= 3 && marks.every((id) => id === idOf(tree)), tree);
          assert.match(tree, idOf(tree) % 10 === 3 ? /\n└ ✗ 500\n$/ : /\n└ → 201\n$/);
          assert.doesNotMatch(tree, /continued|unfinished/);
        }
        assert.deepEqual((await treesOf('--errors')).map(idOf), [3, 13]);
      });
    }

    it('has what is done after the response, and nothing of a request that does not match', async () => {
      const project = served(
        `function handle(req, res) { res.end(); setTimeout(function audit() { step(req.url); }, 50); }`,
        `await get('/a?token=hunter22'); await get('/b'); await pause(200)`,
        version,
      );
      assert.equal(
        await treeOf(project, '--request', '^GET /a', '--only', 'step'),
        `request(GET /a?token=[redacted]) → 200
request(GET /a?token=[redacted]) continued
│ app.step('/a?token=[redacted]') → '/a?token=[redacted]'
`,
      );
      await project.trace([...OWN_FILES, ...AS_JSON, '--request', '/b'], APP);
      const [, request, , audit] = project.records();
      assert.deepEqual(
        [request.label, request.args, request.result, request.depth, audit.parentId],
        ['request', ['GET /b'], 200, 0, request.id],
      );
    });

    it('counts a request as failed if it is cut off, also one that waits in a pipeline', async () => {
      const project = served(
        `(req, res) => { if (req.url === '/refused') res.writeHead(404).end(); }`,
        `await get('/refused'); const socket = open(); socket.write('GET /one HTTP/1.1\\r\\nHost: a\\r\\n\\r\\nGET /two HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n');
        await pause(200); socket.destroy(); await pause(200)`,
        version,
      );
      assert.deepEqual((await treeOf(project, '--request', '/', '--errors')).split('\n').sort(), [
        '',
        'request(GET /one) ✗ cut off',
        'request(GET /two) ✗ cut off',
      ]);
    });

    it('has the status that was sent, and takes a download that is broken off for cut off', async () => {
      const project = served(
        `(req, res) => { if (req.url === '/large') return res.end(Buffer.alloc(5e7));
          res.writeHead(+req.url.slice(1)).write('a'); res.statusCode = 700 - res.statusCode; res.end(); }`,
        `await get('/200'); await get('/500'); const socket = open(); socket.write('GET /large HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n');
        await once(socket, 'data'); socket.destroy(); await pause(500)`,
        version,
      );
      assert.deepEqual((await treeOf(project, '--request', '/')).match(/^└.*/gm), [
        '└ → 200',
        '└ ✗ 500',
        '└ ✗ cut off',
      ]);
    });

    if (version !== OUTER_NODES[0]) return;

    it('looks beneath --under only in the matching requests', async () => {
      const project = served(
        `function handle(req, res) { const inner = () => step(req.url); step('beside'); if (req.url !== '/a/idle') inner(); res.end(); }`,
        `for (const path of ['/a/1', '/a/idle', '/b']) await get(path)`,
      );
      assert.equal(
        await treeOf(project, '--request', '/a', '--under', 'inner'),
        `request(GET /a/1)\n│ app.handle.inner()\n│ │ app.step('/a/1') → '/a/1'\n│ └ → '/a/1'\n└ → 200\n`,
      );
      const under = ['--request', '/', '--under', 'inner'];
      assert.match(await treeOf(project, ...under, '--grep', 'request'), /^after-do: .*--grep/);
      assert.match(await treeOf(project, ...under, '--max-depth=0'), /^after-do: .*--max-depth 0/);
      assert.match(
        await treeOf(project, '--request', '/c'),
        /^after-do: no request matched --request '\/c'/,
      );
    });

    it('shows at a kill what a request has done, and where it hangs', async () => {
      const project = served(
        `async function handle(req, res) { step(1); console.log(process.pid); await new Promise(() => {}); }`,
        `await get('/hangs')`,
      );
      const child = project.startTrace([...OWN_FILES, '--request', '/'], APP);
      process.kill(Number((await once(child.stdout, 'data'))[0]), 'SIGKILL');
      assert.equal(
        withoutTimes((await child.ended).stderr),
        `request(GET /hangs)
│ app.handle([IncomingMessage GET /hangs], [ServerResponse])
│ │ app.step(1) → 1
│ └ … unfinished at exit
└ … unfinished at exit
`,
      );
    });

    const SMALL_HEAP = { env: { NODE_OPTIONS: '--max-old-space-size=24' } };
    const TO_FILE = [...OWN_FILES, '--request', '/', '--only', 'step', '--out', 'tree.txt'];

    it('has 100,000 requests, from a program and a command with heaps of 24 MB', async () => {
      const project = served(
        `(req, res) => res.end(step('a'))`,
        `const socket = open(); let left = 0; socket.on('data', (text) => { if ((left -= String(text).split('200 OK').length - 1) === 0) socket.emit('answered'); });
        for (let n = 0; n < 5000; n++) { left = 20; socket.write('GET / HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n'.repeat(20)); await once(socket, 'answered'); } await pause(50)`,
      );
      const { code } = await project.trace(TO_FILE, APP, SMALL_HEAP);
      assert.deepEqual([code, project.read('tree.txt').split('└ → 200').length - 1], [0, 1e5]);
    });

    it('prints a request that never ends in parts, with the same heaps', async () => {
      const project = served(
        `async (req, res) => { for (let n = 0; n < 5e5; n++) if (step(n) % 100 === 0) await new Promise(setImmediate); process.exit(); }`,
        `await get('/events')`,
      );
      const { code } = await project.trace(TO_FILE, APP, SMALL_HEAP);
      const lines = withoutTimes(project.read('tree.txt')).split('\n');
      assert.deepEqual(
        [code, lines.length, lines[0], lines.at(-2)],
        [0, 5e5 + 3, 'request(GET /events)', '└ … unfinished at exit'],
      );
    });
  });
}
