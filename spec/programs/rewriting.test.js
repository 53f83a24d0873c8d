// Rewriting a file leaves no mark on what the program sees, nor one on the disk that others can read.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { AS_JSON, NODES, OUTER_NODES, Project } = require('./support');

const HOOKS = {
  'hooks.cjs': `require('after-do').hook(require('after-do/modules').modules('app.*'), /./, { before() {} });`,
};

/** Gives what the program prints, which is the same under the command, under `modules()` and under both. */
async function unchangedOutput(project, args) {
  const hooked = ['node', '--require', './hooks.cjs', ...args];
  const { stdout } = await project.run(['node', ...args]);
  assert.equal((await project.run(hooked)).stdout, stdout, 'under modules()');
  assert.equal((await project.trace(AS_JSON, hooked)).stdout, stdout, 'under both');
  const traced = await project.trace(AS_JSON, ['node', ...args]);
  assert.equal(traced.stdout, stdout, 'under the command');
  assert.notEqual(project.records().length, 0);
  return { stdout, stderr: traced.stderr };
}

const CHECKS = `const same = (value) => value, call = (fn) => fn();
  const checks = [
    function plain(n) { assert.ok(n > 2); },
    (n) => assert(n > 3),
    async (n) => { await null; assert(await same(n > 4)); },
    (n) => { return assert.ok(call(() => n > 5)); },
  ];
  (async () => {
    for (const check of checks) {
      try { await check(1); } catch ({ message, stack }) { console.log(message, stack.match(/app\\.\\w+:\\d+:\\d+/)[0]); }
    }
  })();`;
const IMPORTING = `import assert from 'node:assert'; type Count = number;\n${CHECKS}`;
const REQUIRING = `const assert = require('node:assert');\n${CHECKS}`;

// Before these, Node reads the line from the disk.
for (const version of ['24', '26'].filter((one) => one in NODES)) {
  describe(`a failed assert keeps its message on Node ${version}`, { concurrency: 2 }, () => {
    for (const [type, file, text, ...flags] of [
      ['module', 'app.ts', IMPORTING, '--import', 'tsx'],
      ['commonjs', 'app.ts', IMPORTING, '--import', 'tsx'],
      ['module', 'app.ts', IMPORTING],
      ['module', 'app.ts', IMPORTING, '--experimental-transform-types'],
      ['commonjs', 'app.ts', REQUIRING],
      ['commonjs', 'app.js', REQUIRING],
    ]) {
      // Node 26 no longer has that flag.
      if (flags.includes('--experimental-transform-types') && version >= 26) continue;
      it(`in ${[...flags, file].join(' ')}, as ${type}`, async () => {
        const files = { ...HOOKS, [file]: text, 'package.json': JSON.stringify({ type }) };
        const project = new Project(files, version);
        const { stdout } = await unchangedOutput(project, [...flags, file]);
        assert.match(stdout, /ok\(n > 2\)[^]*assert\(n > 3\)[^]*n > 4[^]*n > 5/);
      });
    }
  });
}

for (const version of OUTER_NODES) {
  describe(`a rewritten program on Node ${version}`, { concurrency: 2 }, () => {
    it('keeps its scopes, with a note for each function that gets no probes', async () => {
      const text = `const scope = new Proxy({ a: 1, console }, { has: () => true });
        function evaluate() { if (scope) with (scope) return a + 1; }
        with (scope) { made = function self() { return self && a; }; one = new (class { static b = a; get() { return a; } })(); }
        function labelled() { var f = typeof f; here: function f() {} return f; }
        (function show() { console.log(evaluate(), scope.made(), scope.one.get(), labelled()); })();`;
      const project = new Project({ ...HOOKS, 'app.cjs': text }, version);
      const { stdout, stderr } = await unchangedOutput(project, ['app.cjs']);
      assert.equal(stdout, '2 1 1 function\n');
      assert.match(stderr, /app\.cjs:2 is not traced: it has a 'with'/);
      assert.match(stderr, /app\.cjs:3 is not traced: it stands inside a 'with'/);
      assert.match(stderr, /app\.cjs:4 is not traced: it declares 'f' twice/);
    });

    it("keeps the identity of an import that has the text of one of the file's functions", async () => {
      const project = new Project(
        {
          ...HOOKS,
          'node_modules/lib/index.js': 'exports.noop = () => {};',
          'app.cjs': `const lib = require('lib'); module.exports = { noop: lib.noop, own: () => {} };
          module.exports.own(); console.log(module.exports.noop === lib.noop);`,
        },
        version,
      );
      assert.equal((await unchangedOutput(project, ['app.cjs'])).stdout, 'true\n');
    });

    for (const [open, close] of ['  ', '()']) {
      it(`keeps the name of export default ${open}class {}${close}`, async () => {
        const files = {
          'app.mjs': `import Shop from './app.shop.mjs'; console.log(Shop.name, Shop.early, new Shop().where());`,
          'app.shop.mjs': `export default ${open}class {
            static early = this.name;
            where() { return /at (\\S+)/.exec(new Error().stack)[1]; }\n}${close}\n`,
        };
        const project = new Project({ ...HOOKS, ...files }, version);
        const { stdout } = await unchangedOutput(project, ['app.mjs']);
        assert.match(stdout, /^default default /);
        assert.deepEqual(
          project.records().map(({ label }) => label),
          ['default#where'],
        );
      });
    }
  });
}

