// Code that a bundler evaluates itself is not traced. A note says so, and its way round works.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { OUTER_NODES, Project } = require('./support');

const PAGES = {
  'package.json': '{ "type": "module" }',
  'page.js': `import { title } from './title.js';\nexport function render() { return title(); }\nconsole.log(render());`,
  'title.js': `export function title() { return 'page'; }`,
};
const serving = (work) => `import { createServer } from 'vite';
  const server = { middlewareMode: true, ws: false, hmr: false, watch: null };
  const vite = await createServer({ server, logLevel: 'error', optimizeDeps: { noDiscovery: true } });
  await (async function handle() { await ${work}; })(); await vite.close();`;
const bundling = (
  devtool,
) => `require('webpack')({ mode: 'development', target: 'node', entry: './page.js',
  devtool: ${JSON.stringify(devtool)}, output: { filename: 'main.cjs', module: false } }, (error) => { if (error) throw error; });`;

const notesIn = (stderr) => stderr.match(/^after-do: .*/gm) ?? [];

for (const version of OUTER_NODES) {
  describe(`Vite on Node ${version}`, { concurrency: 2 }, () => {
    const project = new Project(
      {
        ...PAGES,
        'ssr.js': serving(`vite.ssrLoadModule('/page.js')`),
        'runner.js': serving(`vite.environments.ssr.runner.import('/page.js')`),
        'client.js': serving(`vite.transformRequest('/page.js')`),
        'a.test.js': `import { it } from 'vitest'; import { render } from './page.js'; it('renders', render);`,
        'guard.cjs': `require('after-do').provision(require('after-do/modules').modules('page.js'), 'render', { with: () => false });`,
      },
      version,
    );

    for (const entry of ['ssr.js', 'runner.js']) {
      it(`gets one note for what ${entry} has it evaluate`, async () => {
        const { stdout, stderr } = await project.trace([], ['node', entry]);
        assert.equal(stdout, 'page\n');
        assert.match(
          notesIn(stderr).join('\n'),
          /^after-do: code that Vite evaluates .*vite build --ssr.*$/,
        );
      });
    }

    it('gets no note where it evaluates nothing that is included', async () => {
      for (const [flags, command, traced] of [
        [[], ['node', 'client.js'], /handle\(/],
        [['--include', 'ssr.js'], ['node', 'ssr.js'], /handle\(/],
        [[], ['vitest', 'run'], /page\.render\(/],
      ]) {
        const { stderr, code } = await project.trace(flags, command);
        assert.deepEqual([notesIn(stderr), code], [[], 0]);
        assert.match(stderr, traced);
      }
    });

    it('is traced after a build', async () => {
      const built = new Project(PAGES, version);
      const build = await built.trace([], ['vite', 'build', '--ssr', 'page.js', '--sourcemap']);
      assert.doesNotMatch(build.stderr, /Vite evaluates/);
      const { stderr } = await built.trace(['--locations'], ['node', 'dist/page.js']);
      assert.match(stderr, /title\(\) → 'page'.* title\.js:1/);
    });

    it("can't load a file that has a guard", async () => {
      const { stdout, stderr, code } = await project.run(['node', '-r', './guard.cjs', 'ssr.js']);
      assert.deepEqual([stdout, code], ['', 1]);
      assert.match(stderr, /page\.js can't be hooked: Vite's dev server evaluates it itself/);
    });
  });
}

describe("webpack's development bundle", { concurrency: 2 }, () => {
  async function traceOf(devtool) {
    const project = new Project({ ...PAGES, 'build.cjs': bundling(devtool) });
    await project.run(['node', 'build.cjs']);
    const { stdout, stderr } = await project.trace([], ['node', 'dist/main.cjs']);
    assert.equal(stdout, 'page\n');
    return stderr;
  }

  for (const devtool of [undefined, 'eval-source-map', 'eval-cheap-module-source-map']) {
    it(`gets a note with the devtool ${devtool}`, async () => {
      assert.match(
        await traceOf(devtool),
        /^after-do: dist.main\.cjs is not traced: webpack .*devtool: 'source-map'/m,
      );
    });
  }

  it('is traced with the devtool that the note names', async () => {
    const stderr = await traceOf('source-map');
    assert.match(stderr, /render\(\)[^]*title\(\) → 'page'/);
    assert.deepEqual(notesIn(stderr), []);
    assert.doesNotMatch(stderr, /__webpack_require__[.(]/);
  });
});
