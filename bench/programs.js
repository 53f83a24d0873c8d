// Whole programs: what modules() and the command add to their start-up, time and memory.
const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const DIST = path.join(__dirname, '../dist');
const COMMAND = path.join(DIST, 'cli/index.js');
const STARTS = 15;
const COUNT_WRITTEN = `fs.readFileSync('out', 'latin1').split('many.add').length - 1`;

// Each puts a counter on every function of PACKAGE that it can reach.
const PRELOADS = {
  'after-do': `
    import { createRequire } from 'node:module';
    const require = createRequire(${JSON.stringify(`${DIST}/`)});
    const target = require('./modules').modules(process.env.PACKAGE);
    require('./index.js').hook(target, /./, { before: () => void globalThis.calls++ });`,
  'import-in-the-middle': `
    import module from 'node:module';
    import { Hook } from 'import-in-the-middle';
    import { register, supportsSyncHooks } from 'import-in-the-middle/register-hooks.mjs';
    const include = [process.env.PACKAGE];
    if (supportsSyncHooks()) register({ include });
    else module.register('import-in-the-middle/hook.mjs', import.meta.url, { data: { include } });
    const apply = (...args) => (globalThis.calls++, Reflect.apply(...args));
    new Hook(include, (exported) => {
      for (const name of Object.keys(exported)) {
        try {
          if (typeof exported[name] === 'function') exported[name] = new Proxy(exported[name], { apply });
        } catch {}
      }
    });`,
};

const FILES = {
  'package.json': '{}',
  'empty.cjs': '',
  'empty.mjs': '',
  'memory.cjs': `process.on('exit', () => console.log(process.resourceUsage().maxRSS / 1024));`,
  'many.cjs': `const add = (a, b) => a + b, step = (order) => add(order.count, 1);
    for (let count = 0; count < process.argv[2] / 2; count++) step({ item: 'tea', count });`,
  ...Object.fromEntries(
    Object.entries(PRELOADS).map(([name, text]) => [`${name}.mjs`, `globalThis.calls = 0;${text}`]),
  ),
  'packages/subject/package.json': '{ "type": "module", "exports": "./index.js" }',
  'packages/subject/index.js': `export function inner() {} export function outer() { inner(); }
    export let count = 0; export function bump() { count++; }`,
  'packages/cyclic/package.json': '{ "type": "module", "exports": "./index.js" }',
  'packages/cyclic/index.js': `export { early } from './other.js'; export function hoisted() { return 1; }`,
  'packages/cyclic/other.js': `import { hoisted } from 'cyclic'; export const early = hoisted();`,
};

function inFolder(work) {
  const top = fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-bench-'));
  const cwd = path.join(top, 'app');
  fs.symlinkSync(path.join(__dirname, 'node_modules'), path.join(top, 'node_modules'));
  for (const [name, text] of Object.entries(FILES)) {
    const file = path.join(cwd, name.replace(/^packages/, 'node_modules'));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  }
  // With no other variable, since some double the time that Node takes to start.
  const run = (args, env) => {
    const start = performance.now();
    const options = { cwd, env: { PATH: process.env.PATH, ...env }, encoding: 'utf8' };
    return { ...spawnSync(process.execPath, args, options), ms: performance.now() - start };
  };
  try {
    work(run, cwd);
  } finally {
    fs.rmSync(top, { recursive: true });
  }
}

/** The least time of each, taken in turn. */
function fastestOf(starts, rounds = STARTS) {
  const times = starts.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    starts.forEach((start, index) => {
      const { status, stderr, ms } = start();
      assert.equal(status, 0, stderr);
      times[index] = Math.min(times[index], ms);
    });
  }
  return times;
}

const cell = (ms, base) => `${ms.toFixed(0).padStart(7)} ms ${(ms / base).toFixed(2).padStart(6)}×`;

