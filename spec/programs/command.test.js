const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { AS_JSON, COMMAND, NODES, Project, withoutTimes } = require('./support');

const SHOP = {
  'app.mjs': `import { place } from './src/orders.mjs'; console.log(await place('tea', 'hunter2', { iban: 'DE89' }));`,
  'src/orders.mjs': `import { setTimeout as sleep } from 'node:timers/promises'; import { parse } from 'yaml'; import { Stock } from './stock.mjs';
    export async function place(item, password, account) { await wait(); try { new Stock().take(item); } catch {} return parse('1'); }
    const wait = () => sleep(60);`,
  'src/stock.mjs': `export class Stock { take(item) { throw new RangeError('no ' + item); } }`,
};

const TREE = `orders.place('tea', [redacted], { iban: 'DE89' })
│ orders.wait() → undefined
│ Stock#take('tea') ✗ RangeError: no tea
└ → 1
`;

const HANGING = {
  'app.js': `const quick = () => 1;
    function spin(token, n) { require('node:fs').writeSync(1, 'ready'); for (;;); }
    function main() { quick(); spin('secret', 7); } main();`,
};

const APP = ['node', 'app.mjs'];
const callsIn = (project) =>
  JSON.parse(project.read('trace.json')).traceEvents.filter(({ ph }) => ph === 'X');

