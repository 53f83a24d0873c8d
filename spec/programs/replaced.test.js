// Our code in a traced process relies on nothing that the program can replace.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { AS_JSON, OUTER_NODES, Project } = require('./support');

/** A file with most kinds of function, and values of most kinds. Each copy of it is loaded once. */
const WORK = `function Box(n) { this.n = n; } const wrap = (fn) => (...args) => fn(...args);
  exports.made = wrap((box) => box.n); function* each(list) { yield* list; }
  async function load(token, given) { await 0; return given; }
  exports.work = function work(n, given) { load('hunter22', given); for (const _ of each([1])); return exports.made(new Box(n)); };`;

/** Replaces each of `places` in turn, while a file loads and is called. */
const stubbingEach = (places) => `
  const { defineProperty, getOwnPropertyDescriptor } = Object, { ownKeys } = Reflect, { writeFileSync } = require('node:fs');
  const Stub = Proxy, given = [new Map([[1, /a/]]), new Date(0), new Error('no'), Buffer.from('a'), 2n, 'a=b'];
  const own = (holder, keeps = () => true) => ownKeys(holder).filter((key) => typeof key === 'string' && keeps(key)).map((key) => [holder, key]);
  const functions = (holder) => own(holder, (key) => typeof getOwnPropertyDescriptor(holder, key).value === 'function');
  const places = (${places}).filter(([holder, key]) => getOwnPropertyDescriptor(holder, key).configurable && !key.startsWith('__afterDo'));
  const text = ${JSON.stringify(WORK)}, Module = require('node:module'), log = console.log, folder = __dirname;
  (async () => {
    for (let n = 0; n < places.length; n++) {
      const [holder, key] = places[n], before = getOwnPropertyDescriptor(holder, key), file = folder + '/work' + n + '.cjs';
      writeFileSync(file, text);
      const loading = new Module(file);
      defineProperty(holder, key, { value: new Stub(function () {}, new Stub({}, { get() { throw key; } })), configurable: true });
      try {
        loading._compile(text, file);
        loading.exports.work(n, given);
        await 0; await 0; await 0;
      } catch (error) {
        defineProperty(holder, key, before);
        log('failed', key, error);
      }
      defineProperty(holder, key, before);
    }
    log(places.length);
  })();`;

const PLACES = {
  'each global': 'own(globalThis)',
  'each function of fs': `functions(require('node:fs'))`,
  'each function of the built-in namespaces': `[Array, Atomics, Date, JSON, Math, Number, Object, Reflect, String, Symbol, require('node:util').types].flatMap(functions)`,
};

for (const version of OUTER_NODES) {
  describe(`on Node ${version}, the trace is whole`, { concurrency: 2 }, () => {
    async function compare(files, flags = AS_JSON) {
      const project = new Project(files, version);
      const plain = await project.run(['node', '--no-warnings', 'app.cjs']);
      const traced = await project.trace(flags, ['node', '--no-warnings', 'app.cjs']);
      assert.deepEqual(traced, { ...plain, code: 0 });
      return { project, stdout: plain.stdout };
    }

    for (const [title, places] of Object.entries(PLACES)) {
      it(`while the program stubs ${title} in turn`, async () => {
        const files = { 'app.cjs': stubbingEach(places) };
        const flags = ['--include', 'work*.cjs', '--no-cache'];
        const { project, stdout } = await compare(files, [...AS_JSON, ...flags]);
        const count = Number(/\d+\n$/.exec(stdout));
        const worked = count - (stdout.match(/^failed/gm)?.length ?? 0);
        assert.ok(worked > 50 && worked > count - 5, stdout);
        const records = project.records();
        for (const method of ['work', 'made', 'Box', 'each', 'load'])
          assert.equal(records.filter((one) => one.method === method).length, worked, method);
        await compare(files, ['--out', 'tree.txt', '--include', 'work*.cjs']);
        assert.equal(project.read('calls.jsonl').includes('hunter22'), false);
      });
    }

    const PROGRAMS = {
      'with an heir in place of process': [
        'globalThis.process = Object.create(process, { pid: { value: 42 } });',
        'console.log(process.pid);',
      ],
      'under mock-fs': [`const mock = require('mock-fs'); mock({});`, 'mock.restore();'],
      'under mock-fs that is never restored': [`require('mock-fs')({});`, ''],
      "with stubs in Node's binding for files": [
        `for (const name of ['open', 'writeBuffer']) process.binding('fs')[name] = () => { throw new Error(name); };`,
        '',
      ],
      'with a stub left on process.emit': ['process.emit = () => false;', ''],
      'with a stub on process.emit from the last moment': [
        `process.once('beforeExit', () => { process.emit = () => false; });`,
        '',
      ],
      'with process.emit put back to the inherited one': ['delete process.emit;', ''],
    };
    for (const [title, [before, after]] of Object.entries(PROGRAMS)) {
      const skip = title.includes('mock-fs') && version >= 26 && 'mock-fs 5 does not load there';
      it(`${title}, and so is the exit code`, { skip }, async () => {
        const { project } = await compare(
          {
            'app.cjs': `const step = (n) => n; step(0); ${before} for (let n = 1; n < 40000; n++) step('é'.repeat(100)); ${after}`,
          },
          [...AS_JSON, '--only', 'step'],
        );
        assert.equal(project.records().length, 40_000);
      });
    }
  });
}
