// A guard on modules() denies every call, or says at once that it may not. In these programs `wipe`
// prints RAN, and its guard prints DENIED.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { NODES, OUTER_NODES, Project } = require('./support');

const REQUIRE = `const { hook, provision } = require('after-do'), { modules } = require('after-do/modules');`;
const IMPORT = `import { hook, provision } from 'after-do'; import { modules } from 'after-do/modules';`;
const DENY = `{ with: () => false, otherwise: () => console.log('DENIED') }`;
const RAN = `console.log('RAN')`;
const DB = `exports.wipe = () => ${RAN};`;
const guarding = (...patterns) =>
  `${REQUIRE} provision(modules(...${JSON.stringify(patterns)}), 'wipe', ${DENY});`;
const hooking = (pattern) => `${REQUIRE} hook(modules('${pattern}'), /./, { before() {} });`;
const late = (loading, calling) =>
  `${REQUIRE} const target = modules('db.cjs'); ${loading}; provision(target, 'wipe', ${DENY}); ${calling};`;
const loader = (text) => ({
  // Node 26 would warn that `register` is deprecated.
  'use.mjs': `import { register } from 'node:module'; process.noDeprecation = true; register('./loader.mjs', import.meta.url);`,
  'loader.mjs': text,
  flags: ['--import', './use.mjs'],
});
const NEW_COMPILE = `const M = require('node:module'), vm = require('node:vm');
  const run = (fn, module, file) => fn.call(module.exports, module.exports, M.createRequire(file), module, file, '.');`;

const BINDING = `{ constructor() { this.wipe(); this.wipe = this.wipe.bind(this); } wipe() { ${RAN}; } }`;

