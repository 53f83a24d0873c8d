// The command sees every function of real servers, test runners and packages.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { fileURLToPath } = require('node:url');
const jobs = require('./jobs');
const { AS_JSON, OUTER_NODES, Project, withoutTimes } = require('./support');

const REPO = `export const createRepo = () => { const check = (id) => id; return { async find(id) { await new Promise((go) => setTimeout(go)); return { id: check(id) }; } }; };`;
const USES_REPO = `import { createRepo } from './repo.mjs'; const repo = createRepo();`;
const ASK = `await (await fetch('http://127.0.0.1:' + server.address().port + '/posts/1')).text(); server.closeAllConnections(); server.close();`;
const LISTEN = `const server = app.listen(0, '127.0.0.1'); await new Promise((go) => server.once('listening', go)); ${ASK}`;
const BENEATH = `│ repo.createRepo.find('1')\n│ │ repo.createRepo.check('1') → '1'\n│ └ → { id: '1' }`;

// Each has a program, and the heading of its handler.
const SERVERS = {
  Express: [
    `import express from 'express'; const app = express().get('/posts/:id', async (req, res) => { res.json(await repo.find(req.params.id)); }); ${LISTEN}`,
    'app[get /posts/:id]([IncomingMessage GET /posts/1], [ServerResponse], [function next])',
  ],
  Fastify: [
    `import fastify from 'fastify'; const app = fastify().get('/posts/:id', (request, reply) => repo.find(request.params.id));
    await app.listen({ port: 0, host: '127.0.0.1' }); const { server } = app; ${ASK}`,
    'app[get /posts/:id]([Request GET /posts/1], [Reply GET /posts/1])',
  ],
  Koa: [
    `import Koa from 'koa'; const app = new Koa().use(async (ctx) => { ctx.body = await repo.find(ctx.path.at(-1)); }); ${LISTEN}`,
    'app[use]([Context GET /posts/1], [function bound dispatch])',
  ],
  Hono: [
    `import { Hono } from 'hono'; import { serve } from '@hono/node-server'; const { fetch } = globalThis;
    const hono = new Hono().get('/posts/:id', async (c) => c.json(await repo.find(c.req.param('id'))));
    const app = { listen: (port, hostname) => serve({ fetch: hono.fetch, port, hostname }) }; ${LISTEN}`,
    'app[get /posts/:id]([Context GET /posts/1], [function (anonymous)])',
  ],
  'Hono, without a server': [
    `import { Hono } from 'hono'; await new Hono().get('/posts/:id', async (c) => c.json(await repo.find(c.req.param('id')))).request('/posts/1');`,
    'app[get /posts/:id]([Context GET /posts/1], [function (anonymous)])',
  ],
};

const NEST = {
  'app.ts': `import 'reflect-metadata'; import { Controller, Get, Injectable, Module, Param } from '@nestjs/common'; import { NestFactory } from '@nestjs/core';
    import { map, timer } from 'rxjs';
    @Injectable() class Posts { find(id: string) { return this.#load(id); } async #load(id: string) { return { id }; } }
    @Controller('posts') class PostsController { constructor(private posts: Posts) {}
      @Get('late') late() { return timer(100).pipe(map(() => { throw new Error('cut'); })); }
      @Get(':id') async one(@Param('id') id: string) { return await this.posts.find(id); } }
    @Module({ controllers: [PostsController], providers: [Posts] }) class App {}
    NestFactory.create(App, { logger: false }).then(async (app) => { const server = await app.listen(0, '127.0.0.1');
      console.log((await fetch('http://127.0.0.1:' + server.address().port + '/posts/late')).status); ${ASK} });`,
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'commonjs',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    },
    'ts-node': { transpileOnly: true },
  }),
};

