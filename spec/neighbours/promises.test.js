const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');

for (const library of ['zone.js', 'bluebird']) {
  for (const moment of ['before', 'after']) {
    test(`the async rules hold with ${library} loaded ${moment} this package`, () => {
      const script = require.resolve('./promises.js');
      const run = spawnSync(process.execPath, [script, library, moment], { encoding: 'utf8' });
      assert.equal(run.stdout + run.stderr, 'done\n');
    });
  }
}