// The first file is the entry. Unless there is a hooks.cjs, the guard is on `pattern`, or on all but the preload.
const DENIED = {
  'in the only instance of a class that no variable holds': {
    'app.mjs': `import first, { db, api } from './db.mjs'; import old from './db.cjs';
      for (const one of [first, db, api.db, old]) one.wipe();`,
    'db.mjs': `export const db = new (class ${BINDING})(), api = { db: Object.freeze(new class Named ${BINDING}) };
      const hidden = new class extends Object ${BINDING.replace('this.wipe();', 'super();')}\n;hidden.wipe(); export default new class ${BINDING}`,
    'db.cjs': `module.exports = new (class ${BINDING})();`,
    count: 9,
  },
  'after files without statements were loaded for an earlier target': {
    'app.cjs': `${REQUIRE} modules('src/**'); require('./src/note.cjs'); require('./src/bin.cjs');
      import('./src/none.mjs').then(() => { provision(modules('src'), 'wipe', ${DENY}); require('./src/db.cjs').wipe(); });`,
    'src/note.cjs': '// nothing',
    'src/bin.cjs': '#!/usr/bin/env node',
    'src/none.mjs': '',
    'src/db.cjs': DB,
    'hooks.cjs': '',
  },
  'in what a top-level return exports': {
    'app.cjs': `require('./db.cjs').wipe();`,
    'db.cjs': `if (!module) return\nelse if (!exports) return(1), 2 // no\n;
      if (module) return module.exports = { wipe() { ${RAN}; } }\n${RAN};`,
  },
  'through a module that was held, but not copied from, before the guard': {
    'app.cjs': late(
      `const db = require('./db.cjs'), other = { wipe: 1 }, { wipe } = other, same = 1 === db.wipe`,
      'const result = db.wipe()',
    ),
    'db.cjs': DB,
    'hooks.cjs': '',
  },
  'of a whole export, where only a file of the same name was copied': {
    'app.cjs': late(
      `require('./db.cjs'); const other = require('./old/db.cjs')`,
      `require('./db.cjs')()`,
    ),
    'db.cjs': `module.exports = function wipe() { ${RAN}; };`,
    'old/db.cjs': '',
    'hooks.cjs': '',
  },
  'in what is assigned inside a with': {
    'app.cjs': `with ({}) exports.wipe = () => ${RAN};\nexports.wipe();`,
  },
  'after a tool has replaced _compile': {
    'app.cjs': `${NEW_COMPILE} M.prototype._compile = function (text, file) { return run(vm.runInThisContext(M.wrap(text), file), this, file); };
      require('./db.cjs').wipe();`,
    'db.cjs': DB,
  },
  'after a tool has put back the _compile that it found': {
    'app.cjs': `require('node:module').prototype._compile = globalThis.found; require('./db.cjs').wipe();`,
    'db.cjs': DB,
    'hooks.cjs': `globalThis.found = require('node:module').prototype._compile; ${guarding('db.cjs')}`,
  },
  'after v8-compile-cache, with and without its cache': {
    'app.cjs': `process.env.V8_COMPILE_CACHE_CACHE_DIR = 'cache'; require('v8-compile-cache'); require('./db.cjs').wipe();`,
    'db.cjs': DB,
    runs: 2,
  },
  'in CommonJS that a loader supplies, and in what that requires': {
    'app.mjs': `import a from './a.cjs'; a.wipe(); a.deep();`,
    'a.cjs': `${DB} exports.deep = () => require('./b.cjs').wipe();`,
    'b.cjs': `module.exports = require('./db.cjs');`,
    'db.cjs': DB,
    ...loader(`import fs from 'node:fs'; export async function load(url, context, next) { const loaded = await next(url, context);
      if (url.endsWith('/a.cjs')) loaded.source = fs.readFileSync(new URL(url)); return loaded; }`),
    count: 2,
  },
  'in a .cjs file that a .cts file requires under tsx': {
    'app.cts': `const db: any = require('./db.cjs'); db.wipe();`,
    'db.cjs': DB,
    flags: ['--import', 'tsx'],
  },
  "beside a loader of the project's own, whose files match": {
    'app.mjs': `const wipe = () => ${RAN}; wipe();`,
    ...loader(`import { pass } from './pass.mjs'; class A { static a = new A(); }
      export const resolve = function again(name, context, next) { return again && pass(next(name, context)); };`),
    'pass.mjs': `export const pass = (value) => value;`,
  },
  'in what a required ES module imports': {
    'app.cjs': `require('./outer.mjs').wipe();`,
    'outer.mjs': `export { wipe } from './db.mjs';`,
    'db.mjs': `export const wipe = () => ${RAN}; // ${'é'.repeat(9000)}`,
    pattern: 'db.mjs',
    flags: ['--no-warnings'],
  },
  'in both instances of a file that was loaded twice': {
    'app.cjs': late(
      `const first = require('./db.cjs'); delete require.cache[require.resolve('./db.cjs')]; const second = require('./db.cjs'); gc()`,
      'first.wipe(); second.wipe()',
    ),
    'db.cjs': DB,
    'hooks.cjs': '',
    flags: ['--expose-gc'],
    count: 2,
  },
  'in a file that imports JSON with assert': {
    'app.mjs': `import json from './package.json' assert { type: 'json' }; const wipe = () => ${RAN}; wipe(json);`,
    flags: ['--no-warnings'],
    only: '20',
  },
  'through what static fields and blocks have taken': {
    'app.mjs': `class Store { static shared = new Store(); constructor() { this.wipe = this.wipe.bind(this); } wipe() { ${RAN}; } }
      const Jobs = class { static wipe = () => ${RAN}
        static all = [this.wipe]; static { this.all.push(this.wipe); } };
      export default class { static wipe() { ${RAN}; } static { this.wipe(); } }
      Store.shared.wipe(); for (const job of Jobs.all) job();
      console.log(new Function('return ' + Jobs)().all.length);`,
    count: 4,
  },
  'of functions that are declared in top-level blocks': {
    'app.cjs': `const [a, b] = [require('./a.cjs'), require('./b.cjs')]; a.wipe(); a.tidy(); b.tidy(); b.other();`,
    'a.cjs': `if (process.pid) { function wipe() { ${RAN}; } } module.exports = { wipe, tidy() { wipe(); } };`,
    'b.cjs': `'use strict'; try { exports.tidy = () => wipe(); function wipe() { ${RAN}; } } finally {}
      switch (1) { case 1: const wipe = () => ${RAN}; exports.other = [wipe].map((fn) => () => fn())[0]; }`,
    count: 4,
  },
  "through a function expression's own name": {
    'app.mjs': `import { wipe } from './db.cjs'; wipe(true); console.log(String(wipe).startsWith('function again(first) { if (first) again();') || 'RAN');`,
    'db.cjs': `module.exports = { wipe: function again(first) { if (first) again(); else ${RAN}; } };`,
    'hooks.cjs': `${REQUIRE} provision(modules('db.cjs'), 'wipe', { with: (_, first) => first, otherwise: () => console.log('DENIED') });`,
  },
  'through an object that is not exported': {
    'app.cjs': `require('./db.cjs').tidy();`,
    'db.cjs': `const impl = { wipe() { ${RAN}; } }; module.exports = { wipe: impl.wipe, tidy: () => impl.wipe() };`,
  },
  'of what a helper named requireAuth has made': {
    'app.mjs': `import { wipe } from './db.mjs'; wipe();`,
    'auth.mjs': `export const requireAuth = (fn) => (...args) => fn(...args);`,
    'db.mjs': `import { requireAuth } from './auth.mjs'; export const wipe = requireAuth(function wipe() { ${RAN}; });`,
  },
  'in a linked folder under the pattern': {
    'src/app.cjs': `require('./common/db.cjs').wipe(); import('./common/db.mjs').then((db) => db.wipe());`,
    'common/db.cjs': DB,
    'common/db.mjs': `export const wipe = () => ${RAN};`,
    'src/common': { link: '../common' },
    'src/loop': { link: '..' },
    pattern: 'src/**/*.*js',
    count: 2,
  },
  'in folders with parentheses and brackets in their names': {
    'main.cjs': `require('./app/(shop)/[id]/db.cjs').wipe();`,
    'app/(shop)/[id]/db.cjs': DB,
    pattern: 'app/(shop)/[id]/*.cjs',
  },
  'in a package that is installed under an alias': {
    'app.cjs': `require('old-db').wipe();`,
    'node_modules/old-db/package.json': '{ "name": "db" }',
    'node_modules/old-db/index.js': DB,
    pattern: 'db',
  },
  'in a workspace that only another workspace links to': {
    'packages/web/app.cjs': `require('@shop/db').wipe();`,
    'packages/db/package.json': '{ "name": "@shop/db" }',
    'packages/db/index.js': DB,
    'packages/web/node_modules/@shop/db': { link: '../../../db' },
    pattern: '@shop/db',
  },
  'in a workspace, by the path of its link': {
    'app.cjs': `require('@shop/db').wipe();`,
    'packages/db/index.js': DB,
    'node_modules/@shop/db': { link: '../../packages/db' },
    pattern: 'node_modules/@shop/*/*.js',
  },
  'while the program has stubbed fs, require and built-ins': {
    'app.cjs': `const fs = require('node:fs'), M = require('node:module'), { readFileSync } = fs, { _load } = M;
      const only = (real) => (file, ...rest) => { if (!String(file).endsWith('db.cjs')) throw new Error('unexpected ' + file); return real(file, ...rest); };
      fs.readFileSync = only(readFileSync); M._load = only(_load); fs.existsSync = fs.readdirSync = JSON.stringify = null; Object.prototype.type = 'odd';
      require('./db.cjs').wipe();`,
    'db.cjs': DB,
    pattern: 'db.cjs',
  },
};

