import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { outputOf, ROOT, run } from './support';

const ENTRIES = ['', '/callbacks', '/decorators', '/events', '/model', '/trace', '/modules'].map(
  (entry) => `after-do${entry}`,
);

describe('the package', () => {
  it('gives require and import the same things, and no more than it means to', async () => {
    const source = `
      import { createRequire } from 'node:module';
      for (const entry of ${JSON.stringify(ENTRIES)}) {
        const [imported, required] = [await import(entry), createRequire(import.meta.url)(entry)];
        const names = new Set([...Object.keys(imported), ...Object.keys(required)]);
        console.log([...names].map((name) => (imported[name] === required[name] ? name : 'DIFFERS')).join(' '));
      }`;
    expect((await outputOf(source, { type: 'module' })).split('\n')).to.eql([
      'ALIAS_PREFIX AfterDo CallbackError NonExistingMethodError NotHookableError hook listCallbacks provision',
      'Callbacks HALT',
      'after before hook provision',
      'Attachable',
      'ModelCallbacks',
      'trace',
      'modules',
    ]);
  });

  it('loads no chains, events, decorators or tracing with its main entry', async () => {
    const output = await outputOf(`
      require('after-do');
      console.log([...new Set(Object.keys(require.cache).map((file) => path.basename(path.dirname(file))))].sort().join(' '));`);
    expect(output).to.equal('core dist hooks patch');
  });

  it('loads at most five files for its main entry', async () => {
    const count = await outputOf(
      `require('after-do'); console.log(Object.keys(require.cache).length);`,
    );
    expect(Number(count)).to.be.within(1, 5);
  });

  describe('outside the checkout', function () {
    this.timeout(600_000);
    let folder, tarball;

    before(async () => {
      folder = fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-'));
      // Packing runs the build, so it happens in a copy: other specs use this checkout's.
      const copy = path.join(folder, 'repository');
      const filter = (file) =>
        !['.git', 'coverage', 'dist', 'node_modules'].includes(path.basename(file));
      fs.cpSync(ROOT, copy, { recursive: true, filter });
      const git = (...args) =>
        run('git', ['-c', 'user.name=spec', '-c', 'user.email=spec@example.com', ...args], {
          cwd: copy,
        });
      await git('init');
      await git('add', '.');
      await git('commit', '--no-gpg-sign', '--no-verify', '--message', 'Copy');
      fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
      await run('npm', ['pack', '--pack-destination', folder], { cwd: copy });
      tarball = path.join(
        folder,
        fs.readdirSync(folder).find((name) => name.endsWith('.tgz')),
      );
    });
    after(() => fs.rmSync(folder, { recursive: true }));

    async function expectToWorkFrom(source) {
      const cwd = fs.mkdtempSync(path.join(folder, 'my app '));
      fs.writeFileSync(path.join(cwd, 'package.json'), '{}');
      await run('npm', ['install', '--no-audit', '--prefer-offline', source], { cwd });
      const script = `import { AfterDo } from 'after-do';
        class Dog { bark() { console.log('woof'); } }
        AfterDo.extend(Dog).after('bark', () => console.log('heard'));
        new Dog().bark();`;
      const { stdout } = await run(process.execPath, ['--input-type=module', '--eval', script], {
        cwd,
      });
      expect(stdout).to.equal('woof\nheard\n');
      expect(
        fs.readdirSync(path.join(cwd, 'node_modules')).filter((name) => name[0] !== '.'),
      ).to.eql(['after-do']);

      fs.writeFileSync(path.join(cwd, 'app.js'), `require('./sum').sum(1, 2);`);
      fs.writeFileSync(path.join(cwd, 'sum.js'), `exports.sum = (a, b) => a + b;`);
      const command = ['--no', 'after-do', 'trace', '--', 'node', 'app.js'];
      expect((await run('npx', command, { cwd })).stderr).to.match(/^sum\.sum\(1, 2\) → 3 /);
    }

    it('installs from npm pack, with no dependencies, and hooks a method', () =>
      expectToWorkFrom(tarball));

    it('installs from a git URL, and hooks a method', () =>
      expectToWorkFrom(`git+${pathToFileURL(path.join(folder, 'repository'))}`));

    it('is clean for publint and attw', async () => {
      const tool = async (...args) => (await run('npx', args, { cwd: ROOT })).stdout;
      expect(await tool('publint', 'run', tarball, '--strict', '--level', 'warning')).to.include(
        'All good',
      );
      expect(await tool('attw', tarball)).to.include('No problems found');
    });
  });
});