function reportStartUp() {
  inFolder((run, cwd) => {
    console.log('\nStart-up with nothing included: alone, and under the command');
    for (const entry of ['empty.cjs', 'empty.mjs']) {
      const times = fastestOf([
        () => run([entry]),
        () => run([COMMAND, 'trace', '--include', 'nothing/**', '--', process.execPath, entry]),
      ]);
      console.log(`  ${entry.padEnd(12)}${times.map((ms) => cell(ms, times[0])).join('')}`);
    }

    console.log(
      "\nStart-up with zod traced whole, less the command's own: alone, warm cache, no cache",
    );
    fs.writeFileSync(path.join(cwd, 'zod.mjs'), `import { z } from 'zod'; z.string();`);
    const traced =
      (...flags) =>
      () =>
        run([
          COMMAND,
          'trace',
          '--include',
          'zod',
          '--out',
          'out',
          ...flags,
          '--',
          process.execPath,
          'zod.mjs',
        ]);
    const [own, alone, ...withZod] = fastestOf(
      [() => run([COMMAND, '--version']), () => run(['zod.mjs']), traced(), traced('--no-cache')],
      7,
    );
    console.log(
      `  ${''.padEnd(12)}${[alone, ...withZod.map((ms) => ms - own)].map((ms) => cell(ms, alone)).join('')}`,
    );

    console.log(`\nStart-up with a whole package: alone, ${Object.keys(PRELOADS).join(', ')}`);
    const USES = { 'lodash-es': 'chunk([1], 1)', zod: 'string()', express: 'default()' };
    for (const [PACKAGE, use] of Object.entries(USES)) {
      const program = `import * as all from '${PACKAGE}'; all.${use}; if (globalThis.calls === 0) throw new Error('no hook ran');`;
      fs.writeFileSync(path.join(cwd, 'app.mjs'), program);
      const flags = [[], ...Object.keys(PRELOADS).map((name) => ['--import', `./${name}.mjs`])];
      const times = fastestOf(
        flags.map((some) => () => run([...some, 'app.mjs'], { PACKAGE })),
        5,
      );
      console.log(`  ${PACKAGE.padEnd(12)}${times.map((ms) => cell(ms, times[0])).join('')}`);
    }
  });
}

function reportManyCalls() {
  inFolder((run) => {
    console.log(
      '\nThe command on 100,000 and on 1,000,000 calls: time, and peak memory of program and command',
    );
    for (const format of ['json', 'chrome', 'tree']) {
      const [few, many] = [1e5, 1e6].map((calls) => {
        const node = ['--require', './memory.cjs'];
        const flags = ['--include', 'many.cjs', '--format', format, '--out', 'out'];
        const { ms, stdout } = run([
          ...node,
          COMMAND,
          'trace',
          ...flags,
          '--',
          process.execPath,
          ...node,
          'many.cjs',
          calls,
        ]);
        // Counted elsewhere, since a process inherits the peak memory of the one that starts it.
        const written = Number(run(['--print', COUNT_WRITTEN]).stdout);
        assert.equal(written, calls / 2, 'every call is written');
        const memory = stdout
          .trim()
          .split('\n')
          .map((size) => `${Math.round(size)}`.padStart(5));
        return { ms, text: `${(ms / 1000).toFixed(1).padStart(7)} s${memory.join('')} MB` };
      });
      console.log(
        `  ${format.padEnd(8)}${few.text}${many.text}${(many.ms / few.ms).toFixed(1).padStart(7)}×`,
      );
    }
  });
}

const QUESTIONS = {
  "sees an importer's call": [
    'subject',
    `import { inner } from 'subject'; inner(); console.log(calls === 1)`,
  ],
  'sees a call inside the module': [
    'subject',
    `import { outer } from 'subject'; outer(); console.log(calls === 2)`,
  ],
  'keeps export let live': [
    'subject',
    `import { bump, count } from 'subject'; bump(); console.log(count === 1)`,
  ],
  'survives a cycle that calls a hoisted function': [
    'cyclic',
    `import { early } from 'cyclic'; console.log(early === 1)`,
  ],
};

function reportModuleBehaviour() {
  inFolder((run, cwd) => {
    const table = {};
    for (const [question, [PACKAGE, program]] of Object.entries(QUESTIONS)) {
      fs.writeFileSync(path.join(cwd, 'app.mjs'), program);
      table[question] = {};
      for (const name of Object.keys(PRELOADS)) {
        const { stdout, stderr } = run(['--import', `./${name}.mjs`, 'app.mjs'], { PACKAGE });
        table[question][name] = stdout.trim() || /\w*Error/.exec(stderr)?.[0];
      }
    }
    console.log('\nBehaviour on ES modules');
    console.table(table);
  });
}

module.exports = {
  fastestOf,
  inFolder,
  COMMAND,
  reportManyCalls,
  reportModuleBehaviour,
  reportStartUp,
};