for (const version of Object.keys(NODES)) {
  describe(`after-do trace on Node ${version}`, { concurrency: 2 }, () => {
    const projectOf = (files) => new Project(files, version);
    const treeOf = async (...flags) =>
      withoutTimes((await projectOf(SHOP).trace(flags, APP)).stderr);

    it("prints a program's tree, and leaves no files behind", async () => {
      const project = projectOf({ ...SHOP, 'tmp/.keep': '' });
      const { stdout, stderr, code } = await project.trace([], APP, {
        env: { TMPDIR: project.path('tmp') },
      });
      assert.deepEqual([stdout, withoutTimes(stderr), code], ['1\n', TREE, 0]);
      assert.deepEqual(fs.readdirSync(project.path('tmp')), ['.keep']);
    });

    it('follows npm test into the processes of a test runner', async () => {
      const project = projectOf({
        ...SHOP,
        'package.json': '{ "scripts": { "test": "node --test app.test.mjs" } }',
        'app.test.mjs': `import './app.mjs';`,
      });
      const { stdout, stderr, code } = await project.trace(
        ['--include', 'src', '--include', 'semver'],
        ['npm', 'test'],
      );
      assert.equal(code, 0);
      assert.doesNotMatch(stdout, /orders\.place/);
      assert.equal(
        withoutTimes(stderr).replace(/after-do: --include 'semver' matched no .*\n$/, 'SAID'),
        `${TREE}SAID`,
      );
    });

    it('reaches TypeScript through npx tsx', async () => {
      const project = projectOf({ 'app.ts': `const twice = (n: number) => n * 2; twice(2);` });
      const { stderr } = await project.trace([], ['npx', '--no', 'tsx', 'app.ts']);
      assert.equal(withoutTimes(stderr), 'app.twice(2) → 4\n');
    });

    it('writes JSON Lines that hold any value, and the calls of all threads', async () => {
      const project = projectOf({
        'app.js': `const echo = (value, token) => value; const fail = () => { throw new TypeError('no'); };
          const odd = { big: 1n, map: new Map([[1, new Set([NaN])]]), echo, date: new Date(0), text: 'a\\nb' }; odd.odd = odd;
          function main() { echo(odd, 'secret'); try { fail(); } catch {} } main();
          if (require('node:worker_threads').isMainThread) new (require('node:worker_threads').Worker)(__filename);`,
      });
      const started = Date.now();
      await project.trace(AS_JSON, ['node', 'app.js']);
      const records = project.records();
      const [echo, fail, main] = records.filter(({ threadId }) => !threadId);
      const odd = {
        big: '1n',
        map: [[1, ['NaN']]],
        echo: '[function echo]',
        date: '1970-01-01T00:00:00.000Z',
        text: 'a\nb',
        odd: '[circular]',
      };
      const { durationMs, startMs, pid, id, ...rest } = echo;
      assert.deepEqual(rest, {
        label: 'app.echo',
        method: 'echo',
        args: [odd, '[redacted]'],
        result: odd,
        depth: 1,
        parentId: main.id,
        file: 'app.js',
        line: 1,
      });
      assert.ok(
        started < main.startMs &&
          main.startMs < startMs &&
          startMs + durationMs < fail.startMs &&
          pid > 0 &&
          id > 0,
      );
      assert.deepEqual([fail.error.name, fail.error.message], ['TypeError', 'no']);
      assert.equal(new Set(records.map(({ id }) => id)).size, 6);
    });

    it('says which lines come from another process, also when its stderr is taken', async () => {
      const project = projectOf({
        'app.js': `const run = () => require('node:child_process').spawnSync('node', ['../child.js'], { cwd: 'sub' }).stderr.length; run();`,
        'child.js': `const work = () => 1; work();`,
        'sub/.keep': '',
      });
      const lines = withoutTimes((await project.trace([], ['node', 'app.js'])).stderr)
        .trim()
        .split('\n');
      assert.deepEqual(lines.map((line) => line.replace(/pid \d+/, 'pid')).sort(), [
        'app.run() → 0',
        'child.work() → 1  [pid]',
      ]);
    });

    it('shows what was running at a crash', async () => {
      const project = projectOf({
        'app.js': `const hang = (n) => new Promise(() => {}); hang(1); setTimeout(() => { throw new Error('boom'); });`,
      });
      const { stderr, code } = await project.trace([], ['node', 'app.js']);
      assert.equal(code, 1);
      assert.match(withoutTimes(stderr), /Error: boom[^]*\napp\.hang\(1\) … unfinished at exit\n$/);
    });

    if (version !== Object.keys(NODES)[0]) return;

    it('takes its flags', async () => {
      const lines = TREE.split(/(?<=\n)/);
      assert.equal(await treeOf('--exclude', '**/stock.*'), lines.toSpliced(2, 1).join(''));
      assert.equal(await treeOf('--slower-than', '50'), lines.toSpliced(2, 1).join(''));
      assert.equal(await treeOf('--only', '#take$'), lines[2].slice(2));
      assert.equal(
        await treeOf('--max-depth=0', '--redact', 'iban'),
        "orders.place('tea', [redacted], { iban: [redacted] }) → 1\n",
      );
      assert.equal(await treeOf('--no-values', '--only', 'place'), 'orders.place(…) → …\n');
      assert.equal(
        await treeOf('--include', 'yaml', '--max-depth', '0'),
        "public-api.parse('1') → 1\n",
      );
    });

    it('counts fast calls in the summary too', async () => {
      const stderr = await treeOf('--slower-than', '10000', '--summary');
      assert.match(
        stderr,
        /^\nfunction .*\norders\.place +1 +0.*\norders\.wait +1 +0.*\nStock#take +1 +1.*\n(?:Tracing itself.*\n)?$/,
      );
    });

    it('cuts a large value short in JSON', async () => {
      const project = projectOf({
        'app.js': `const take = () => {}; take(Array(1000).fill(1), 'a'.repeat(50000));`,
      });
      await project.trace(AS_JSON, ['node', 'app.js']);
      const [list, text] = project.records()[0].args;
      assert.deepEqual(list, [...Array(200).fill(1), '[…]']);
      assert.match(text, /^a{9000,10000}[^a]/);
    });

    it('leaves a valid file after a crash, with what was running', async () => {
      const project = projectOf({
        'app.js': `const hang = () => new Promise(() => {}); const fail = () => { throw new Error('boom'); }; hang(); fail();`,
      });
      const { code } = await project.trace(
        ['--format', 'chrome', '--out', 'trace.json'],
        ['node', 'app.js'],
      );
      assert.equal(code, 1);
      assert.deepEqual(
        callsIn(project).map(({ name, args }) => [name, args]),
        [
          ['app.fail', { failed: true }],
          ['app.hang', { unfinished: true }],
        ],
      );
      await project.trace(AS_JSON, ['node', 'app.js']);
      assert.deepEqual(
        project.records().map(({ label, unfinished }) => [label, unfinished]),
        [
          ['app.fail', undefined],
          ['app.hang', true],
        ],
      );
    });

    it('writes the tree to a file, and a summary to stderr', async () => {
      const project = projectOf(SHOP);
      const { stderr } = await project.trace(['--out', 'tree.txt', '--summary'], APP);
      assert.equal(withoutTimes(project.read('tree.txt')), TREE);
      const [heading, ...rows] = stderr
        .replace(/^Tracing itself.*/m, '') // A busy machine gets that line.
        .trim()
        .split('\n')
        .map((line) => line.split(/ {2,}/));
      assert.deepEqual(heading, ['function', 'calls', 'errors', 'total ms', 'own ms']);
      assert.deepEqual(
        rows.map((row) => row.slice(0, 3).join()),
        ['orders.place,1,0', 'orders.wait,1,0', 'Stock#take,1,1'],
      );
      const [place, wait, take] = rows.map((row) => row.slice(3).map(Number));
      assert.ok(wait[0] > 50 && wait[1] === wait[0]);
      assert.ok(place[1] > 0 && place[1] <= place[0] - wait[0] - take[0] + 0.02);
    });

    it("keeps the tree in order with the program's own lines", async () => {
      const project = projectOf({
        'app.js': `const one = () => 1; one(); console.error('between'); one();`,
      });
      const { stderr } = await project.trace([], ['node', 'app.js']);
      assert.equal(withoutTimes(stderr), 'app.one() → 1\nbetween\napp.one() → 1\n');
    });

    it('says why it has nothing to show', async () => {
      assert.match(await treeOf('--only', 'nothing'), /^after-do: no function whose label matches/);
      assert.match(
        await treeOf('--include', 'lib/**'),
        /^after-do: --include 'lib\/\*\*' matched no file/,
      );
      assert.match(
        (await projectOf({}).trace([], ['true'])).stderr,
        /^after-do: Node loaded no file/,
      );
    });

    it("leaves stdin, flags, NODE_OPTIONS and the exit code the program's own", async () => {
      const project = projectOf({
        'app.js': `const read = () => require('node:fs').readFileSync(0, 'utf8');
          console.log(read(), process.argv.slice(2), globalThis.preloaded); process.exitCode = 7;`,
        'first.js': 'globalThis.preloaded = true;',
      });
      const command = [
        'node',
        COMMAND,
        'trace',
        '--out',
        'tree.txt',
        'node',
        'app.js',
        '--help',
        '--',
        'a b',
      ];
      const child = project.start(command, { env: { NODE_OPTIONS: '--require ./first.js' } });
      child.stdin.end('typed');
      const { stdout, code } = await child.ended;
      assert.deepEqual([stdout, code], ["typed [ '--help', '--', 'a b' ] true\n", 7]);
    });

    for (const [whom, sign] of [
      ['the whole group, as Ctrl-C is', -1],
      ['the command alone', 1],
    ]) {
      it(`gives the program each signal once when it is sent to ${whom}`, async () => {
        const project = projectOf({
          'app.js': `let count = 0; process.on('SIGINT', () => setTimeout(() => console.log(count), 300, ++count));
            process.on('SIGTERM', () => process.exit(count)); setInterval(() => {}, 1000); console.log('ready');`,
        });
        const child = project.startTrace([], ['node', 'app.js'], { detached: true });
        for (const signal of ['SIGINT', 'SIGINT', 'SIGTERM']) {
          await once(child.stdout, 'data');
          process.kill(sign * child.pid, signal);
        }
        const { stdout, code } = await child.ended;
        assert.deepEqual([stdout, code], ['ready\n1\n2\n', 2]);
      });
    }

    it('shows what was running at Ctrl-C in each format, and ends by that signal', async () => {
      const project = projectOf(HANGING);
      async function interrupted(...flags) {
        const child = project.startTrace(flags, ['node', 'app.js'], { detached: true });
        await once(child.stdout, 'data');
        process.kill(-child.pid, 'SIGINT');
        const { signal, stderr } = await child.ended;
        assert.equal(signal, 'SIGINT');
        return withoutTimes(stderr);
      }
      assert.equal(
        await interrupted(),
        'app.main()\n│ app.quick() → 1\napp.main() continued\n│ app.spin([redacted], 7) … unfinished at exit\n└ … unfinished at exit\n',
      );
      await interrupted(...AS_JSON);
      assert.deepEqual(
        project.records().map(({ label, args, unfinished }) => [label, args, unfinished]),
        [
          ['app.quick', [], undefined],
          ['app.spin', ['[redacted]', 7], true],
          ['app.main', [], true],
        ],
      );
      await interrupted('--format', 'chrome', '--out', 'trace.json');
      assert.deepEqual(
        callsIn(project).map(({ name, args }) => [name, args?.unfinished]),
        [
          ['app.quick', undefined],
          ['app.spin', true],
          ['app.main', true],
        ],
      );
    });

    it('ends by the signal that the program ended by', async () => {
      for (const name of ['SIGKILL', 'SIGTERM']) {
        const project = projectOf({
          'app.js': `const die = () => process.kill(process.pid, '${name}') && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); die();`,
        });
        const { signal, stderr } = await project.trace([], ['node', 'app.js']);
        assert.deepEqual(
          [signal, withoutTimes(stderr)],
          [name, 'app.die() … unfinished at exit\n'],
        );
      }
    });

    it('writes calls while the program runs, over several parts of a journal', async () => {
      const project = projectOf({
        'app.js': `const step = (text) => text; for (let n = 0; n < 20000; n++) step('é'.repeat(500));
          const written = () => require('node:fs').readFileSync('calls.jsonl', 'utf8').split('\\n').length;
          const timer = setInterval(() => written() > 20000 && clearInterval(timer), 100);`,
      });
      await project.trace([...AS_JSON, '--only', 'step'], ['node', 'app.js']);
      assert.equal(
        project.records().filter(({ result }) => result === 'é'.repeat(500)).length,
        20000,
      );
    });

    it('lets the program finish when stderr closes', async () => {
      const project = projectOf({
        'app.js': `const step = () => 1; for (let n = 0; n < 20000; n++) step(); console.log('done');`,
      });
      for (const format of ['tree', 'json']) {
        const child = project.startTrace(['--format', format], ['node', 'app.js']);
        child.stderr.once('data', () => child.stderr.destroy());
        const { stdout, code } = await child.ended;
        assert.deepEqual([stdout, code], ['done\n', 0]);
      }
    });

    it('answers a mistake with one line and exit code 2, and runs nothing', async () => {
      const project = projectOf({ 'app.js': `console.log('ran');` });
      const program = ['--', 'node', 'app.js'];
      for (const [args, words] of [
        [[], 'a command is missing'],
        [['trce', ...program], "no command 'trce'"],
        [['trace'], 'the command to run is missing'],
        [['trace', '--summary', '--'], 'the command to run is missing'],
        [['trace', '--inclde', 'x', ...program], "Did you mean '--include'"],
        [['trace', '--include', ...program], '--include needs a value'],
        [['trace', '--summary=yes', ...program], 'takes no value'],
        [['trace', '--format', 'xml', ...program], 'tree, json, chrome'],
        [['trace', '--slower-than', '-1', ...program], "but got '-1'"],
        [['trace', '--max-depth', '1.5', ...program], 'a whole number'],
        [['trace', '--only', '(', ...program], 'regular expression'],
        [['trace', '--out', 'no/such/file', ...program], "can't write"],
        [['trace', '--', 'no-such-command'], "can't run 'no-such-command'"],
        [['trace', '--', 'package.json/x'], "can't run 'package.json/x'"],
      ]) {
        const { stdout, stderr, code } = await project.run(['node', COMMAND, ...args]);
        assert.deepEqual([stdout, code], ['', 2], stderr);
        assert.match(stderr, /^after-do: .*\n$/);
        assert.ok(stderr.includes(words), stderr);
      }
    });

    it('has help with examples', async () => {
      for (const args of [['--help'], ['trace', '-h']]) {
        const { stdout, code } = await projectOf({}).run(['node', COMMAND, ...args]);
        assert.equal(code, 0);
        assert.match(stdout, /--slower-than MS[^]*Examples:\n {2}after-do trace -- node app\.js/);
      }
    });
  });
}
