// modules() in a setup file of real Jest and Vitest, with no other configuration.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { OUTER_NODES, PACKAGES, Project } = require('./support');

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

/** The command that starts each Vitest, and the link by which a project's `import` gets the same one. */
const VITESTS = Object.entries({ 'Vitest 3': 'vitest', 'Vitest 5': 'vitest5' }).map(
  ([title, name]) => ({
    title,
    link: { 'node_modules/vitest': { link: `${PACKAGES}/${name}` } },
    command: ['node', 'node_modules/vitest/vitest.mjs', 'run'],
  }),
);

const runsOn = (version, title) => !title.includes('Vitest 5') || parseInt(version) >= 22;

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
  'Jest, in jsdom': [JEST, ['jest', '--runInBand', '--env=jsdom']],
  'Jest, with SWC': [
    { ...JEST, 'src/db.js': ES_DB.replace('await', '') },
    ['jest', '--runInBand', '--transform', '{ "\\\\.js$": "@swc/jest" }'],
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
    VITESTS.flatMap(({ title, link, command }) =>
      ['forks', 'threads', 'vmThreads', 'vmForks'].map((pool) => [
        `${title}'s ${pool}`,
        [{ ...VITEST, ...link }, [...command, `--pool=${pool}`]],
      ]),
    ),
  ),
};

const WIPES = {
  'src/db.js': `export const wipe = () => 'RAN';`,
  'node_modules/store/package.json': '{ "type": "module", "exports": "./index.js" }',
  'node_modules/store/index.js': `export const wipe = () => 'RAN';`,
  'node_modules/older/package.json': '{}',
  'node_modules/older/index.js': `exports.wipe = () => 'RAN';`,
};
const GUARD = `${IMPORT} provision(modules('src', 'store', 'older'), 'wipe', { with: () => false });`;
const wiping = (
  result,
) => `const all = [await import('./src/db.js'), await import('store'), (await import('older')).default];
  test('wipes', () => expect(all.map(({ wipe }) => wipe())).toEqual(Array(3).fill(${result})));`;
/** In one worker, so that each test file may get what the one before it has compiled. */
const IN_TURN = {
  ...WIPES,
  'package.json': '{ "type": "module" }',
  'vitest.config.js': `class sequencer { sort(files) { return files.sort((a, b) => a.moduleId.localeCompare(b.moduleId)); } }
    export default { test: { globals: true, maxWorkers: 1, sequence: { sequencer } } };`,
  'a.test.js': wiping(`'RAN'`),
  'b.test.js': GUARD + wiping(false),
  'c.test.js': GUARD + wiping(false),
  'd.test.js': wiping(`'RAN'`),
};

for (const version of OUTER_NODES) {
  const runs = Object.entries(RUNS).filter(([title]) => runsOn(version, title));

  describe(`a setup file on Node ${version}`, { concurrency: 2 }, () => {
    for (const [title, [files, command, env]] of runs) {
      it(`puts callbacks and guards on a project under ${title}`, async () => {
        const { stdout, stderr, code } = await new Project(files, version).run(command, { env });
        assert.equal(code, 0, stdout + stderr);
        assert.match(stdout + stderr, /2 passed/);
        const warnings = new Set(stderr.match(/AfterDoWarning: [^:]*/g));
        assert.deepEqual([...warnings], ["AfterDoWarning: Calls of 'wipe' at src/db.js"]);
        assert.doesNotMatch(stderr, /no top-level variable/);
      });
    }

    for (const { title, link, command } of VITESTS.filter(({ title }) => runsOn(version, title))) {
      for (const pool of ['vmThreads', 'vmForks']) {
        it(`guards what an earlier test file has loaded too, under ${title}'s ${pool}`, async () => {
          const project = new Project({ ...IN_TURN, ...link }, version);
          const { stdout, stderr, code } = await project.run([...command, `--pool=${pool}`]);
          assert.equal(code, 0, stdout + stderr);
          assert.match(stdout, /4 passed/);
        });
      }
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

    for (const [title, [files, command]] of runs.filter(([name]) =>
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

    it(
      'refuses a guard on a reused script that calls import()',
      { skip: !runsOn(version, 'Vitest 5') },
      async () => {
        const { link, command } = VITESTS[1];
        const older = {
          'node_modules/older/index.js': `exports.wipe = () => 'RAN'; exports.later = () => import('store');`,
        };
        const project = new Project({ ...IN_TURN, ...link, ...older }, version);
        const { stderr, code } = await project.run([...command, '--pool=vmThreads']);
        assert.equal(code, 1);
        assert.match(
          stderr,
          /older\/index\.js can't be hooked: the test runner compiled it for an earlier/,
        );
      },
    );
  });
}
