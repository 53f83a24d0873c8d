// A program does the same under the command as without it.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { generateProgram } = require('./generated');
const { AS_JSON, OUTER_NODES, Project } = require('./support');

const PROGRAMS = {
  'a promise that a helper hands back': `const last = (list) => list.at(-1); function all(...items) { last(items); return Promise.all(items); }
    const ready = Promise.resolve(); all(1, Promise.reject(new Error('no'))).catch((error) => console.log(error.message, last([ready]) === ready));`,
  'unhandled rejections': `process.on('unhandledRejection', (reason) => console.log('unhandled', reason));
    async function late(value) { await 1; await { then: (go) => go() }; throw value; } const pass = (promise) => promise;
    pass(late('ignored')); pass(late('caught')).catch(() => {}); pass(Promise.reject('at once'));
    const shared = late('handled before'); shared.catch(() => {}); pass(shared);
    const slow = pass(new Promise((_, fail) => setTimeout(fail, 20, 'handled later'))); setTimeout(() => slow.catch(() => {}));`,
  'what console.log shows of promises and timers': `async function show() { await 1; const timer = setTimeout(() => {}); console.log(Promise.resolve(1), Object.getOwnPropertySymbols(timer).length); } show();
    console.log(process.listenerCount('exit'), Object.keys(globalThis).length, Object.keys(process).length);`,
  "the program's own AsyncLocalStorage": `const storage = new (require('node:async_hooks').AsyncLocalStorage)();
    async function read() { await 1; return storage.getStore(); } for (const id of [1, 2]) storage.run(id, () => read().then(console.log));`,
  'stack traces, with their columns': `const a = () => b(); function b() { return [1].map(() => new C().run())[0]; } class C { run() { return new Error().stack; } }
    const own = (stack) => stack.split('\\n').filter((line) => !line.includes('node:')); console.log(own(a()));
    const before = Error.prepareStackTrace; Error.prepareStackTrace = (_, frames) => frames.slice(0, 4).map((frame) => frame.getColumnNumber()); console.log(a());
    Error.prepareStackTrace = before; (async function outer() { await (async function inner() { await 1; console.log(own(new Error().stack)); })(); })();`,
  "an error's async frames": `const api = { async query() { await new Promise(setImmediate); throw new Error('no row'); }, find: () => api.query(), async adopt() { return api.find(); },
      async service() { await Promise.all([api.adopt()]); }, async handler() { await api.service().then(); } };
    api.handler().catch((error) => console.log(error.stack.match(/at async .*/g).join()));`,
  'messages that quote the code': `async function go() { for (const step of [async () => (await 1).nope(), async () => { const { a } = await undefined; }, async () => { for (const x of await 1); }])
    await step().catch((error) => console.log(error.message)); } go();`,
  "functions' texts and lengths": `class Maths { static shared = new Maths(); static twice = n => n * 2; async *all(a, b = () => 1) { yield await a; } }
    const half = n => n / 2, curried = a => b => ({ a }), again = function self(n) { return n && self(n - 1); }, wrap = (fn) => ({ run() { return fn(); } }).run;
    exports.made = wrap(half); half(2);
    for (const fn of [Maths, Maths.twice, Maths.prototype.all, half, curried, curried(), again, exports.made, Function.prototype.toString]) console.log(String(fn), fn.length, fn.name);
    console.log(require('node:vm').runInNewContext('(' + half + ')(8)'));`,
  'sloppy arguments, and functions that probes would change': `function alias(a) { arguments[0] = 2; return a; } function twice() { var f = 1; function f() {} return f; }
    function evil() { function g() {} eval('var g = 3'); return g; } console.log(alias(1), twice(), evil());`,
  'values whose code must not run': `const take = (value) => value; const say = () => console.log('ran');
    take(Object.assign([1], { keys: say, map: say, toJSON: say })); take({ get size() { say(); }, toJSON: say }); take(new Proxy({}, { getPrototypeOf: say, has: say, ownKeys: say, get: say }));
    take(new (class extends Promise { then() { say(); } })(() => {}));`,
  'a built-in that is replaced by a function with probes': `const { test } = RegExp.prototype; RegExp.prototype.test = function (text) { return test.call(this, text); };
    const check = (text) => /a/.test(text); console.log(check('a'));`,
  'fake timers and stubs': `const work = (n) => n; const fs = require('node:fs'); fs.writeSync = fs.openSync = Date.now = performance.now = JSON.stringify = null;
    for (let n = 0; n < 5000; n++) work({ n }); process.removeAllListeners('exit');`,
};

