// What the command's output says, and what it keeps to itself.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { AS_JSON, COMMAND, Project, withoutTimes } = require('./support');

const APP = ['node', 'app.js'];
const traced = (text, flags = [], more = {}) =>
  new Project({ 'app.js': text, ...more }).trace(flags, APP);
const treeOf = async (...given) => withoutTimes((await traced(...given)).stderr);

async function recordsOf(text, flags = []) {
  const project = new Project({ 'app.js': text });
  await project.trace([...AS_JSON, ...flags], APP);
  return project.records();
}

describe('the output of the command', { concurrency: 2 }, () => {
  it('has callbacks beneath the call that is waiting for them', async () => {
    const text = `const step = () => {}; function wait() { return new Promise((go) => setTimeout(() => require('node:fs').stat('.', () => go(step()))))
      .then(() => [1].forEach(() => step())); } wait();`;
    assert.equal(
      await treeOf(text, ['--no-values', '--locations']),
      `app.wait(…)  app.js:1
│ app.wait[setTimeout](…) → …  app.js:1
│ app.wait[setTimeout][stat](…)  app.js:1
│ │ app.step(…) → …  app.js:1
│ └ → …
│ app.step(…) → …  app.js:1
└ → …
`,
    );
  });

  it('says that a heading is continued, also where its call took one line', async () => {
    const text = `const load = () => new Promise((go) => setTimeout(go, 5)); function auth() { load(); } auth();`;
    assert.equal(
      await treeOf(text),
      'app.auth() → undefined\napp.auth() continued\n│ app.load() → undefined\n',
    );
  });

  it("has an arrow's arguments, as far as its parameters tell them", async () => {
    const records = await recordsOf(
      `const a = () => {}, b = (x, y) => {}, c = ({ id }, [first], ...rest) => {}; a(1, 2); b(1); c({ id: 1, more: 2 }, [3, 4], 5);`,
    );
    assert.deepEqual(
      records.map(({ args }) => args),
      [[1, 2], [1], [{ id: 1 }, [3], 5]],
    );
  });

  it('has a generator until its end, and a thenable until it has settled', async () => {
    const records = await recordsOf(`const sleep = require('node:timers/promises').setTimeout;
      async function* lines() { yield 1; await sleep(60); throw new Error('cut'); } async function query() { return { then: Function('go', 'setTimeout(go, 60, 7)') }; }
      lines().next(); (async () => { try { for await (const _ of lines()); } catch {} await query(); })();`);
    assert.deepEqual(
      records
        .filter(({ method }) => method !== '<anonymous>')
        .map((one) => [
          one.label,
          one.error?.message ?? one.result,
          one.durationMs > 50,
          one.unfinished,
        ]),
      [
        ['app.lines', 'cut', true, undefined],
        ['app.query', 7, true, undefined],
        ['app.lines', undefined, true, true],
      ],
    );
  });

  it('marks a stream as not followed, and follows it with --until stream', async () => {
    const text = `const open = async () => new (require('node:stream').PassThrough)();
      open().then((stream) => setTimeout(stream.on('error', Boolean).destroy.bind(stream, new Error('cut')), 60));`;
    assert.equal(await treeOf(text), 'app.open() → [PassThrough] (not followed)\n');
    assert.equal((await recordsOf(text))[0].stream, 'not followed');
    assert.equal(await treeOf(text, ['--until', 'stream']), 'app.open() ✗ Error: cut\n');
  });

  it('has a summary without the cost of tracing, with a recursion once and a row for each function', async () => {
    const parse = `exports.parse = () => {};`;
    const { stderr } = await traced(
      `const tiny = (o) => o.n; function many() { for (let n = 0; n < 50000; n++) tiny({ n }); } function hot() { for (const end = Date.now() + 200; Date.now() < end;); }
      function down(n) { if (n) down(n - 1); else hot(); } many(); down(20); require('./a/src').parse(); require('./b/src').parse();`,
      ['--summary', '--out', 'tree.txt'],
      { 'a/src/index.js': parse, 'b/src/index.js': parse },
    );
    const rows = stderr.split('\n').map((line) => line.split(/ +/));
    const [many, hot, down] = ['many', 'hot', 'down'].map((name) =>
      rows.find(([label]) => label === `app.${name}`).map(Number),
    );
    const tracingMs = Number(/Tracing itself took about (\d+) ms/.exec(stderr)[1]);
    assert.ok(many[4] < tracingMs && down[1] === 21 && down[3] < 2 * hot[3], stderr);
    assert.deepEqual(
      rows
        .filter(([label]) => label === 'src.parse')
        .map((row) => row[5])
        .sort(),
      ['a/src/index.js:1', 'b/src/index.js:1'],
    );
  });

  it('folds a long run of calls on a terminal, but not one that fails', async () => {
    const project = new Project({
      'app.js': `const inner = () => {}; function step(n) { inner(); if (n === 50) throw n; } function main() { for (let n = 0; n < 100; n++) try { step(n); } catch {} } main();`,
    });
    const { stdout } = await project.run(
      ['script', '--quiet', '--command', 'node "$COMMAND" trace -- node app.js', '/dev/null'],
      {
        env: { COMMAND, NO_COLOR: '1' },
        stdio: ['ignore', 'pipe', 'pipe'],
      },
    );
    const lines = withoutTimes(stdout).split('\r\n');
    assert.deepEqual(lines.slice(1 + 20 * 3), [
      '│ … 30 more calls of app.step',
      '│ app.step(50) ✗ 50',
      '│ … 49 more calls of app.step',
      '└ → undefined',
      '',
    ]);
  });

  it('hides a secret in each function that it passes through, in each format', async () => {
    const text = `const same = (a, b) => a === b; function signIn(user, password) { same(password, 'stored'); require('./password-manager').compare('S3CRET-2'); return hang(); }
      const hang = () => new Promise(() => {}); const logged = (...args) => signIn(...args); logged('guest', 'S3CRET-1');
      const handle = (request) => same(request.body.token, 'sent S3CRET-3'); handle({ body: { token: 'S3CRET-3' } });`;
    for (const flags of [[], ['--format', 'json'], ['--slower-than', '0']]) {
      const { stderr } = await traced(text, flags, {
        'password-manager.js': `exports.compare = (value) => true;`,
      });
      assert.match(stderr, /app\.logged[^]*unfinished|unfinished[^]*app\.logged/);
      assert.match(stderr, /stored/);
      assert.doesNotMatch(stderr, /S3CRET/);
    }
  });

  it('has one line for a function that is hooked too, also under Jest', async () => {
    const project = new Project({
      'package.json': '{ "jest": { "setupFiles": ["./setup.js"] } }',
      'setup.js': `require('after-do').hook(require('after-do/modules').modules('db.js'), /./, { after: (call) => console.log(call.label) });`,
      'db.js': `function plain() {} const wrap = (fn) => () => fn(), made = wrap(plain), bound = require('./pass.js')(made);
        class Store { count() { bound(); } } module.exports = { made, bound, Store, api: { list: () => new Store().count() } };`,
      'pass.js': `module.exports = (fn) => () => fn();`,
      'a.test.js': `test('lists', () => require('./db.js').api.list());`,
    });
    const hooked = ({ stdout }) => stdout.match(/(?<=^ {4})\w+[.#]\w+$/gm);
    const traced = await project.trace([...AS_JSON, '--include', 'db.js'], ['jest']);
    const labels = ['db.wrap', 'db.plain', 'db.made', 'db.bound', 'Store#count', 'api.list'];
    assert.deepEqual([hooked(await project.run(['jest'])), hooked(traced)], [labels, labels]);
    assert.deepEqual(
      project.records().map(({ label }) => label),
      labels.toSpliced(2, 2, 'db.wrap.<anonymous>'),
    );
    assert.match(traced.stderr, /after-do: db\.bound is not traced: a call has made it/);
  });

  it("leaves another copy's guard on an async function that a call has made", async () => {
    const project = new Project({
      'app.js': `require('copy').provision(require('copy/modules').modules('db.js'), 'wipe', { with: Boolean.bind(null, false) });
        require('./db.js').wipe().then(console.log);`,
      'db.js': `const retried = (fn) => async () => fn(); exports.wipe = retried(() => 'RAN');`,
    });
    const copy = project.path('node_modules/copy');
    fs.cpSync(project.path('../../node_modules/after-do'), copy, { recursive: true });
    assert.equal((await project.trace([], APP)).stdout, 'false\n');
  });

  it('says why it is empty', async () => {
    assert.match(
      await treeOf('[1].map(() => {});'),
      /^after-do: no function of the matching files was called\. --all/,
    );
    assert.equal(
      await treeOf('function a() {} a();', ['--slower-than', '1000']),
      'after-do: no call took longer than 1000 ms.\n',
    );
  });

  it("escapes the program's text in its notes", async () => {
    const { stderr } = await traced(`require('./a\\x1b[2J.js');`, [], {
      'a\x1b[2J.js': '// toMatchInlineSnapshot()',
    });
    assert.match(stderr, /after-do: a\\x1b\[2J\.js is not traced/);
  });

  it("warns that V8's coverage is wrong", async () => {
    const project = new Project({
      'app.js': `function a() {} a();`,
      'a.test.js': `test('a', () => {});`,
    });
    const byVariable = await project.trace([], APP, { env: { NODE_V8_COVERAGE: 'coverage' } });
    const byJest = await project.trace([], ['jest', '--coverage', '--coverageProvider=v8']);
    for (const { stderr } of [byVariable, byJest])
      assert.match(stderr, /after-do: V8's coverage is on/);
  });

  it('has all of 500,000 calls, from a program and a command with heaps of 20 MB', async () => {
    const project = new Project({
      'app.js': `const step = (order) => order.count; for (let count = 0; count < 5e5; count++) step({ count });`,
    });
    const env = { NODE_OPTIONS: '--max-old-space-size=20' };
    const { code } = await project.trace(['--format', 'json', '--out', 'calls.jsonl'], APP, {
      env,
    });
    assert.deepEqual([code, project.read('calls.jsonl').split('\n').length - 1], [0, 5e5]);
  });

  it('is the same from a cache that is warm, outdated, broken or cannot be written', async () => {
    const project = new Project({ 'app.js': `const a = () => 1; a();` });
    const cache = project.path('node_modules/.cache/after-do');
    const tree = async (...flags) => withoutTimes((await project.trace(flags, APP)).stderr);
    assert.deepEqual([await tree('--no-cache'), fs.existsSync(cache)], ['app.a() → 1\n', false]);
    await tree();
    const entry = `${cache}/${fs.readdirSync(cache)[0]}`;
    const { ino } = fs.statSync(entry);
    assert.deepEqual([await tree(), fs.statSync(entry).ino], ['app.a() → 1\n', ino]);
    fs.writeFileSync(entry, fs.readFileSync(entry, 'utf8').replace(' 1 ', ' 9 '));
    assert.equal(await tree(), 'app.a() → 1\n');
    fs.writeFileSync(project.path('app.js'), `const a = () => 2; a();`);
    assert.deepEqual([await tree(), fs.readdirSync(cache).length], ['app.a() → 2\n', 1]);
    fs.rmSync(cache, { recursive: true });
    fs.writeFileSync(cache, '');
    assert.equal(await tree(), 'app.a() → 2\n');
  });
});
