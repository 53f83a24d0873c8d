// V8's precise coverage counts every call of a function, whatever reference it came through.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const jobs = require('./jobs');
const { OUTER_NODES, Project } = require('./support');

const COUNTING = fs.readFileSync(require.resolve('./counting.mjs'), 'utf8');

for (const version of OUTER_NODES) {
  describe(`a counter on every member, on Node ${version}`, { concurrency: 2 }, () => {
    for (const [name, job] of Object.entries(jobs)) {
      it(`agrees with V8 in ${name}, or the member is listed as skipped`, async (t) => {
        const project = new Project({ 'job.mjs': job, 'counting.mjs': COUNTING }, version);
        const { stdout, stderr } = await project.run(['node', 'counting.mjs', name]);
        assert.equal(stderr, '');
        const { differing, agreeing, skipped } = JSON.parse(stdout);
        assert.deepEqual(differing, []);
        assert.ok(agreeing > 10);
        t.diagnostic(`${agreeing} that were called agree, and ${skipped} are skipped`);
      });
    }
  });
}
