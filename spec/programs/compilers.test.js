// What real compilers add to a program is neither hooked nor traced, and all that the user wrote is.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const babel = require('@babel/core');
const { COMPILERS, SOURCE } = require('./compilers');
const { AS_JSON, Project, ROOT } = require('./support');

const REQUIRE = `const { hook, provision } = require('after-do'), { modules } = require('after-do/modules');`;
const LIB = { 'lib.cjs': 'exports.n = 1;' };
const REACHED = 'Pages Count Tag Spread Later Main Greet Make Load'.split(' ');

function assertOnlyUsers(labels, expected) {
  const isUsers = (label) => /user[^.#]*$/i.test(label);
  assert.deepEqual(
    labels.filter((label) => !isUsers(label)),
    [],
  );
  assert.deepEqual(
    expected.filter((name) => !labels.some((label) => label.includes(`user${name}`))),
    [],
  );
}

describe("a compiler's helpers", { concurrency: 2 }, () => {
  for (const [title, compile] of Object.entries(COMPILERS)) {
    it(`are left alone in the output of ${title}`, async () => {
      const project = new Project({
        ...LIB,
        'app.cjs': compile(SOURCE),
        'hooks.cjs': `${REQUIRE} const labels = [];
          hook(modules('app.cjs'), (_, { label }) => labels.push(label), { before() {} });
          provision(modules('app.cjs'), 'userMain', { with: () => true });
          process.on('exit', () => labels.length && require('fs').writeFileSync('hooked', labels.join('\\n')));`,
      });
      const plain = await project.run(['node', 'app.cjs']);
      const traced = await project.trace([...AS_JSON, '--all'], ['node', 'app.cjs']);
      const hooked = await project.run(['node', '--require', './hooks.cjs', 'app.cjs']);
      assert.match(plain.stdout, /2020/);
      assert.deepEqual([traced, hooked], [plain, plain]);
      const labels = project.records().map(({ label }) => label);
      assertOnlyUsers(labels, [...REACHED, 'Kept', 'Secret']);
      assertOnlyUsers(project.read('hooked').split('\n'), REACHED);
    });
  }

  it('get no probes, for any helper that Babel has', () => {
    const { probes } = require(`${ROOT}/dist/rewrite`);
    // The last two can only come with others, and `_identity` is known only beside the helper for decorators.
    const names = require('@babel/helpers').list.filter(
      (name) => !/^(?:identity|regeneratorDefine|regeneratorAsyncIterator)$/.test(name),
    );
    const probed = names.filter((name) => {
      const plugin = () => ({ visitor: { Program: (_, { file }) => void file.addHelper(name) } });
      const { code } = babel.transformSync('run();', { configFile: false, plugins: [plugin] });
      const options = { probes: 'start', bindings: 'entry', all: true };
      return probes.rewrite({ file: '/a.js', text: code }, options).text.includes('.leave(');
    });
    assert.deepEqual([names.length > 100, probed], [true, []]);
  });

  it("are not confused with a user's functions of like names", async () => {
    const names =
      `_createSuperUser _createClass _exportRows _export _get _set _update _extends _typeof
      _defineProperty _interopCheck _ts_check _throw _loop ownKeys cov_ordinary12 __init __name __read
      __async __export __create`.split(/\s+/);
    const declared = names.map((name) =>
      name.startsWith('__')
        ? `var ${name} = (fn) => fn();`
        : `function ${name}(fn) { return fn(); }`,
    );
    const calls = names.map((name) => `${name}(function inner() { console.log('RAN'); });`);
    const project = new Project({
      'app.cjs': [...declared, ...calls].join('\n'),
      'hooks.cjs': `${REQUIRE} provision(modules('app.cjs'), /./, { with: () => false });`,
    });
    const guarded = await project.run(['node', '--require', './hooks.cjs', 'app.cjs']);
    assert.deepEqual([guarded.stdout, guarded.stderr], ['', '']);
    await project.trace(AS_JSON, ['node', 'app.cjs']);
    assert.deepEqual(
      project.records().map(({ method }) => method),
      names.flatMap((name) => ['inner', name]),
    );
  });

  it('are listed by a guard that passes over them, as is all else that it does', async () => {
    const { stdout, stderr } = await new Project({
      'db.cjs': `function _classCallCheck() {}\nfunction _classy() { function _classify() {} }
        function _classOf() {} new _classOf();`,
      'app.cjs': `${REQUIRE} const target = modules('db.cjs');
        const handles = [provision(target, /^_class/, { with: () => false }), hook(target, /^_class/, { before() {} })];
        require('./db.cjs'); for (const { skipped } of handles) console.log(skipped.map(({ label }) => label).join());
        provision(target, '_classCallCheck', { with: () => false });`,
    }).run(['node', 'app.cjs']);
    assert.equal(stdout, "'_classify' at db.cjs:2,'_classCallCheck' at db.cjs:1,db._classOf\n\n");
    assert.equal(stderr.match(/AfterDoWarning/g).length, 1);
    assert.match(stderr, /'_classCallCheck' at db\.cjs:1 may get past .* compiler's helper/);
  });
});