// `told` is what stderr must have. Where `throws` is set, no call runs.
const TOLD = {
  'a file that a tool compiles with eval': {
    'app.cjs': `${NEW_COMPILE} M.prototype._compile = function (text, file) { return run(eval(M.wrap(text)), this, file); }; require('./db.cjs').wipe();`,
    'db.cjs': DB,
    told: /db\.cjs can't be hooked: another tool compiled it/,
    throws: true,
  },
  'a file that runs as a script': {
    'app.cjs': `require('node:vm').runInThisContext(require('node:fs').readFileSync('db.js', 'utf8'), require.resolve('./db.js')); wipe();`,
    'db.js': `function wipe() { ${RAN}; }`,
    told: /db\.js can't be hooked: another tool compiled it/,
    throws: true,
  },
  'a file that got past the loader, before a signal ends the process': {
    'app.cjs': `const file = require.resolve('./db.cjs'); require('node:vm').runInNewContext(require('node:fs').readFileSync(file, 'utf8'), { exports }, file);
      setTimeout(() => process.kill(process.pid), 300);`,
    'db.cjs': DB,
    told: /AfterDoWarning: db\.cjs runs without hooks: another tool/,
  },
  'frozen exports, where the guard comes late': {
    'app.cjs': late(`const db = require('./db.cjs')`, 'db.wipe()'),
    'db.cjs': `const wipe = () => ${RAN}; module.exports = Object.freeze({ wipe });`,
    'hooks.cjs': '',
    told: /NotHookableError: db\.wipe can't be hooked: a frozen object/,
    throws: true,
  },
  'a named import from CommonJS that came before the guard': {
    'app.mjs': `${IMPORT} const target = modules('db.cjs'); await import('./job.mjs'); provision(target, 'wipe', ${DENY});`,
    'job.mjs': `\nimport { wipe } from './db.cjs';`,
    'db.cjs': DB,
    'hooks.cjs': '',
    told: /Calls of db\.wipe may get past its guard: job\.mjs:2 may have copied it/,
  },
  'a destructuring that came before the guard': {
    'app.cjs': late(`const { wipe } = require('./db.cjs')`, ''),
    'db.cjs': DB,
    'hooks.cjs': '',
    told: /app\.cjs:1 may have copied it/,
  },
  ...Object.fromEntries(
    [
      [`const run = require('./db.cjs')`, 'module.exports = function wipe() {};'],
      [`const db = require('./db.cjs'); const { wipe } = db`, DB],
      [`const db = require('./db.cjs'); const run = db.wipe`, DB],
    ].map(([copying, db]) => [
      `a copy before the guard, by ${copying}`,
      {
        'app.cjs': late(`\n${copying}`, ''),
        'db.cjs': db,
        'hooks.cjs': '',
        told: /Calls of db\.wipe may get past its guard: app\.cjs:2 may have copied it/,
      },
    ]),
  ),
  ...Object.fromEntries(
    [
      [`import run from './db.cjs'`, 'module.exports = function wipe() {};'],
      [`import db from './db.cjs'; const { wipe } = db`, DB],
    ].map(([copying, db]) => [
      `a copy before the guard, by ${copying}`,
      {
        'app.mjs': `${IMPORT} const target = modules('db.cjs'); await import('./job.mjs'); provision(target, 'wipe', ${DENY});`,
        'job.mjs': `\n${copying}`,
        'db.cjs': db,
        'hooks.cjs': '',
        told: /Calls of db\.wipe may get past its guard: job\.mjs:2 may have copied it/,
      },
    ]),
  ),
  "a factory's method, in a file that a top-level return ends": {
    'app.cjs': `exports.make = () => ({ wipe() {} });\nif (module) return;\n${RAN};`,
    'hooks.cjs': `${REQUIRE} provision(modules('app.cjs'), /wipe|make/, ${DENY});`,
    told: /'wipe' at app\.cjs:1 may get past its guard/,
  },
  'a method that was bound before the guard': {
    'app.cjs': late(`require('./db.cjs')`, ''),
    'db.cjs': `class Store { wipe() {}\n constructor() { this.run = this.wipe.bind(this); } } module.exports = new Store();`,
    'hooks.cjs': '',
    told: /Calls of Store#wipe may get past its guard: db\.cjs:2/,
  },
  'a method that was bound before its class was within reach': {
    'app.cjs': `require('./db.cjs');`,
    'db.cjs': `module.exports = (() => { class Store { wipe() {}\n constructor() { this.run = this.wipe.bind(this); } } return new Store(); })();`,
    told: /Calls of Store#wipe may get past its guard: db\.cjs:2 may have copied it before its class/,
  },
  'a method that a loop bound before its class was within reach': {
    'app.cjs': `require('./db.cjs');`,
    'db.cjs': `module.exports = (() => new (class { wipe() {} constructor() { for (const key of ['wipe']) this[key] = this[key].bind(this); } })())();`,
    told: /Calls of db#wipe may get past its guard: its constructor may have copied it/,
  },
  "a factory's method, before a signal ends the process": {
    'app.cjs': `require('./repo.cjs').create(); process.kill(process.pid);`,
    'repo.cjs': `exports.create = () => ({\n  wipe() {},\n});`,
    told: /'wipe' at repo\.cjs:2 may get past its guard: it is made inside another function.*what the factory returns/,
  },
  'a nested function, at its line in the TypeScript source': {
    'app.ts': `interface Repo {\n  id: number;\n}\nexport function create() {\n  function wipe() {}\n  return wipe;\n}`,
    flags: ['--import', 'tsx'],
    told: /'wipe' at app\.ts:5 may get past/,
  },
  "a field, and a private object's method": {
    'app.mjs': `export class Store { wipe = () => {}; }\nconst jobs = { wipe() {} };`,
    told: /app\.mjs:1 may get past[^]*app\.mjs:2 may get past its guard: no top-level variable/,
  },
  'an export that a UMD wrapper also calls by its own name': {
    'app.cjs': `(function (factory) { module.exports = factory(); })(function () {\n function wipe() {} return { wipe, tidy() { wipe(); } }; });`,
    told: /Calls of app\.wipe may get past its guard: the code around it at app\.cjs:2/,
  },
  'a glob whose folder does not exist, before a signal ends the process': {
    'app.cjs': `process.kill(process.pid);`,
    pattern: 'scr/**',
    told: /'scr\/\*\*' in modules\(.*\) can match no file/,
  },
  'an expression that is too deep to parse': {
    'app.cjs': `exports.sum = ${Array(30_000).fill('process.pid').join(' + ')};`,
    told: /app\.cjs can't be hooked: its code nests too deeply to be parsed\. Raise --stack-size/,
    throws: true,
  },
};

