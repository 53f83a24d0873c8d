// Whatever is around the program reaches it, and what keeps the trace from working gets one clear line.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { AS_JSON, COMMAND, NODES, PACKAGES, Project, withoutTimes } = require('./support');

const IS_NODE_20 = Object.keys(NODES)[0] === '20';
const PERMISSION = IS_NODE_20 ? '--experimental-permission' : '--permission';

const APP = ['node', 'app.js'];
const GO = { 'app.js': `function go() { console.log('ran'); } go();` };
const MANY = `const step = (n) => n; for (let n = 0; n < 30000; n++) step(n);`;
const COUNTING = `let count = 0; process.on('SIGUSR2', () => ++count === 1 && setTimeout(() => { console.log(count); process.exit(); }, 700)); setInterval(Boolean, 1000); console.log('ready');`;

describe("the command's surroundings", { concurrency: 2 }, () => {
  it('descriptors above 2 reach the program', async () => {
    const project = new Project({
      'app.js': `function go() { const fs = require('node:fs'); fs.writeSync(3, fs.readFileSync(7)); } go();`,
      'in.txt': 'seven',
    });
    const { stdout } = await project.run([
      'sh',
      '-c',
      'node "$0" trace -- node app.js 3>&1 7<in.txt',
      COMMAND,
    ]);
    assert.equal(stdout, 'seven');
  });

  for (const serialization of ['json', 'advanced']) {
    it(`a parent's channel reaches it in both directions, as ${serialization}`, async () => {
      const project = new Project({
        'app.js': `process.once('message', (text) => process.send(text + ' back', () => process.disconnect()));`,
      });
      const child = project.startTrace([], APP, {
        stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
        serialization,
      });
      child.send('there and');
      assert.equal((await once(child, 'message'))[0], 'there and back');
      assert.equal((await child.ended).code, 0);
    });
  }

  const ENDINGS = {
    'an exit': 'process.exit();',
    'a crash': `throw new Error('no');`,
    'a kill in an endless loop': `for (const end = Date.now() + 100; Date.now() < end;); process.kill(process.pid, 'SIGKILL');`,
  };
  for (const [title, ending] of Object.entries(ENDINGS)) {
    it(`no call is lost to ${title}`, async () => {
      const project = new Project({ 'app.js': MANY + ending });
      await project.trace(AS_JSON, APP);
      assert.equal(project.records().length, 30_000);
    });
  }

  it('no call is lost to a worker that is terminated', async () => {
    const project = new Project({
      'app.js': `const worker = new (require('node:worker_threads').Worker)('./job.js'); worker.on('message', worker.terminate);`,
      'job.js': `setInterval(Boolean, 1000); setTimeout(() => { ${MANY} setImmediate(Function.call.bind(MessagePort.prototype.postMessage, require('node:worker_threads').parentPort, 1)); });`,
    });
    await project.trace([...AS_JSON, '--only', 'step'], APP);
    assert.equal(project.records().length, 30_000);
  });

  it('a record that is larger than a batch arrives whole', async () => {
    const project = new Project({
      'app.js': `function take() {} take(...Array(60).fill('é'.repeat(9000))); take(1);`,
    });
    await project.trace(AS_JSON, APP);
    assert.deepEqual(
      project.records().map(({ args }) => args.join('').length),
      [540_000, 1],
    );
  });

  const asNobody = process.getuid() === 0 && {
    'a child under another user': [
      {
        'app.js': `require('node:child_process').spawnSync(process.execPath, ['-e', 'console.log("ran")'], { uid: 65534, stdio: 'inherit' });`,
      },
      APP,
      /after-do: the trace of process \d+ is cut short: it runs as another user/,
    ],
  };
  const NOTES = {
    'a journal that may not grow': [
      { 'app.js': `process.on('SIGXFSZ', Boolean); ${MANY} console.log('ran');` },
      ['bash', '-c', 'ulimit -f 900; exec node app.js'],
      /^after-do: the trace of process \d+ is cut short: its files may not grow/,
    ],
    'a program that closes all its descriptors': [
      {
        'app.js': `const fs = require('node:fs'); for (const name of fs.readdirSync('/proc/self/fd')) try { if (fs.fstatSync(+name).isFile()) fs.closeSync(+name); } catch {} ${GO['app.js']}`,
      },
      APP,
      /^after-do: the trace of process \d+ is cut short: it has closed the file/,
    ],
    'a temporary folder that is removed': [
      {
        'app.js': `require('node:fs').rmSync(JSON.parse(process.env.AFTER_DO_TRACE).folder, { recursive: true }); ${GO['app.js']}`,
      },
      APP,
      /^after-do: the trace is cut short: the temporary folder has been removed/,
    ],
    'a script that replaces NODE_OPTIONS': [
      GO,
      ['sh', '-c', 'NODE_OPTIONS=--no-warnings node app.js'],
      /A script that sets NODE_OPTIONS must keep what is there/,
    ],
    'a Node that is too old': [
      GO,
      [`${PACKAGES}/nodeold18/bin/node`, 'app.js'],
      /^after-do: process \d+ runs untraced: Node 18\.[\d.]+ is too old/,
    ],
    'permissions that deny writing': [
      GO,
      ['node', PERMISSION, '--no-warnings', '--allow-fs-read=*', 'app.js'],
      IS_NODE_20
        ? /^after-do: process \d+ runs untraced: its permissions lack --allow-fs-write=.* --allow-worker\./
        : /^after-do: process \d+ runs untraced: its permissions lack --allow-fs-write=/,
    ],
    'permissions that deny reading this package': [
      GO,
      ['node', PERMISSION, '--no-warnings', '-e', 'console.log("ran")'],
      /^after-do: the program runs untraced: its permissions lack --allow-fs-read=/,
    ],
    ...asNobody,
  };
  for (const [title, [files, command, note]] of Object.entries(NOTES)) {
    it(`${title} is named, and the program runs`, async () => {
      const project = new Project(files);
      for (const folder of ['..', '../../..']) fs.chmodSync(project.path(folder), 0o755);
      const { stdout, stderr, code } = await project.trace(AS_JSON, command);
      assert.deepEqual([stdout, code], ['ran\n', 0], stderr);
      assert.match(stderr, note);
      assert.match(stderr, /^(?:after-do: .*\n)+$/);
      project.records();
    });
  }

  it('a missing temporary folder gets one line, and nothing runs', async () => {
    const { stdout, stderr, code } = await new Project(GO).trace([], APP, {
      env: { TMPDIR: '/no/such/folder' },
    });
    assert.deepEqual([stdout, code], ['', 2]);
    assert.match(
      stderr,
      /^after-do: can't make a temporary folder in \/no\/such\/folder .*TMPDIR.*\n$/,
    );
  });

  it('more processes than descriptors are all traced', async () => {
    const project = new Project({ 'app.js': `function go() {} go(); setTimeout(Boolean, 1500);` });
    const many = 'for n in $(seq 24); do node app.js & done; wait';
    await project.run([
      'bash',
      '-c',
      `ulimit -n 40; node "$0" trace ${AS_JSON.join(' ')} -- sh -c '${many}'`,
      COMMAND,
    ]);
    assert.equal(project.records().length, 24);
  });

  it("the trace is loaded after Yarn's Plug'n'Play, which it may need", async () => {
    const project = new Project({
      ...GO,
      '.pnp.cjs': `console.log('__afterDoProbes' in globalThis);`,
    });
    const { stdout, stderr } = await project.trace(['--only', 'go'], APP, {
      env: { NODE_OPTIONS: '--require ./.pnp.cjs' },
    });
    assert.deepEqual(
      [stdout, withoutTimes(stderr)],
      ['false\nfalse\nran\n', 'app.go() → undefined\n'],
    );
  });

  it('a real-time signal is not exit code 0', async () => {
    const { stderr, code } = await new Project({
      'app.js': `function go() { process.kill(process.pid, 34); } go();`,
    }).trace([], APP);
    assert.equal(code, 162);
    assert.match(stderr, /ended by a signal that Node has no name for/);
  });

  for (const signal of ['SIGALRM', 'SIGVTALRM', 'SIGABRT', 'SIGIO', 'SIGPWR', 'SIGWINCH']) {
    it(`${signal} reaches the program once`, async () => {
      const project = new Project({ 'app.js': COUNTING.replace('SIGUSR2', signal) });
      const child = project.startTrace([], APP);
      await once(child.stdout, 'data');
      child.kill(signal);
      assert.equal((await child.ended).stdout, 'ready\n1\n');
    });
  }

  it('--out leaves its file alone until the program has started', async () => {
    const project = new Project({
      ...GO,
      'last.txt': 'an earlier trace, which is longer than the next one',
    });
    for (const out of ['last.txt', 'new.txt'])
      assert.equal((await project.trace(['--out', out], ['nodee', 'app.js'])).code, 2);
    assert.match(project.read('last.txt'), /^an earlier/);
    assert.equal(fs.existsSync(project.path('new.txt')), false);
    await project.trace(['--out', 'last.txt'], APP);
    assert.equal(withoutTimes(project.read('last.txt')), 'app.go() → undefined\n');
  });

  it('--out adds to a file that is our stdout too', async () => {
    const project = new Project({ ...GO, log: 'earlier\n' });
    const stdio = ['ignore', fs.openSync(project.path('log'), 'a'), 'pipe'];
    await project.trace(['--out', '/dev/stdout'], APP, { stdio });
    fs.closeSync(stdio[1]);
    assert.equal(withoutTimes(project.read('log')), 'earlier\nran\napp.go() → undefined\n');
  });

  it('--out /dev/stdout works where that is a socket', async () => {
    const { stdout } = await new Project(GO).trace(['--out', '/dev/stdout'], APP);
    assert.equal(withoutTimes(stdout), 'ran\napp.go() → undefined\n');
  });

  it("a --permission among the program's own arguments is no flag of Node's", async () => {
    const { stderr } = await new Project(GO).trace([], [...APP, '--permission', 'admin']);
    assert.equal(withoutTimes(stderr), 'app.go() → undefined\n');
  });

  it('--out never overwrites the program, or a file that it is given', async () => {
    const files = {
      ...GO,
      'lib.ts': '1',
      '.env': 'A=1',
      'input.csv': 'a',
      tool: '#!/bin/sh',
      'package.json': '{}',
    };
    const project = new Project({ ...files, 'link.txt': { link: 'app.js' } });
    for (const out of [...Object.keys(files), 'link.txt']) {
      const command = ['node', 'app', '--from=./input.csv'];
      const { stdout, stderr, code } = await project.trace(['--out', out], command);
      assert.deepEqual([stdout, code], ['', 2]);
      assert.match(stderr, /^after-do: --out won't overwrite .*\n$/);
    }
    assert.deepEqual(
      Object.keys(files).map((name) => project.read(name)),
      Object.values(files),
    );
  });

  it('a signal arrives once under nodemon', async () => {
    const project = new Project({ 'app.js': COUNTING });
    const child = project.start(
      ['nodemon', '--quiet', '--exec', 'node "$COMMAND" trace --out tree.txt -- node app.js'],
      { env: { COMMAND }, detached: true },
    );
    try {
      await once(child.stdout, 'data');
      child.stdin.write('rs\n');
      let output = '';
      while (!/\d/.test(output)) output += (await once(child.stdout, 'data'))[0];
      assert.equal(/\d+/.exec(output)[0], '1');
    } finally {
      process.kill(-child.pid, 'SIGKILL');
    }
  });

  for (const sign of [-1, 1]) {
    it(`a signal to the ${sign < 0 ? 'group' : 'command'} arrives once where there is no cat`, async () => {
      const project = new Project({ 'app.js': COUNTING });
      const child = project.startTrace([], APP, { env: { PATH: project.bin }, detached: true });
      await once(child.stdout, 'data');
      await sleep(200);
      process.kill(sign * child.pid, 'SIGUSR2');
      assert.equal((await child.ended).stdout, 'ready\n1\n');
    });
  }
});