const CART = `function discount(total) { const cut = () => total - 10; return cut(); }`;
const TEST = `describe('cart', () => { it('takes ten off', async () => { await null; if (discount(100) !== 90) throw new Error('no'); }); });`;
const COMMONJS = {
  'cart.js': `\n${CART} module.exports = { discount };`,
  'cart.test.js': `const { discount } = require('./cart.js'); ${TEST}`,
};
const esModules = (runner, extension = 'js') => ({
  'package.json': '{ "type": "module" }',
  [`cart.${extension}`]: `\nexport ${CART}`,
  [`cart.test.${extension}`]: `${runner ? `import { describe, it } from '${runner}';` : ''} import { discount } from './cart.${extension}'; ${TEST}`,
});
const RUNNERS = {
  Jest: [COMMONJS, ['jest']],
  'Jest, with coverage': [COMMONJS, ['jest', '--coverage']],
  'Jest, with ES modules': [
    esModules(),
    ['jest'],
    { NODE_OPTIONS: '--experimental-vm-modules --no-warnings' },
  ],
  ...Object.fromEntries(
    ['forks', 'threads', 'vmThreads'].map((pool) => [
      `Vitest's ${pool}`,
      [esModules('vitest', 'ts'), ['vitest', 'run', `--pool=${pool}`]],
    ]),
  ),
  mocha: [COMMONJS, ['mocha', 'cart.test.js']],
  'mocha, with ES modules': [esModules(), ['mocha', 'cart.test.js']],
  'node:test': [esModules('node:test'), ['node', '--test', 'cart.test.js']],
};

