// However a file exports `sendMail`, a guard denies its calls or warns with advice that fits.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const babel = require('@babel/core');
const swc = require('@swc/core');
const esbuild = require('esbuild');
const { COMPILERS } = require('./compilers');
const { OUTER_NODES, Project } = require('./support');

const REQUIRE = `const { provision } = require('after-do'), { modules } = require('after-do/modules');`;
const SELECTORS = [`'sendMail'`, '/^send/', `(name) => name.endsWith('Mail')`];
const guarding = (selector) =>
  `${REQUIRE} provision(modules('src'), ${selector}, { with: () => false });`;
const SEND = `sendMail() { return 'SENT'; }`;

/** A module, and the object that has `sendMail`, given the module's exports as `m`. */
const SHAPES = {
  declared: [`export function ${SEND}`, 'm'],
  renamed: [`function deliver() { return 'SENT'; } export { deliver as sendMail };`, 'm'],
  arrow: [`export const sendMail = () => 'SENT';`, 'm'],
  made: [`const wrap = (f) => (...a) => f(...a); export const sendMail = wrap(() => 'SENT');`, 'm'],
  object: [`export const api = { ${SEND} };`, 'm.api'],
  spread: [`const base = { pid: process.pid }; export const api = { ...base, ${SEND} };`, 'm.api'],
  anonymous: [`export default { ${SEND} };`, 'm.default'],
  method: [`export class Mailer { ${SEND} }`, 'new m.Mailer()'],
  statics: [`export class Mailer { static sendMail = () => 'SENT'; }`, 'm.Mailer'],
};
const sources = (folder, compile = (code) => code) =>
  Object.fromEntries(
    Object.entries(SHAPES).map(([name, [code]]) => [`${folder}/${name}.js`, compile(code)]),
  );

/** Gives the names of the shapes whose calls got through. */
const UNGUARDED = `[${Object.entries(SHAPES).map(
  ([name, [, holder]]) =>
    `((m) => (${holder}).sendMail() !== false && '${name}')(require('./src/${name}.js'))`,
)}].filter(Boolean).join()`;

const minified = (compile) => (code) =>
  swc.minifySync(compile(code), { toplevel: true, compress: true, mangle: true }).code;
const counted = (compile) => (code) =>
  babel.transformSync(compile(code), {
    configFile: false,
    filename: `${__dirname}/mail.js`,
    plugins: [[require.resolve('babel-plugin-istanbul'), { cwd: __dirname, exclude: [] }]],
  }).code;
const withEsbuild = (options) => (code) =>
  esbuild.transformSync(code, { format: 'cjs', ...options }).code;

const PLAIN = {
  esbuild: withEsbuild(),
  SWC: COMPILERS['SWC for ES2022'],
  TypeScript: COMPILERS['TypeScript for ES2020'],
  Babel: COMPILERS['Babel for Node 12'],
};
const BUILDS = {
  'esbuild --minify': withEsbuild({ minify: true }),
  'esbuild --minify --keep-names': withEsbuild({ minify: true, keepNames: true }),
  ...Object.fromEntries(
    Object.entries(PLAIN).flatMap(([title, compile]) => [
      [`${title} and a minifier`, minified(compile)],
      [`${title} and Istanbul`, counted(compile)],
    ]),
  ),
};

/** CommonJS files whose `sendMail` is no member, and the advice for each. */
const EXPOSED = {
  'deep in an object': [`exports.a = { b: { c: { ${SEND} } } };`, /as [\w.]*a\.b\.c\.sendMail/],
  'in a list': [`exports.all = [{ ${SEND} }];`, /as [\w.]*all\.0\.sendMail/],
  'under another name, deep in an object': [
    `function deliver() {} exports.a = { b: { c: { sendMail: deliver } } };`,
    /Export it by that name/,
  ],
  'in a callable object': [
    `const make = () => Object.assign(Function(), { a() {}, b() {}, c() {}, d() {} }); exports.sendMail = make();`,
    /counts as an object/,
  ],
  'in a field': [`exports.Mailer = class { sendMail = () => {}; };`, /for each instance/],
  'in a compiled field': [
    PLAIN.TypeScript('export class Mailer { sendMail = () => {}; }'),
    /for each instance/,
  ],
  "in a field that a compiler's helper defines": [
    COMPILERS['SWC for ES2017']('export class Mailer { sendMail = () => {}; }'),
    /for each instance/,
  ],
  "in a factory's literal": [`exports.create = () => ({ ${SEND} });`, /factory returns/],
  "in a factory's variable": [
    `exports.create = () => { function ${SEND} const api = { sendMail }; return api; };`,
    /factory returns/,
  ],
  "in a factory's class": [
    `exports.create = () => { class Mailer { ${SEND} } return new Mailer(); };`,
    /factory returns/,
  ],
  'in a wrapper around the output of esbuild': [
    `(() => { ${withEsbuild({ minify: true })(SHAPES.declared[0])} })();`,
    /a getter exports it/,
  ],
};

