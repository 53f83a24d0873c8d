// The flags that put a question to the command: --under, --errors, --grep and --format summary.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { describe, it } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { AS_JSON, COMMAND, Project, withoutTimes } = require('./support');

const APP = ['node', 'app.js'];
const SHOP = `const tax = (n) => n / 5, browse = () => tax(5);
  function price(item) { if (item === 'jam') throw new Error('sold out'); return 10 + tax(10); }
  async function checkout(item) { await null; return price(item); }
  (async function main() { browse(); await checkout('tea'); await checkout('jam').catch(Boolean); browse(); })();`;
const WAIT = `const wait = require('node:timers/promises').setTimeout;`;
const SPIN = `const spin = (ms) => { for (const end = Date.now() + ms; Date.now() < end;); };`;

const traced = (text, ...flags) => new Project({ 'app.js': text }).trace(flags, APP);
const treeOf = async (...given) => withoutTimes((await traced(...given)).stderr);

async function recordsOf(text, ...flags) {
  const project = new Project({ 'app.js': text });
  await project.trace([...AS_JSON, ...flags], APP);
  return project.records();
}

/** By label, in the table's order. */
function rowsIn(table) {
  const rows = table.split('\n').map((line) => line.split(/ +/));
  return Object.fromEntries(
    rows
      .filter((row) => /^\d+$/.test(row[1]))
      .map(([label, ...cells]) => {
        const [calls, errors, total, own] = cells.map(Number);
        return [label, { calls, errors, total, own }];
      }),
  );
}

