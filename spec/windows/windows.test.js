// One file, since setting Wine up takes longer than the checks.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { before, describe, it } = require('node:test');
const { COMMAND, install, IS_NATIVE, onWindows, Project, VERSIONS } = require('./support');

const GREETING = `const inner = (name) => name; const outer = (name) => inner(name); outer('Zoë');`;
const TREE = "app.outer('Zoë')\n│ app.inner('Zoë') → 'Zoë'\n└ → 'Zoë'\n";

const SERVER = `const http = require('node:http');
  function greet(url) { return 'Zoë' + url; }
  const server = http.createServer((request, response) => response.end(greet(request.url)));
  server.listen(0, '127.0.0.1', async () => {
    for (const path of ['/a', '/b']) {
      const options = { host: '127.0.0.1', port: server.address().port, path, agent: false };
      await new Promise((resolve) => http.get(options, (reply) => reply.resume().on('end', resolve)));
    }
    server.close();
  });`;

const TRACED_BY_CODE = `const { trace } = require('after-do/trace');
  class Shop { outer(name) { return this.inner(name); } inner(name) { return name; } }
  trace(Shop); new Shop().outer('Zoë');`;

/** A program that runs `body`. There, `traced(...command)` gives Node's arguments, and TEMP is the folder `temp`. */
const parent = (body) => `const { fork, spawn, spawnSync } = require('node:child_process');
  const fs = require('node:fs'); fs.mkdirSync((process.env.TEMP = require('node:path').resolve('temp')));
  const traced = (...command) => ['${COMMAND}', 'trace', '--', ...command]; ${body}`;

before(install);