const UNEXPOSED = `const jobs = { ${SEND} }; const create = () => ({ ${SEND} });
  exports.run = () => { function ${SEND} return [1].map(function sendOne() {}).concat(sendMail()); };
  exports.sendNow = () => {}; exports.Store = class { #sendMail = () => {}; };
  Object.defineProperty(exports, 'sendRate', { get() { console.log('READ'); } });`;

const warningsIn = (stderr) => stderr.match(/AfterDoWarning.*/g) ?? [];

for (const version of OUTER_NODES) {
  const run = (files, selector, code) =>
    new Project({ ...files, 'app.js': guarding(selector) + code }, version).run(['node', 'app.js']);

  describe(`a guard on exports, on Node ${version}`, { concurrency: 2 }, () => {
    for (const [title, compile] of Object.entries(BUILDS)) {
      it(`holds in the output of ${title}`, async () => {
        const files = sources('src', compile);
        for (const selector of SELECTORS) {
          const { stdout, stderr } = await run(files, selector, `console.log(${UNGUARDED});`);
          assert.deepEqual([stdout, stderr], ['\n', '']);
        }
      });
    }

    it('holds under Jest with SWC and coverage', async () => {
      const jest = { setupFiles: ['./setup.js'], transform: { 'src/.*\\.js$': '@swc/jest' } };
      const files = {
        ...sources('src'),
        'package.json': JSON.stringify({ jest }),
        'setup.js': guarding('/^send/'),
        'a.test.js': `test('is guarded', () => expect(${UNGUARDED}).toBe(''));`,
      };
      const { stderr, code } = await new Project(files, version).run(['jest', '-i', '--coverage']);
      assert.deepEqual([code, warningsIn(stderr)], [0, []], stderr);
    });

    it("holds for the objects and classes of webpack's libraries, and warns of their functions", async () => {
      const reached = ['object', 'spread', 'anonymous', 'method', 'statics'];
      const project = new Project(
        {
          ...sources('lib'),
          'build.js': `require('webpack')({
            mode: 'production', target: 'node', output: { path: __dirname + '/src', library: { type: 'commonjs2' } },
            entry: Object.fromEntries(${JSON.stringify(Object.keys(SHAPES))}.map((name) => [name, './lib/' + name + '.js'])),
          }, () => {});`,
          'app.js': `${guarding('/^send/')} const name = process.argv[2], m = require('./src/' + name);
            console.log(eval(process.argv[3]).sendMail());`,
        },
        version,
      );
      await project.run(['node', 'build.js']);
      for (const [name, [, holder]] of Object.entries(SHAPES)) {
        const { stdout, stderr } = await project.run(['node', 'app.js', name, holder]);
        if (reached.includes(name)) assert.deepEqual([name, stdout, stderr], [name, 'false\n', '']);
        else assert.match(stderr, /'sendMail' at .* a getter exports it|sendMail can't be hooked/);
      }
    });

    for (const [title, [code, advice]] of Object.entries(EXPOSED)) {
      it(`warns once of a function ${title}`, async () => {
        for (const selector of SELECTORS) {
          const files = { 'src/mail.js': code };
          const { stderr } = await run(files, selector, `require('./src/mail.js');`);
          const warnings = warningsIn(stderr).filter((line) => !line.includes('Nothing in'));
          assert.equal(warnings.length, 1, stderr);
          assert.match(warnings[0], /'sendMail' at src.mail\.js.* may get past its guard/);
          assert.match(warnings[0], advice);
        }
      });
    }

    it('keeps quiet about what a pattern fits by chance, and runs no getter with effects', async () => {
      const files = { 'src/mail.js': UNEXPOSED };
      const { stdout, stderr } = await run(files, '/send/', `require('./src/mail.js');`);
      assert.deepEqual([stdout, stderr], ['', '']);
    });
  });
}