describe('a question to the command', { concurrency: 2 }, () => {
  it('--under has the matching calls as roots', async () => {
    assert.equal(
      await treeOf(SHOP, '--under', 'checkout'),
      `app.checkout('tea')
│ app.price('tea')
│ │ app.tax(10) → 2
│ └ → 12
└ → 12
app.checkout('jam')
│ app.price('jam') ✗ Error: sold out
└ ✗ Error: sold out
`,
    );
    assert.equal(await treeOf(SHOP, '--under', 'checkout', '--only', 'tax'), 'app.tax(10) → 2\n');
    assert.equal(
      await treeOf(SHOP, '--under', 'checkout|price', '--max-depth', '0', '--errors'),
      "app.checkout('jam') ✗ Error: sold out\n",
    );
  });

  it('--under follows waits, constructors and work that outlasts the root, and nothing beside it', async () => {
    const text = `${WAIT} const step = (name) => name; function Job() { step('new'); }
      async function later() { await wait(5); step('later'); } async function beside() { await wait(2); step('beside'); }
      async function run() { await wait(3); step('run'); later(); } beside(); run(); new Job();`;
    for (const flags of [[], ['--only', 'step']]) {
      const records = await recordsOf(text, '--under', 'run|new Job', ...flags);
      assert.deepEqual(
        records.flatMap(({ args }) => args),
        ['new', 'run', 'later'],
      );
    }
  });

  it('--under takes a function by the name that the top level gives it, after calls under another', async () => {
    const text = `const step = (n) => n, wrap = (fn) => (n) => fn(n); wrap(step)(1); exports.made = wrap(step); wrap(step)(2); exports.made(3);`;
    assert.equal(await treeOf(text, '--under', 'made'), 'app.made(3)\n│ app.step(3) → 3\n└ → 3\n');
  });

  it('--errors has what failed, with the calls around it, in each format', async () => {
    assert.equal(
      await treeOf(SHOP, '--errors'),
      `app.main()
│ app.checkout('jam')
│ │ app.price('jam') ✗ Error: sold out
│ └ ✗ Error: sold out
└ → undefined
`,
    );
    const records = await recordsOf(SHOP, '--errors');
    assert.deepEqual(
      records.map(({ method, args, depth, parentId }) => [method, args, depth, parentId]),
      [
        ['price', ['jam'], 2, records[1].id],
        ['checkout', ['jam'], 1, records[2].id],
        ['main', [], 0, undefined],
      ],
    );
    const { traceEvents } = JSON.parse((await traced(SHOP, '--errors', '--format=chrome')).stderr);
    assert.deepEqual(
      traceEvents.filter(({ ph }) => ph === 'X').map(({ name, tid }) => [name, tid]),
      ['app.price', 'app.checkout', 'app.main'].map((name) => [name, 1]),
    );
    const rows = rowsIn(await treeOf(SHOP, '--errors', '--format', 'summary'));
    assert.deepEqual(Object.keys(rows).sort(), ['app.checkout', 'app.main', 'app.price']);
    assert.deepEqual([rows['app.price'].calls, rows['app.price'].errors], [1, 1]);
  });

  for (const flags of [['--errors'], ['--grep', 'late']]) {
    it(`${flags[0]} has a caller that finished first, once`, async () => {
      const text = `${WAIT} async function send(ms) { await wait(ms); throw new Error('late'); }
        function notify(user) { for (const ms of [1, 20]) send(ms).catch(Boolean); return 'queued'; } notify('ann');`;
      const [notify, ...sends] = await recordsOf(text, ...flags);
      assert.deepEqual([notify.args, notify.result], [['ann'], 'queued']);
      assert.deepEqual(
        sends.map(({ method, parentId, depth }) => [method, parentId, depth]),
        Array(2).fill(['send', notify.id, 1]),
      );
      assert.match(
        await treeOf(text, ...flags),
        /^app\.notify\('ann'\) → 'queued'\n.* continued\n/,
      );
    });
  }

  it('--grep goes by the line without its duration, in each format', async () => {
    const methods = async (...flags) =>
      (await recordsOf(SHOP, ...flags)).map(({ method }) => method).join();
    assert.equal(
      await methods('--grep', String.raw`^app\.tax\(10\) → 2$`),
      'tax,price,checkout,main',
    );
    assert.equal(await methods('--grep', '✗ Error: sold'), 'price,checkout,main');
    assert.equal(await methods('--grep', 'app.js:3$', '--locations'), 'checkout,checkout,main');
    assert.equal(await methods('--grep', 'checkout', '--errors'), 'checkout,main');
    const { stderr } = await traced(SHOP, '--grep', '→ 12$', '--format', 'chrome');
    assert.deepEqual(stderr.match(/app\.(?!js)\w+/g), ['app.price', 'app.checkout', 'app.main']);
  });

  it('--grep sees no secret, and no flag shows one that an enclosing call names', async () => {
    const text = `function same(a) { throw 1; } function signIn(password) { same(password); } function main(given) { signIn(given); } try { main('hunter22'); } catch {}`;
    assert.match(await treeOf(text, '--grep', 'same.*hunter'), /^after-do: no call has a line/);
    for (const flags of [['--errors'], ['--grep', 'same'], ['--errors', '--format', 'json']]) {
      const output = await treeOf(text, ...flags);
      assert.match(output, /app\.main/);
      assert.doesNotMatch(output, /hunter/);
    }
  });

  it('a call that is not shown has no value read', async () => {
    // A text is searched with regular expressions, whose use a spy can count.
    const text = `const { exec } = RegExp.prototype; const reads = [];
      RegExp.prototype.exec = Function('exec', 'count', 'return function (text) { count(text); return exec.call(this, text); }')(exec, Array.prototype.push.bind(reads));
      const pass = (value) => value; pass('a=needle'); console.log(reads.some((text) => text.includes('needle')));`;
    for (const flag of ['--format=json', '--errors', '--slower-than=5000', '--format=summary'])
      assert.equal((await traced(text, flag)).stdout, `${flag === '--format=json'}\n`, flag);
  });

  it('a flag that leaves nothing is named', async () => {
    for (const [name, ...flags] of [
      ['--under', '--under', 'nothing', '--errors'],
      ['--only', '--under', 'browse', '--only', 'price'],
      ['--errors', '--under', 'browse', '--errors', '--grep', 'tax'],
      ['--slower-than', '--errors', '--slower-than', '5000'],
      ['--grep', '--errors', '--grep', 'tea'],
      ['--grep', '--grep', 'nothing', '--format', 'summary'],
      ['--request', '--request', '/'],
    ]) {
      const output = await treeOf(SHOP, ...flags);
      assert.match(output, /^after-do: .*\n$/);
      assert.deepEqual(output.match(/--[\w-]+/g), [name]);
    }
  });

  it('a wrong pattern gets one line that names its flag, and nothing runs', async () => {
    for (const flag of ['--under', '--request', '--grep']) {
      const { stdout, stderr, code } = await traced('console.log(1)', flag, 'a(\n');
      assert.deepEqual([stdout, code], ['', 2]);
      assert.match(stderr, new RegExp(`^after-do: ${flag} needs a regular expression.*\n$`));
    }
  });

  it('--format summary has the most own time first, and charges nobody for standing at a yield', async () => {
    const text = `${SPIN} function* inner() { spin(20); yield 1; yield 2; } function* outer() { yield* inner(); }
      function main() { for (const _ of outer()) spin(100); } main();`;
    const { stderr } = await traced(text, '--format', 'summary', '--only', 'inner|outer|main');
    const rows = rowsIn(stderr);
    assert.match(stderr, /^function +calls/);
    assert.deepEqual(Object.keys(rows), ['app.main', 'app.inner', 'app.outer']);
    const owns = Object.values(rows).reduce((sum, { own }) => sum + own, 0);
    assert.ok(rows['app.main'].own > 190 && Math.abs(owns - rows['app.main'].total) < 1);
  });

  it('--format summary charges CPU time to the code that takes it, and not to calls that wait meanwhile', async () => {
    const text = `${WAIT} const log = async () => wait(1), load = async () => { await null; };
      function crunch() { log(); for (const end = Date.now() + 30; Date.now() < end;); }
      async function item() { await load(); await null; crunch(); }
      async function own() { log(); await null; for (const end = Date.now() + 600; Date.now() < end;); }
      Promise.all(Array.from({ length: 10 }, item)); own();`;
    const { stderr } = await traced(text, '--format', 'summary');
    const rows = rowsIn(stderr);
    assert.deepEqual(Object.keys(rows).slice(0, 2), ['app.own', 'app.crunch'], stderr);
    assert.ok(rows['app.crunch'].own > 280 && rows['app.item'].total > 1000, stderr);
  });

  it('--format summary charges a caller for its work between a call and the await for it', async () => {
    const text = `const load = async () => { await null; };
      (async function main() { for (let n = 0; n < 100; n++) { const loading = load(); for (const end = Date.now() + 3; Date.now() < end;); await loading; } })();`;
    const { stderr } = await traced(text, '--format', 'summary');
    assert.equal(Object.keys(rowsIn(stderr))[0], 'app.main', stderr);
  });

  it('--format summary charges nobody for the rewriting of a file', async () => {
    const project = new Project({
      'app.js': `function load() { require('./large.js'); } load();`,
      'large.js': Array.from({ length: 5000 }, (_, n) => `(() => { const a = () => ${n}; });`).join(
        '\n',
      ),
    });
    const { stderr } = await project.trace(['--format', 'summary', '--no-cache'], APP);
    const tracingMs = Number(/took about (\d+) ms/.exec(stderr)[1]);
    assert.ok(rowsIn(stderr)['app.load'].own < tracingMs, stderr);
  });

  it('--format summary stops after 30 rows on a terminal, and only there', async () => {
    const text = Array.from({ length: 35 }, (_, n) => `function f${n}() {} f${n}();`).join('');
    const line = 'node "$COMMAND" trace --format summary -- node app.js';
    const { stdout } = await new Project({ 'app.js': text }).run(
      ['script', '--quiet', '--command', line, '/dev/null'],
      { env: { COMMAND }, stdio: ['ignore', 'pipe', 'pipe'] },
    );
    assert.equal(stdout.match(/^app\.f/gm).length, 30);
    assert.match(stdout, /30 of 35 functions/);
    assert.equal((await treeOf(text, '--format', 'summary')).match(/^app\.f/gm).length, 35);
  });

  for (const [calls, signal] of [
    [3, 'SIGINT'],
    [300_000, 'SIGINT'],
    [300_000, 'SIGKILL'],
  ]) {
    it(`${signal} in an endless loop still gives the table and what hangs, after ${calls} calls`, async () => {
      const project = new Project({
        'app.js': `const step = (n) => n, hang = () => new Promise(() => {}); function start() { hang(); } function* each() { yield; }
          function spin() { require('node:fs').writeSync(1, '' + process.pid); for (;;); }
          function main() { start(); each().next(); for (let n = 0; n < ${calls}; n++) step(n); spin(); } main();`,
      });
      async function interrupted(...flags) {
        const child = project.startTrace(flags, APP);
        const [pid] = await once(child.stdout, 'data');
        await sleep(500);
        process.kill(Number(pid), signal);
        return (await child.ended).stderr;
      }
      const rows = rowsIn(await interrupted('--format', 'summary'));
      assert.equal(rows['app.step'].calls, calls);
      assert.ok(rows['app.spin'].own > 400 && rows['app.main'].total >= rows['app.spin'].total);
      assert.equal(
        withoutTimes(await interrupted('--errors')),
        `app.main(…)
│ app.start(…)
│ │ app.hang(…) … unfinished at exit
│ app.spin(…) … unfinished at exit
└ … unfinished at exit
after-do: --errors found no call that failed.
`,
      );
    });
  }

  it('the table has the calls of workers and children, and of more dropped generators than the board holds', async () => {
    const text = `const { Worker, isMainThread } = require('node:worker_threads'); const step = () => {}; function* each() { yield; }
      if (isMainThread && !process.send) { for (let n = 0; n < 70000; n++) each().next(); new Worker(__filename); require('node:child_process').fork(__filename); }
      for (let n = 0; n < 5000; n++) step();`;
    const { stderr } = await traced(text, '--format', 'summary');
    assert.equal(rowsIn(stderr)['app.step'].calls, 15_000);
    assert.match(stderr, /after-do: more than 65536 calls were running at once/);
  });
});