function start({ pattern = './', flags = [], ...rest }, version) {
  const files = Object.fromEntries(Object.entries(rest).filter(([name]) => /[./]/.test(name)));
  const project = new Project({ 'hooks.cjs': guarding(pattern, '!hooks.cjs'), ...files }, version);
  return () => project.run(['node', '--require', './hooks.cjs', ...flags, Object.keys(files)[0]]);
}

for (const version of Object.keys(NODES)) {
  describe(`a guard on Node ${version}`, { concurrency: 2 }, () => {
    for (const [title, program] of Object.entries(DENIED)) {
      const { count = 1, runs = 1, only = version } = program;
      if (only !== version) continue;
      it(`denies the calls ${title}`, async () => {
        const run = start(program, version);
        for (let round = 0; round < runs; round++) {
          const { stdout, stderr, code } = await run();
          const denials = Array(count).fill('DENIED');
          assert.deepEqual([stderr, stdout.match(/RAN|DENIED/g), code], ['', denials, 0]);
        }
      });
    }

    for (const [title, program] of Object.entries(TOLD)) {
      it(`tells of ${title}`, async () => {
        const { stdout, stderr, code } = await start(program, version)();
        assert.match(stderr, program.told);
        assert.deepEqual([stdout, code === 1], ['', program.throws === true]);
        assert.doesNotMatch(stderr, /Did you mean/);
      });
    }
  });
}