for (const version of VERSIONS) {
  const project = (files) => new Project(files, version);

  describe(`the library on Node ${version} for Windows`, () => {
    it('hooks a method, and names the place of a callback that fails', async () => {
      const app = project({
        'app.mjs': `import { hook } from 'after-do';
          const dog = { bark: () => 'woof' };
          hook(dog, 'bark', { after() { throw new Error('no'); } });
          try { dog.bark(); } catch ({ location }) { console.log(process.platform, location.file, location.line); }`,
      });
      const { output } = await app.run(['app.mjs']);
      assert.equal(output, `win32 ${onWindows(app.path('app.mjs'))} 3\n`);
    });

    it('hooks modules of both kinds, by patterns with either slash', async () => {
      const { output } = await project({
        'src/a.cjs': `function one() {} one();`,
        'lib/b.mjs': `export function two() {} two();`,
        'app.js': `const { hook } = require('after-do'); const { modules } = require('after-do/modules');
          require('node:vm').runInThisContext('1', { filename: 'file:///virtual/early.js' });
          hook(modules('SRC\\\\*.cjs', 'lib/**'), /./, { before: ({ method }) => console.log(method) });
          require('./src/a.cjs'); import('./lib/b.mjs');`,
      }).run(['app.js']);
      assert.equal(output, 'one\ntwo\n');
    });
  });

  describe(
    `a console, on Node ${version}`,
    { skip: IS_NATIVE && 'only Wine lets us read one' },
    () => {
      const inConsole = (source, ...flags) =>
        project({ 'app.js': source }).inConsole([
          COMMAND,
          'trace',
          ...flags,
          '--',
          'node',
          'app.js',
        ]);

      it("shows the tree, in order with the program's own lines", async () => {
        const text = await inConsole(`console.log('é'); ${GREETING} console.log('ü');`);
        assert.equal(text, `é\n${TREE}ü\n`);
      });

      it("shows a worker's lines, what was unfinished, and a note", async () => {
        const text = await inConsole(
          `const { isMainThread, Worker } = require('node:worker_threads');
        async function wait(name) { await new Promise(() => {}); }
        if (isMainThread) { wait('Noël'); new Worker(__filename); } else { ${GREETING} }`,
          ...['--include', '*.js', '--include', 'bücher/**'],
        );
        assert.match(text, /^│ .*inner\('Zoë'\) → 'Zoë' .*worker/m);
        assert.match(text, /^app\.wait\('Noël'\) … unfinished/m);
        assert.match(text, /^after-do: --include 'bücher/m);
      });

      it("shows a request's tree", async () => {
        assert.match(
          await inConsole(SERVER, '--request', 'GET /b'),
          /│ app\.greet\('\/b'\) → 'Zoë\/b'/,
        );
      });

      it('shows the tree of trace()', async () => {
        const text = await project({ 'app.js': TRACED_BY_CODE }).inConsole(['app.js']);
        assert.equal(text, TREE.replaceAll('app.', 'Shop#'));
      });
    },
  );

  describe(`the command on Node ${version} for Windows`, () => {
    it('traces through a batch file, ends as the program did, and leaves nothing behind', async () => {
      const { output } = await project({
        'app.js': `console.log(process.argv[2], require('node:fs').readdirSync('temp').length); ${GREETING} process.exit(3);`,
        'go.cmd': '@node app.js %*\r\n',
        'parent.js':
          parent(`const { status } = spawnSync('node', traced('go', 'a b'), { stdio: 'inherit' });
          console.log(status, fs.readdirSync('temp'));`),
      }).run(['parent.js']);
      assert.equal(output, `a b 1\n${TREE}3 []\n`);
    });

    it("keeps its order on a pipe, and keeps out of a child's pipe", async () => {
      const { output } = await project({
        'app.js': `${GREETING} console.error('then', JSON.stringify(require('node:child_process').spawnSync('node', ['child.js'], { encoding: 'utf8' }).stderr));`,
        'child.js': `function work() {} work();`,
        'parent.js': parent(
          `process.stdout.write(spawnSync('node', traced('node', 'app.js')).stderr);`,
        ),
      }).run(['parent.js']);
      assert.ok(output.startsWith(TREE), output);
      assert.match(output, /^then ""$/m);
      assert.match(output, /^child\.work\(\) → undefined/m);
    });

    it('answers --request', async () => {
      const { output } = await project({ 'app.js': SERVER }).trace(['--request', 'GET /b']);
      assert.match(output, /^request\(GET \/b\)\n[^]*│ app\.greet\('\/b'\) → 'Zoë\/b'/);
      assert.doesNotMatch(output, /\/a/);
    });

    it('answers --errors, with locations', async () => {
      const { output } = await project({
        'src/app.mjs': `function fine() {}\nfunction broken() { throw new Error('no'); } fine(); try { broken(); } catch {}`,
      }).trace(['--errors', '--locations'], ['node', 'src\\app.mjs']);
      assert.match(output, /^app\.broken\(\) ✗ Error: no +src[\\/]app\.mjs:2\n$/);
    });

    it('counts each of many calls for --format summary, in the file of --out', async () => {
      const app = project({
        'app.js': `function work() {} for (let n = 0; n < 30000; n++) work();`,
      });
      const ended = await app.trace(['--format', 'summary', '--out', 'sümmary.txt']);
      assert.deepEqual(ended, { code: 0, output: '' });
      assert.match(app.read('sümmary.txt'), /^app\.work +30,?000 +0 /m);
    });

    it('says in one line that it cannot run a command, and leaves the file of --out', async () => {
      const app = project({ 'app.js': GREETING, 'old.txt': 'kept' });
      assert.deepEqual(await app.trace(['--out', 'old.txt'], ['nosuch']), {
        code: 2,
        output: "after-do: can't run 'nosuch': there is no such command.\n",
      });
      assert.equal(app.read('old.txt'), 'kept');
      const { code, output } = await app.trace(['--out', 'new.txt'], ['app.js']);
      assert.match(output, /^after-do: can't run 'app.js': .* use: node app\.js\n$/);
      assert.deepEqual([code, fs.existsSync(app.path('new.txt'))], [2, false]);
    });

    it('points out a pattern that cmd.exe has left in its quotes', async () => {
      const { output } = await project({
        'app.js': GREETING,
        'go.cmd': `@node ${COMMAND} trace --exclude '**/*.test.*' --only "outer|inner" -- node app.js\r\n`,
        'parent.js': parent(`spawnSync('go', { shell: true, stdio: 'inherit' });`),
      }).run(['parent.js']);
      assert.match(output, /^after-do: --exclude got .* quotes .* --exclude "\*\*\/\*\.test\.\*"/);
      assert.equal(output.replace(/.*\n/, ''), TREE);
    });

    it('names TEMP when it has no temporary folder', async () => {
      const { output } = await project({
        'parent.js': parent(
          `fs.rmdirSync('temp'); spawnSync('node', traced('node', '-v'), { stdio: 'inherit' });`,
        ),
      }).run(['parent.js']);
      assert.match(output, /^after-do: .* Set TEMP to one/);
    });

    it('says why a trace is cut short, once the program has ended', async () => {
      const { output } = await project({
        'app.js': `const fs = require('node:fs'); function work() {} work();
          for (let descriptor = 3; descriptor < 9; descriptor++) try { fs.closeSync(descriptor); } catch {}
          work(); console.log('done');`,
      }).trace(['--format', 'json', '--out', 'calls.jsonl']);
      assert.match(output, /^done\nafter-do: the trace of process \d+ is cut short: it has closed/);
    });

    it('ends while a child runs on in the background, whose files go with it', async () => {
      const app = project({
        'app.js': `require('node:child_process').spawn('node', ['child.js'], { detached: true, stdio: ['ignore', 'pipe', 'ignore'] })
          .stdout.once('data', (pid) => { require('node:fs').writeFileSync('pid', pid); process.exit(0); });`,
        'child.js': `function work() {} work(); process.stdout.write(String(process.pid)); setInterval(work, 10); setTimeout(process.exit, 60000);`,
        'parent.js':
          parent(`const { status } = spawnSync('node', traced('node', 'app.js'), { stdio: 'ignore' });
          console.log(status, process.kill(Number(fs.readFileSync('pid'))));
          (function wait() { if (fs.readdirSync('temp').length > 0) setTimeout(wait, 20); })();`),
      });
      assert.deepEqual(await app.run(['parent.js']), { code: 0, output: '0 true\n' });
    });

    for (const [serialization, echo] of [
      ['json', '{}'],
      ['advanced', 'Set(1) { 1 }'],
    ]) {
      it(`relays a parent's messages in both directions, as ${serialization}`, async () => {
        const { output } = await project({
          'app.js': `process.once('message', (message) => {
            for (let n = 0; n < 200; n++) process.send('x'.repeat(10000));
            process.send(message, () => process.exit(4));
          });`,
          'parent.js': parent(`const [file, ...args] = traced('node', 'app.js'); const got = [];
            const child = fork(file, args, { serialization: '${serialization}', stdio: 'ignore' });
            child.on('message', (message) => got.push(message)).send(new Set([1]));
            process.on('exit', () => console.log(child.exitCode, got.length, got.at(-1)));`),
        }).run(['parent.js']);
        assert.equal(output, `4 201 ${echo}\n`);
      });
    }

    it("passes on a parent's disconnecting, and a further pipe", async () => {
      const { output } = await project({
        'app.js': `process.on('disconnect', () => require('node:fs').writeSync(4, 'left')).send('up');`,
        'parent.js': parent(`const stdio = ['ignore', 'ignore', 'ignore', 'ipc', 'pipe'];
          const child = spawn('node', traced('node', 'app.js'), { stdio });
          child.on('message', () => child.disconnect()).stdio[4].on('data', (text) => console.log(String(text)));`),
      }).run(['parent.js']);
      assert.equal(output, 'left\n');
    });

    it('traces and hooks files on a share', { skip: IS_NATIVE && 'it has no share' }, async () => {
      const app = project({
        'a.cjs': `function one() {} one(); import('./b.mjs');`,
        'b.mjs': `function two() { console.log(/:\\d+:\\d+/.exec(new Error().stack)[0]); } two();`,
        'hooks.js': `const { hook } = require('after-do'); const { modules } = require('after-do/modules');
          hook(modules(__dirname + '/*.?js'), /./, { before: ({ label }) => console.log(label) }); require('./a.cjs');`,
      });
      const folder = app.share();
      const { output: place } = await app.run([`${folder}\\a.cjs`]);
      const traced = await app.trace(
        ['--include', `${folder}\\*.?js`],
        ['node', `${folder}\\a.cjs`],
      );
      assert.equal(traced.output, `a.one() → undefined\n${place}b.two() → undefined\n`);
      assert.equal((await app.run([`${folder}\\hooks.js`])).output, `a.one\nb.two\n${place}`);
    });

    it('lets a script have a URL without a drive, on a share, or that is no path', async () => {
      const names = [
        '///virtual/a.js',
        '//nas/share/a.js',
        '////nas/share/a.js',
        '///C:/a%2Fb.js',
        '///C:/%.js',
      ];
      const { code, output } = await project({
        'app.js': `function evaluate(filename) { return require('node:vm').runInThisContext('new Error().stack', { filename }).includes(filename); }
          for (const name of ${JSON.stringify(names)}) evaluate('file:' + name);`,
      }).trace([]);
      assert.equal(output, names.map((name) => `app.evaluate('file:${name}') → true\n`).join(''));
      assert.equal(code, 0);
    });
  });
}