for (const version of OUTER_NODES) {
  describe(`under the command on Node ${version}`, { concurrency: 2 }, () => {
    async function compare(text, flags = []) {
      const project = new Project({ 'app.cjs': text }, version);
      const plain = await project.run(['node', 'app.cjs']);
      const traced = await project.trace([...AS_JSON, ...flags], ['node', 'app.cjs']);
      assert.equal(plain.code, 0, plain.stderr);
      assert.deepEqual([traced.stdout.split('\n'), traced.code], [plain.stdout.split('\n'), 0]);
      return { ...traced, records: project.records() };
    }

    for (const [title, text] of Object.entries(PROGRAMS)) {
      it(`these stay the same: ${title}`, async () => {
        const { records, stderr } = await compare(text);
        assert.ok(records.length > 0);
        assert.deepEqual(
          records.filter(({ unfinished }) => unfinished),
          [],
        );
        assert.equal(
          stderr.replace(
            /after-do: the function at app\.cjs:\d is not traced: it declares.*\n/g,
            '',
          ),
          '',
        );
      });
    }

    it('an AsyncLocalStorage that was in use before the first probed file goes on working', async () => {
      const project = new Project(
        {
          'app.cjs': `const storage = new (require('node:async_hooks').AsyncLocalStorage)();
            storage.run(7, async () => { await 1; await require('./late.cjs')(); console.log(storage.getStore()); });`,
          'late.cjs': `module.exports = async () => { await require('node:fs/promises').stat('.'); };`,
        },
        version,
      );
      const { stdout, code } = await project.trace(['--include', 'late.cjs'], ['node', 'app.cjs']);
      assert.deepEqual([stdout, code], ['7\n', 0]);
    });

    it('`await using` is a wait like any other', { skip: Number(version) < 24 }, async () => {
      const { records } = await compare(
        `let tick = 0; Promise.resolve().then(function count() { if (++tick < 30) Promise.resolve().then(count); });
        const mark = (name) => console.log(name, tick), open = () => ({ async [Symbol.asyncDispose]() {} });
        async function block() { { await using a = open(); await using b = null
          } mark('block'); }
        async function early() { await using a = open(); return 1; }
        async function each() { for (await using a of [open(), null]) mark('each')
          mark('each'); }
        async function loop() { for (await using a = open(); !a.done; a.done = true) mark('loop'); mark('loop'); }
        function main() { for (const run of [block, early, each, loop]) { run(); mark('main'); } } main();`,
      );
      const methods = new Map(records.map(({ id, method }) => [id, method]));
      const marks = records.filter(({ method }) => method === 'mark');
      assert.equal(marks.length, 10);
      assert.deepEqual(
        marks.map(({ parentId }) => methods.get(parentId)),
        marks.map(({ args }) => args[0]),
      );
    });

    for (const seed of [1, 2, 3]) {
      it(`random functions give the same results on the same ticks, with seed ${seed}`, async () => {
        const { records, stderr } = await compare(
          generateProgram(seed, 150),
          seed === 1 ? ['--all'] : [],
        );
        assert.equal(stderr, '');
        // Whatever has come between, a call belongs to the function that made it.
        const methods = new Map(records.map(({ id, label }) => [id, /f\d+$/.exec(label)?.[0]]));
        const marks = records.filter(({ label }) => label === 'app.mark');
        assert.ok(marks.length > 200);
        assert.deepEqual(
          marks.filter(({ args, parentId }) => methods.get(parentId) !== args[0]).slice(0, 3),
          [],
        );
      });
    }

    it('recursion reaches half of its usual depth, and an overflow is told', async () => {
      const project = new Project(
        {
          'app.cjs': `let depth; const depths = [function plain() { depth++; plain(); }, function sum(n) { depth++; return n + sum(n); },
            ((arrow) => (arrow = (a, b) => (depth++, arrow(a, b) + 1)))(), function walk(list) { depth++; for (const item of [list]) walk(item); }]
            .map((fn) => { depth = 0; try { fn(1); } catch (error) { return error instanceof RangeError && depth; } }); console.log(JSON.stringify(depths));`,
        },
        version,
      );
      const plain = JSON.parse((await project.run(['node', 'app.cjs'])).stdout);
      const { stdout, stderr } = await project.trace(AS_JSON, ['node', 'app.cjs']);
      const shares = JSON.parse(stdout).map((depth, at) => depth / plain[at]);
      assert.ok(
        shares.every((share) => share >= 0.5),
        `${shares}`,
      );
      assert.equal(stderr, 'after-do: calls at the very end of the stack are missing.\n');
    });
  });
}