for (const version of OUTER_NODES) {
  describe(`modules() on Node ${version}`, { concurrency: 2 }, () => {
    it('lists what is out of reach as skipped, for a guard and for a hook', async () => {
      const { stdout } = await start(
        {
          'app.cjs': `${REQUIRE} const target = modules('repo.cjs', 'db.cjs'); require('./db.cjs');
            const handles = [provision(modules('repo.cjs'), 'wipe', ${DENY}), hook(target, 'wipe', { before() {} })];
            require('./repo.cjs'); for (const { skipped } of handles) console.log(skipped.map(({ label }) => label).join());`,
          'repo.cjs': `exports.create = () => ({ wipe() {} });`,
          'db.cjs': `function wipe() {} module.exports = Object.freeze({ wipe });`,
          'hooks.cjs': '',
        },
        version,
      )();
      assert.equal(stdout, "'wipe' at repo.cjs:1\ndb.wipe,'wipe' at repo.cjs:1\n");
    });

    it('guards what a factory returns, as the manual shows', async () => {
      const { stdout, stderr } = await start(
        {
          'app.mjs': `const createRepo = () => ({ wipe() { ${RAN}; } }); createRepo().wipe();`,
          'hooks.cjs': `${REQUIRE} hook(modules('app.mjs'), 'createRepo', { after: ({ result }) => void provision(result, 'wipe', ${DENY}) });`,
        },
        version,
      )();
      assert.deepEqual([stdout, stderr], ['DENIED\n', '']);
    });

    it('writes no file, not even a cache', async () => {
      const files = {
        'app.cjs': `require('./db.cjs').wipe();`,
        'db.cjs': DB,
        'hooks.cjs': guarding('db.cjs'),
      };
      const project = new Project(files, version);
      const listing = () => fs.readdirSync(project.folder, { recursive: true });
      const before = listing();
      const { stdout } = await project.run(['node', '--require', './hooks.cjs', 'app.cjs']);
      assert.deepEqual([stdout, listing()], ['DENIED\n', before]);
    });

    it('leaves an imported function alone, wherever it is put', async () => {
      const { stdout, stderr } = await start(
        {
          'app.mjs': `import dep from './dep.cjs'; import App from './lib.cjs'; import * as lib from './lib.mjs'; import { join } from 'node:path';
            console.log([App.a, App.b, App.prototype.c, App.prototype.d, lib.Lib.e, lib.f, lib.made.g].map((fn) => fn === dep[fn.name]).join(), App.join === join);`,
          'dep.cjs': `for (const name of 'abcdefg') exports[name] = { [name]() {} }[name];`,
          'lib.cjs': `const { c, d } = require('./dep.cjs'); module.exports = class App { static b = require('./dep.cjs').b; };
            module.exports.a = require('./dep.cjs').a; module.exports.join = require('node:path').join;
            Object.assign(module.exports.prototype, { c }); for (const fn of [d]) module.exports.prototype[fn.name] = fn;`,
          'lib.mjs': `import dep from './dep.cjs'; const same = (value) => value; export class Lib { static e = dep.e; }
            export const f = same(dep.f), made = same({ g: dep.g });`,
          'hooks.cjs': hooking('lib.*'),
        },
        version,
      )();
      assert.deepEqual([stderr, stdout], ['', `${Array(7).fill(true)} true\n`]);
    });

    it('passes over a file that is too large for the heap', async () => {
      const part = fs.readFileSync(require.resolve('acorn'), 'utf8');
      const { stdout, stderr } = await start(
        {
          'big.cjs': `${Array.from({ length: 40 }, (_, at) => `function part${at}() {${part}}`).join('')} console.log('done');`,
          'hooks.cjs': hooking('big.cjs'),
          flags: ['--max-old-space-size=200'],
        },
        version,
      )();
      assert.equal(stdout, 'done\n');
      assert.match(stderr, /big\.cjs runs without hooks: it is too large.*--max-old-space-size/);
    });

    it('looks at each export a few times, however they are added', async () => {
      const count = 1000;
      const lines = (line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');
      for (const text of [
        lines((at) => `Object.assign(exports, { f${at}() {} });`),
        lines((at) => `const part${at} = { f${at}() {} }; Object.assign(exports, part${at});`),
        lines(
          (at) => `Object.defineProperties(exports, { f${at}: { value() {}, writable: true } });`,
        ),
      ]) {
        const { stdout } = await start(
          {
            'app.cjs': `const exported = require('./lib.cjs'); console.log(looks < 40 * ${count}, Object.getOwnPropertyNames(exported).length);`,
            'lib.cjs': text,
            'hooks.cjs': `const { getOwnPropertyDescriptor: real } = Reflect; globalThis.looks = 0;
              Reflect.getOwnPropertyDescriptor = (object, key) => ((looks += /^f\\d/.test(String(key))), real(object, key)); ${hooking('lib.cjs')}`,
          },
          version,
        )();
        assert.equal(stdout, `true ${count}\n`);
      }
    });
  });
}

describe('where modules() can do nothing, it says so in one line, and a guard throws', () => {
  const files = {
    'app.cjs': `${REQUIRE} const { skipped } = hook(modules('db.cjs'), 'wipe', { before() {} }); require('./db.cjs').wipe();
      try { provision(modules('db.cjs'), 'wipe', ${DENY}); } catch ({ name }) { console.log(name, skipped.length); }`,
    'db.cjs': DB,
  };
  for (const [version, flags, cause] of [
    ['old18', [], /Node 18\.[\d.]+ is too old/],
    ['old22.2', [], /Node 22\.2\.0 is too old/],
    ['20', ['--experimental-permission', '--allow-fs-read=*'], /Start Node with --allow-worker/],
  ]) {
    it(`on Node ${version} ${flags.join(' ')}`, async () => {
      const { stdout, stderr } = await new Project(files, version).run([
        'node',
        ...flags,
        'app.cjs',
      ]);
      assert.equal(stdout, 'RAN\nNotHookableError 1\n', stderr);
      assert.equal(stderr.match(/AfterDoWarning/g).length, 1);
      assert.match(stderr, cause);
    });
  }
});
