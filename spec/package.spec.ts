import { expect } from 'chai';
import { outputOf } from './support';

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

  it('has no ES module that is a thenable, which a bundler that awaits each chunk would call', async () => {
    const source = `
      import { readdirSync } from 'node:fs';
      const dist = new URL('.', import.meta.resolve('after-do'));
      const files = readdirSync(dist, { recursive: true }).filter((file) => file.endsWith('.mjs'));
      for (const file of files) await import(new URL(file, dist));
      console.log(files.length);`;
    expect(Number(await outputOf(source, { type: 'module' }))).to.be.above(10);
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
});
