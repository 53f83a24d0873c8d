// What modules() promises beyond reaching a function.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const { NODES, Project, withoutTimes } = require('./support');

const REQUIRE = `const { AfterDo, hook, listCallbacks, provision } = require('after-do');
  const { modules } = require('after-do/modules'), { trace } = require('after-do/trace');
  const before = (call) => console.log(call.label);\n`;
const IMPORT = `import { AfterDo, hook, provision } from 'after-do'; import { modules } from 'after-do/modules';
  const before = (call) => console.log(call.label);\n`;

const CART = {
  'src/cart.mjs': `const price = (item) => item.length;
    export function checkout(item) { return price(item); }
    export class Cart { static create() { return new Cart(); } add() {} }
    export const isOriginal = () => checkout.toString === Function.prototype.toString;`,
  'src/cart.cjs': `function checkout(item) { return item.length; } module.exports = { checkout, pay() { return 1; } };`,
};

const warningsIn = (stderr) => stderr.match(/AfterDoWarning: .*/g) ?? [];

for (const version of Object.keys(NODES)) {
  describe(`modules() on Node ${version}`, { concurrency: 2 }, () => {
    async function run(files, flags = []) {
      const project = new Project({ ...CART, ...files }, version);
      const result = await project.run(['node', ...flags, Object.keys(files)[0]]);
      return {
        ...result,
        lines: result.stdout.trim().split('\n'),
        warnings: warningsIn(result.stderr),
      };
    }

    async function expectLines(files, lines, flags) {
      const result = await run(files, flags);
      assert.deepEqual([result.stderr, result.lines], ['', lines]);
    }

    it('puts callbacks, guards and traces on a program and a package from a preload', async () => {
      const setUp = `AfterDo.of(modules('src/**')).after('price', (item) => console.log('priced', item));
        provision(modules('src/cart.mjs'), 'checkout', { with: (_, item) => item !== 'gin' });
        trace(modules('yaml'), 'parse', { maxDepth: 0 });`;
      for (const flags of [
        ['--require', './hooks.cjs'],
        ['--import', './hooks.mjs'],
      ]) {
        const files = {
          'app.mjs': `import { checkout } from './src/cart.mjs'; import { parse } from 'yaml';
            console.log(checkout(parse('tea')), checkout('gin'));`,
          'hooks.cjs': REQUIRE + setUp,
          'hooks.mjs': `${IMPORT} import { trace } from 'after-do/trace'; ${setUp}`,
        };
        const { lines, stderr } = await run(files, flags);
        assert.deepEqual(lines, ['priced tea', '3 false']);
        assert.equal(withoutTimes(stderr), "public-api.parse('tea') → 'tea'\n");
      }
    });

    it('hooks what has loaded since the target was made, and comes off everywhere', () =>
      expectLines(
        {
          'app.mjs': `${IMPORT} const target = modules('src/**', 'barrel.cjs');
            const cart = await import('./src/cart.mjs'), { default: barrel } = await import('./barrel.cjs');
            const originals = () => [cart.checkout, cart.Cart.create, cart.Cart.prototype.add, barrel.checkout, barrel.pay];
            const first = originals();
            const handle = hook(target, /^(?!is)/, { before });
            cart.checkout('a'); barrel.viaCopy(); handle.remove(); cart.checkout('a'); barrel.viaCopy();
            console.log(originals().every((fn, at) => fn === first[at]), cart.isOriginal(), Object.keys(barrel).join());`,
          'barrel.cjs': `const { checkout } = require('./src/cart.cjs');
            module.exports = { ...require('./src/cart.cjs'), viaCopy: () => checkout('b') };`,
        },
        [
          'cart.checkout',
          'cart.price',
          'barrel.viaCopy',
          'cart.checkout',
          'true true checkout,pay,viaCopy',
        ],
      ));

    it('hooks nothing that loads after its removal', () =>
      expectLines(
        {
          'app.cjs': `${REQUIRE} hook(modules('src/**'), 'missing', { before }).remove();
            hook(modules('src/**'), /./, { before }).remove(); console.log(require('./src/cart.cjs').pay());`,
        },
        ['1'],
      ));

    it('tells a predicate of labels and kinds, and lists its callbacks', () =>
      expectLines(
        {
          'app.cjs': `${REQUIRE} const target = modules('src/cart.mjs');
            hook(target, (name, { label, kind }) => (console.log(name, label, kind), kind === 'static'), { before });
            import('./src/cart.mjs').then(() => console.log(listCallbacks(target).map((row) => [row.label, row.phase, row.location.line]).join()));`,
        },
        [
          'checkout cart.checkout function',
          'price cart.price function',
          'add Cart#add method',
          'create Cart.create static',
          'isOriginal cart.isOriginal function',
          'Cart.create,before,5',
        ],
      ));

    it('finds a function under each of its names, and hooks it once', () =>
      expectLines(
        {
          'app.mjs': `${IMPORT} const target = modules('lib.mjs'), show = (call) => console.log(call.method);
            hook(target, ['renamed', 'inner'], { before: show }); hook(target, 'default', { before: show });
            const lib = await import('./lib.mjs'); lib.renamed(); lib.default();`,
          'lib.mjs': `function inner() {} export { inner as renamed }; export default function main() {}`,
        },
        ['inner', 'default'],
      ));

    it('hooks at the class of an exported instance, and leaves an Express app alone', () =>
      expectLines(
        {
          'app.mjs': `${IMPORT} hook(modules('lib.mjs'), /./, { before });
            const { app, store } = await import('./lib.mjs'); app.set('a', 1); store.save(); console.log(app.request.app === app);`,
          'lib.mjs': `import express from 'express'; export const app = express(), store = new (class Store { save() {} })();`,
        },
        ['Store#save', 'true'],
      ));

    it('shares a method with hooks that are put on its class', () =>
      expectLines(
        {
          'app.mjs': `${IMPORT} const handle = hook(modules('src/cart.mjs'), 'add', { before });
            const { Cart } = await import('./src/cart.mjs');
            const guard = provision(Cart, 'add', { with: () => false });
            console.log(new Cart().add()); guard.remove(); new Cart().add(); handle.remove(); new Cart().add();`,
        },
        ['false', 'Cart#add'],
      ));

    it('takes a key, and removeAllCallbacks, by its patterns', () =>
      expectLines(
        {
          'app.cjs': `${REQUIRE} for (const round of [1, 2]) hook(modules('src/*'), 'pay', { before: () => console.log(round), key: 'log' });
            AfterDo.of(modules('src/*')).before('pay', () => console.log('removed'));
            AfterDo.of(modules('src/*')).removeAllCallbacks(); require('./src/cart.cjs').pay();`,
        },
        ['2'],
      ));

    it('names the function and the preload in a CallbackError', async () => {
      const { lines } = await run({
        'app.cjs': `${REQUIRE} hook(modules('src/*'), 'checkout', { before() { throw new Error('no'); } });
          try { require('./src/cart.cjs').checkout(''); } catch ({ message }) { console.log(message); }`,
      });
      assert.match(
        lines[0],
        /^The before callback of cart\.checkout, registered at .*app\.cjs:4, failed/,
      );
    });

    it("lists what it can't hook, while a guard fails the load", async () => {
      const { lines } = await run({
        'app.cjs': `${REQUIRE} const { skipped } = hook(modules('odd.cjs'), ['run', 'Point'], { before });
          require('./odd.cjs'); for (const { label, reason } of skipped) console.log(label, /frozen|class/.exec(reason)[0]);
          provision(modules('again.cjs'), 'run', { with: () => false });
          try { require('./again.cjs'); } catch ({ name }) { console.log(name); }`,
        'odd.cjs': `function Point() {} new Point(); module.exports = Object.freeze({ run() {} });`,
        'again.cjs': `module.exports = Object.freeze({ run() {} });`,
      });
      assert.deepEqual(lines, ['odd.Point class', 'odd.run frozen', 'NotHookableError']);
    });

    it('warns once of a file that was loaded too early, and refuses a guard on it', async () => {
      for (const file of ['src/cart.mjs', 'src/cart.cjs']) {
        const { lines, warnings } = await run({
          'app.mjs': `${IMPORT} import './${file}';
            console.log(hook(modules('**'), 'checkout', { before }).skipped.map(({ label }) => label).join());
            try { provision(modules('src/**'), 'checkout', { with: () => false }); } catch ({ name }) { console.log(name); }`,
        });
        assert.deepEqual(lines, [file, 'NotHookableError']);
        assert.equal(warnings.length, 1);
        assert.match(
          warnings[0],
          new RegExp(`${file} runs without hooks.*before modules.*--require`),
        );
      }
    });

    it('warns at exit of each pattern and name that has matched nothing', async () => {
      const { warnings, code } = await run(
        {
          'app.mjs': `import './src/cart.mjs'; process.exit(3);`,
          'hooks.cjs': `${REQUIRE} hook(modules('src/**', 'scr/**'), ['price', 'chekout'], { before }); trace(modules('pg'));`,
        },
        ['--require', './hooks.cjs'],
      );
      assert.equal(code, 3);
      assert.equal(warnings.length, 3);
      [/'scr\/\*\*' in .* no file/, /'chekout'. Did you mean 'checkout'/, /'pg' in/].forEach(
        (pattern, at) => assert.match(warnings[at], pattern),
      );
    });

    it('does not warn of what only a worker has matched', () =>
      expectLines(
        {
          'app.cjs': `new (require('node:worker_threads').Worker)('./job.cjs');`,
          'job.cjs': `require('./src/cart.cjs').pay();`,
          'hooks.cjs': `${REQUIRE} hook(modules('src/**'), 'pay', { before });`,
        },
        ['cart.pay'],
        ['--require', './hooks.cjs'],
      ));

    it("loads a file that it can't parse untouched, with a warning", async () => {
      for (const [name, exported] of [
        ['odd.cjs', 'exports.run = run'],
        ['odd.mjs', 'export { run }'],
      ]) {
        const { lines, warnings } = await run(
          {
            'app.mjs': `${IMPORT} const { skipped } = hook(modules('${name}'), 'run', { before });
              console.log((await import('./${name}')).run()); process.on('exit', () => console.log(skipped[0].label));`,
            [name]: `const run = () => %IsSmi(1); ${exported}`,
          },
          ['--allow-natives-syntax'],
        );
        assert.deepEqual(lines, ['true', name]);
        assert.equal(warnings.length, 1);
        assert.match(
          warnings[0],
          /odd\..js runs without hooks: it can't be parsed \(Unexpected token/,
        );
      }
    });

    it('leaves a syntax error to Node', async () => {
      const { stderr, code } = await run({
        'app.mjs': `${IMPORT} hook(modules('bad.mjs'), /./, { before }); await import('./bad.mjs');`,
        'bad.mjs': `export const = 1;`,
      });
      assert.equal(code, 1);
      assert.match(stderr, /bad\.mjs:1\nexport const = 1;\n +\^\n+SyntaxError/);
    });

    it('parses no file that does not match', () =>
      expectLines(
        {
          'app.cjs': `${REQUIRE} process.removeAllListeners('warning'); trace(modules('other/**')); require('./src/cart.cjs');
            import('./src/cart.mjs').then(() => console.log(Object.keys(require.cache).some((file) => file.includes('rewrite'))));`,
        },
        ['false'],
      ));

    it('keeps a source map in a file of its own true', async () => {
      const { code, map } = require('esbuild').transformSync(
        `const first = (n: number) => n;\nexport const fail = () => {\n  throw new Error('no');\n};\nfirst(1);`,
        { loader: 'ts', minify: true, sourcemap: true, sourcefile: '../src/fail.ts' },
      );
      await expectLines(
        {
          'app.mjs': `${IMPORT} hook(modules('dist/**'), 'fail', { before });
            try { (await import('./dist/fail.mjs')).fail(); } catch ({ stack }) { console.log(/app.src.fail[\\w.:]+/.exec(stack)[0]); }`,
          'dist/fail.mjs': `${code}//# sourceMappingURL=fail.map\n`,
          'dist/fail.map': map,
        },
        ['fail.fail', 'app/src/fail.ts:3:9'],
        ['--enable-source-maps'],
      );
    });

    it('works beside a second copy of the package', async () => {
      const project = new Project(
        {
          ...CART,
          'app.cjs': `${REQUIRE} hook(modules('src/**'), /pay|checkout/, { before });
            require('copy').hook(require('copy/modules').modules('src/**'), /pay|checkout/, { before: (call) => console.log('copy', call.label) });
            require('./src/cart.cjs').pay(); import('./src/cart.mjs').then(({ checkout }) => checkout(''));`,
        },
        version,
      );
      fs.cpSync(project.path('../../node_modules/after-do'), project.path('node_modules/copy'), {
        recursive: true,
      });
      const { stdout, stderr } = await project.run(['node', 'app.cjs']);
      assert.deepEqual(
        [stderr, stdout.trim().split('\n').sort()],
        ['', ['cart.checkout', 'cart.pay', 'copy cart.checkout', 'copy cart.pay']],
      );
    });

    it('lets go of a module that has been loaded anew', () =>
      expectLines(
        {
          'app.cjs': `${REQUIRE} hook(modules('src/**'), /./, { before });
            const load = () => { const file = require.resolve('./src/cart.cjs'), exported = require(file); delete require.cache[file]; module.children.pop(); return new WeakRef(exported); };
            const refs = Array.from({ length: 20 }, load);
            setTimeout(() => { gc(); console.log(refs.filter((ref) => ref.deref()).length < 5); });`,
        },
        ['true'],
        ['--expose-gc'],
      ));
  });
}