describe('a script with the name of a package manager', () => {
  const GO = '(function go() {})();';
  const FILES = {
    'scripts/npm.js': true,
    'bin/yarn.js': true,
    'tools/bin/pnpm.cjs': true,
    'npm-cli.js': true,
    'vendor/npm/bin/npm-cli.js': false,
    'vendor/bin/npm': false,
    'vendor/corepack/dist/yarn.js': false,
    '.yarn/releases/yarn-4.1.0.cjs': false,
  };
  const project = new Project({
    ...Object.fromEntries(Object.keys(FILES).map((file) => [file, GO])),
    'vendor/bin/npm': { link: '../npm/bin/npm-cli.js' },
    'vendor/npm/package.json': '{ "name": "npm" }',
    'vendor/corepack/package.json': '{ "name": "corepack" }',
  });
  for (const [file, isUsers] of Object.entries(FILES)) {
    it(`is ${isUsers ? '' : 'not '}traced as ${file}`, async () => {
      const { stderr, code } = await project.trace([], ['node', file]);
      assert.deepEqual([/\.go\(\)/.test(stderr), code], [isUsers, 0]);
    });
  }
});

describe('the cache', { concurrency: 2 }, () => {
  const FOLDER = 'node_modules/.cache/after-do';
  const GO = '(function go() {})();';
  const entriesOf = (project) =>
    fs.readdirSync(project.path(FOLDER)).map((name) => project.path(`${FOLDER}/${name}`));

  it('can be read by its owner alone, who still shares the folders above it', async () => {
    const project = new Project({ 'app.cjs': GO });
    await project.trace([], ['node', 'app.cjs']);
    const modeOf = (file) => fs.statSync(file).mode & 0o777;
    assert.deepEqual([project.path(FOLDER), ...entriesOf(project)].map(modeOf), [0o700, 0o600]);
    assert.equal(modeOf(project.path('node_modules/.cache')), modeOf(project.folder));
  });

  it('drops an entry that has not been used for a week', async () => {
    const project = new Project({ 'a.cjs': GO, 'b.cjs': GO });
    function letDaysPass(days) {
      for (const file of entriesOf(project)) {
        const time = fs.statSync(file).mtimeMs / 1000 - days * 24 * 60 * 60;
        fs.utimesSync(file, time, time);
      }
    }
    await project.trace([], ['node', 'a.cjs']);
    const [used] = entriesOf(project);
    const { ino } = fs.statSync(used);
    await project.trace([], ['node', 'b.cjs']);
    for (const left of [2, 1]) {
      letDaysPass(5);
      await project.trace([], ['node', 'a.cjs']);
      assert.deepEqual([entriesOf(project).length, fs.statSync(used).ino], [left, ino]);
    }
  });

  it('follows a source map that is kept elsewhere', async () => {
    const map = (source) =>
      JSON.stringify({ version: 3, sourceRoot: '../src', sources: [source], mappings: 'AAAA' });
    const project = new Project({
      'app.cjs': `${GO}\n//# sourceMappingURL=maps/all.map`,
      'maps/all.map': '',
    });
    for (const source of ['old.ts', 'new.ts']) {
      fs.writeFileSync(project.path('maps/all.map'), map(source));
      await project.trace(AS_JSON, ['node', 'app.cjs']);
      assert.equal(project.records()[0].file, `src/${source}`);
    }
  });

  it('follows how Node handles types', async () => {
    const project = new Project({ 'app.mts': `enum Size { Small }\n${GO}` }, '24');
    const transformed = await project.trace(
      [],
      ['node', '--experimental-transform-types', 'app.mts'],
    );
    const stripped = await project.trace([], ['node', 'app.mts']);
    assert.deepEqual([transformed.code, stripped.code], [0, 1]);
  });
});
