// What test suites do to their process, and which must go the same way under the command.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { AS_JSON, OUTER_NODES, Project } = require('./support');

const APP = ['node', 'app.cjs'];

for (const version of OUTER_NODES) {
  describe(`on Node ${version}, a suite goes the same way`, { concurrency: 2 }, () => {
    async function compare(text, flags) {
      const files = { 'app.cjs': text, 'lib.cjs': 'exports.keep = (value) => value;' };
      const project = new Project(files, version);
      const plain = await project.run(APP);
      const traced = await project.trace(['--include', 'lib.cjs', ...flags], APP);
      assert.deepEqual([traced.stdout, traced.code], [plain.stdout, plain.code], traced.stderr);
      return { project, ...traced };
    }

    for (const flags of [AS_JSON, ['--out', 'calls.jsonl']]) {
      it(`with one prepared answer for a date's methods, under ${flags.join(' ')}`, async () => {
        const { project, stdout } = await compare(
          `const { mock } = require('node:test'), { keep } = require('./lib.cjs');
          mock.method(Date.prototype, 'getTime').mock.mockImplementationOnce(() => 7);
          mock.method(Date.prototype, 'toISOString').mock.mockImplementationOnce(() => 'fixed');
          const date = keep(new Date(0));
          console.log(date.getTime(), date.toISOString());`,
          flags,
        );
        assert.equal(stdout, '7 fixed\n');
        assert.match(project.read('calls.jsonl'), /1970-01-01T00:00:00\.000Z/);
      });
    }

    const STUBBING = `const { keep } = require('./lib.cjs'), { find } = Array.prototype; keep(1);
      process.on('exit', (code) => console.log('exit', code));
      Array.prototype.find = () => undefined;
      keep(new Error('no'));`;

    it("where a stub on an array's method outlasts a turn of the event loop", async () => {
      const { project, code } = await compare(
        `${STUBBING} setTimeout(() => { Array.prototype.find = find; keep(2); });`,
        AS_JSON,
      );
      assert.equal(code, 0);
      assert.deepEqual(project.records().at(-1).args, [2]);
    });

    it('where that stub is still there at the exit', async () => {
      const { stdout, code } = await compare(`${STUBBING} process.exit(3);`, AS_JSON);
      assert.deepEqual([stdout, code], ['exit 3\n', 3]);
    });
  });
}
