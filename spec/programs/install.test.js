const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { after, before, describe, it } = require('node:test');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');

const ROOT = path.join(__dirname, '../..');
const run = promisify(execFile);

describe('the package outside the checkout', () => {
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
    assert.equal(stdout, 'woof\nheard\n');
    assert.deepEqual(
      fs.readdirSync(path.join(cwd, 'node_modules')).filter((name) => name[0] !== '.'),
      ['after-do'],
    );

    fs.writeFileSync(path.join(cwd, 'app.js'), `require('./sum').sum(1, 2);`);
    fs.writeFileSync(path.join(cwd, 'sum.js'), `exports.sum = (a, b) => a + b;`);
    const command = ['--no', 'after-do', 'trace', '--', 'node', 'app.js'];
    assert.match((await run('npx', command, { cwd })).stderr, /^sum\.sum\(1, 2\) → 3 /);
  }

  it('installs from npm pack, with no dependencies, and hooks a method', () =>
    expectToWorkFrom(tarball));

  it('installs from a git URL, and hooks a method', () =>
    expectToWorkFrom(`git+${pathToFileURL(path.join(folder, 'repository'))}`));

  it('is clean for publint and attw', async () => {
    const tool = async (...args) => (await run('npx', args, { cwd: ROOT })).stdout;
    assert.match(
      await tool('publint', 'run', tarball, '--strict', '--level', 'warning'),
      /All good/,
    );
    assert.match(await tool('attw', tarball), /No problems found/);
  });
});