/** By file and line, how often V8 says that functions which start there were called. */
function countsOfV8(project, name) {
  const [report] = fs.readdirSync(project.path('coverage'));
  const counts = {};
  for (const { url, functions } of JSON.parse(project.read(`coverage/${report}`)).result) {
    const [, file] = url.split(`/node_modules/${name}/`);
    if (!file || file.includes('node_modules')) continue;
    const text = fs.readFileSync(fileURLToPath(url), 'utf8');
    for (const {
      functionName,
      ranges: [{ startOffset, endOffset, count }],
    } of functions.slice(1)) {
      // V8 has functions of its own for a class's fields, and for a constructor that is not written.
      const isWritten =
        !/^<\w+_initializer>/.test(functionName) &&
        !/^class\b/.test(text.slice(startOffset, endOffset)) &&
        endOffset > startOffset;
      const place = `${file}:${text.slice(0, startOffset).split('\n').length}`;
      const isEnum = /^\)\((\w+) \|\| \(\1 = /.test(text.slice(endOffset, endOffset + 100));
      if (isWritten && !isEnum && count > 0) counts[place] = (counts[place] ?? 0) + count;
    }
  }
  return counts;
}

for (const version of OUTER_NODES) {
  describe(`the command on Node ${version}`, { concurrency: 2 }, () => {
    for (const [name, [program, heading]] of Object.entries(SERVERS)) {
      it(`shows a request to ${name} with all that is beneath its handler`, async () => {
        const project = new Project({ 'app.mjs': USES_REPO + program, 'repo.mjs': REPO }, version);
        const { stderr } = await project.trace([], ['node', 'app.mjs']);
        assert.ok(withoutTimes(stderr).includes(`\n${heading}\n${BENEATH}\n└ → `), stderr);
      });
    }

    it("shows a request to NestJS, and follows a controller's Observable when asked", async () => {
      const project = new Project(NEST, version);
      const { stderr } = await project.trace([], ['ts-node', 'app.ts']);
      assert.equal(
        withoutTimes(stderr),
        `new PostsController(Posts {}) → PostsController { posts: Posts {} }
PostsController#late() → [Observable] (not followed)
PostsController#one('1')
│ Posts#find('1')
│ │ Posts##load('1') → { id: '1' }
│ └ → { id: '1' }
└ → { id: '1' }
`,
      );
      const { stdout } = await project.trace(
        [...AS_JSON, '--until', 'stream'],
        ['ts-node', 'app.ts'],
      );
      const { error, durationMs, file, line } = project
        .records()
        .find(({ method }) => method === 'late');
      assert.deepEqual(
        [stdout, error.message, durationMs > 90, file, line],
        ['500\n', 'cut', true, 'app.ts', 5],
      );
    });

    for (const [name, [files, command, env]] of Object.entries(RUNNERS)) {
      it(`shows a test's calls beneath its title under ${name}`, async () => {
        const project = new Project(files, version);
        const { stdout, stderr, code } = await project.trace(AS_JSON, command, { env });
        assert.equal(code, 0, stdout + stderr);
        assert.doesNotMatch(stderr, /after-do:/);
        const records = project.records();
        const parentOf = ({ parentId }) => records.find(({ id }) => id === parentId)?.label;
        const title = 'cart.test[describe cart][it takes ten off]';
        assert.deepEqual(
          records.map((one) => [
            one.label,
            parentOf(one),
            one.file.replace('.ts', '.js'),
            one.line,
          ]),
          [
            ['cart.test[describe cart]', undefined, 'cart.test.js', 1],
            ['cart.discount.cut', 'cart.discount', 'cart.js', 2],
            ['cart.discount', title, 'cart.js', 2],
            [title, undefined, 'cart.test.js', 1],
          ],
        );
      });
    }

    it('leaves a file with inline snapshots alone, and says so', async () => {
      const test = `test('a', () => { expect(require('./cart.js').discount(100)).toMatchInlineSnapshot(\`90\`); });`;
      const project = new Project({ ...COMMONJS, 'cart.test.js': test }, version);
      const { stderr, code } = await project.trace([], ['jest']);
      assert.equal(code, 0);
      assert.match(
        stderr,
        /cart\.discount\(100\)[^]*after-do: cart\.test\.js is not traced: it has inline snapshots/,
      );
    });

    // These have no source maps, which would give other lines than V8's.
    for (const name of ['acorn', 'commander', 'express', 'semver', 'yaml', 'zod']) {
      it(`counts the calls of each function of ${name} as V8 does`, async () => {
        const project = new Project({ 'job.mjs': jobs[name] }, version);
        const plain = await project.run(['node', 'job.mjs'], {
          env: { NODE_V8_COVERAGE: 'coverage' },
        });
        const { stdout, stderr } = await project.trace(
          [...AS_JSON, '--all', '--no-values', '--include', name],
          ['node', 'job.mjs'],
        );
        assert.deepEqual([stdout, stderr], [plain.stdout, '']);
        const counts = {};
        for (const { file, line } of project.records()) {
          const place = `${file.split(`/node_modules/${name}/`)[1]}:${line}`;
          counts[place] = (counts[place] ?? 0) + 1;
        }
        const expected = countsOfV8(project, name);
        const differing = Object.keys({ ...counts, ...expected }).filter(
          (place) => counts[place] !== expected[place],
        );
        assert.deepEqual(
          differing.map((place) => `${place}: ${counts[place]}, and V8 ${expected[place]}`),
          [],
        );
        assert.ok(Object.keys(counts).length > 20);
      });
    }

    it('works beside a preload that uses modules(), and beside a second copy of the package', async () => {
      for (const name of ['after-do', 'copy']) {
        const project = new Project(
          {
            'app.mjs': `import { get, wipe } from './db.mjs'; import old from './old.cjs'; console.log(get(1), wipe(), old.wipe(), String(wipe));`,
            'db.mjs': `const cached = (fn) => (key) => fn(key); const load = (key) => key; export const get = cached(load); export function wipe() { return 'RAN'; }`,
            'old.cjs': `exports.wipe = function again() { return again; };`,
            'hooks.cjs': `const { hook, provision } = require('${name}'), target = require('${name}/modules').modules('db.mjs', 'old.cjs');
              provision(target, 'wipe', { with: Boolean.bind(null, false) }); hook(target, 'get', { after: Function('call', 'console.log(call.label)') });`,
          },
          version,
        );
        fs.cpSync(project.path('../../node_modules/after-do'), project.path('node_modules/copy'), {
          recursive: true,
        });
        const { stdout, stderr } = await project.trace(
          [],
          ['node', '--require', './hooks.cjs', 'app.mjs'],
        );
        assert.equal(stdout, "db.get\n1 false false function wipe() { return 'RAN'; }\n");
        // To this copy, another's wrapper is a function like any other.
        const denied = name === 'copy' ? 'db.wipe() → false\n' : '';
        assert.equal(
          withoutTimes(stderr),
          `db.cached([function load]) → [function (anonymous)]\ndb.get(1)\n│ db.load(1) → 1\n└ → 1\n${denied}`,
        );
      }
    });
  });
}
