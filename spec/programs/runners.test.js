// modules() in a setup file of real Jest and Vitest, with no other configuration.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { OUTER_NODES, Project } = require('./support');

const REQUIRE = `const { hook, provision } = require('after-do'), { modules } = require('after-do/modules');`;
const IMPORT = `import { hook, provision } from 'after-do'; import { modules } from 'after-do/modules';`;
const SET_UP = `globalThis.seen = []; provision(modules('src'), 'wipe', { with: () => false });
  hook(modules('src'), /./, { after: (call) => seen.push(call.label) });`;
const DB = `const rows = () => 1; function wipe() { return 'RAN'; } const tidy = () => wipe();
  class Store { static shared = new Store(); constructor() { this.count = this.count.bind(this); } count() { return rows(); } }
  const api = { list: () => [] }; const create = () => ({ wipe() {} });`;
const ES_DB = `${DB} export { wipe, tidy, Store, api, create }; export default () => 2; export const now = await 3;`;
const CJS_DB = `${DB} module.exports = { wipe, tidy, Store, api, create, default: () => 2 };`;
const TEST = `test('is hooked', () => {
    expect([db.wipe(), db.tidy(), db.Store.shared.count(), db.api.list(), db.default()]).toEqual([false, false, 1, [], 2]);
    expect(seen).toEqual(['db.tidy', 'db.rows', 'Store#count', 'api.list', 'db.default']);
  });`;
const CJS_TEST = `const db = require('./src/db.js'); ${TEST}`;
const ES_TEST = `import * as db from './src/db.js'; ${TEST}`;

const jest = (more) => ({
  'package.json': JSON.stringify({ jest: { setupFiles: ['./setup.js'] }, ...more }),
});
const JEST = {
  ...jest(),
  'setup.js': REQUIRE + SET_UP,
  'src/db.js': CJS_DB,
  'a.test.js': CJS_TEST,
  'b.test.js': CJS_TEST,
};
const ES_FILES = {
  'setup.js': IMPORT + SET_UP,
  'src/db.js': ES_DB,
  'a.test.js': ES_TEST,
  'b.test.js': ES_TEST,
};
const VITEST = {
  'package.json': '{ "type": "module" }',
  'vitest.config.js': `export default { test: { globals: true, setupFiles: ['./setup.js'] } };`,
  ...ES_FILES,
};

const RUNS = {
  'Jest, in one process': [JEST, ['jest', '--runInBand']],
  'Jest, in workers and with coverage': [
    JEST,
    ['jest', '--maxWorkers=2', '--no-cache', '--coverage'],
  ],
  'Jest, with ES modules': [
    { ...jest({ type: 'module' }), ...ES_FILES },
    ['jest', '--runInBand'],
    { NODE_OPTIONS: '--experimental-vm-modules' },
  ],
  'Jest, from a preload': [
    {
      ...JEST,
      'package.json': '{}',
      'setup.js': `${REQUIRE}${SET_UP} Object.defineProperty(require('node:os'), 'seen', { value: seen });`,
      'b.test.js': `test('nothing', () => {});`,
      'a.test.js': `const { seen } = require('node:os'); ${CJS_TEST.replace('expect(seen)', 'expect([...seen])')}`,
    },
    ['jest', '--runInBand'],
    { NODE_OPTIONS: '--require ./setup.js' },
  ],
  ...Object.fromEntries(
    ['forks', 'threads', 'vmThreads', 'vmForks'].map((pool) => [
      `Vitest's ${pool}`,
      [VITEST, ['vitest', 'run', `--pool=${pool}`]],
    ]),
  ),
};

for (const version of OUTER_NODES) {
  describe(`a setup file on Node ${version}`, { concurrency: 2 }, () => {
    for (const [title, [files, command, env]] of Object.entries(RUNS)) {
      it(`puts callbacks and guards on a project under ${title}`, async () => {
        const { stdout, stderr, code } = await new Project(files, version).run(command, { env });
        assert.equal(code, 0, stdout + stderr);
        assert.match(stdout + stderr, /2 passed/);
        const warnings = new Set(stderr.match(/AfterDoWarning: [^:]*/g));
        assert.deepEqual([...warnings], ["AfterDoWarning: Calls of 'wipe' at src/db.js"]);
      });
    }

    it("leaves Jest's other test files alone", async () => {
      const files = {
        'src/db.js': CJS_DB,
        'a.test.js': `${REQUIRE}${SET_UP}${CJS_TEST}`,
        'b.test.js': `test('is not', () => expect(require('./src/db.js').wipe()).toBe('RAN'));`,
      };
      const { stderr, code } = await new Project(files, version).run(['jest', '--runInBand']);
      assert.equal(code, 0, stderr);
    });

    for (const [title, [files, command]] of Object.entries(RUNS).filter(([name]) =>
      /one process|'s (?:forks|vmForks)/.test(name),
    )) {
      it(`refuses a guard on a file that came before it under ${title}`, async () => {
        const early = files === JEST ? `require('./src/db.js');` : `import './src/db.js';`;
        const project = new Project({ ...files, 'setup.js': early + files['setup.js'] }, version);
        const { stderr, code } = await project.run(command);
        assert.equal(code, 1);
        assert.match(stderr, /src\/db\.js can't be hooked: it was loaded before modules\(\)/);
      });
    }
  });
}
