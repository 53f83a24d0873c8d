// Each program runs as it is, under the command, and under each kind of preload. It must behave the same each time.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, it } = require('node:test');
const shapes = require('./shapes');
const { AS_JSON, NODES, Project } = require('./support');

const HOOKS = `
  const before = (call) => fs.appendFileSync('labels.txt', call.label + ' ');
  hook(modules('**'), /./, { before });`;

const PRELOADS = {
  '../hooks.cjs': `const fs = require('node:fs'), { hook } = require('after-do'), { modules } = require('after-do/modules');${HOOKS}`,
  '../hooks.mjs': `import fs from 'node:fs'; import { hook } from 'after-do'; import { modules } from 'after-do/modules';${HOOKS}`,
};

const sorted = (labels) =>
  labels
    .trim()
    .split(/(?<!new) /)
    .sort();
const behaviour = ({ stderr, ...rest }) => ({
  ...rest,
  stderr: stderr.replace(/node:\d+/g, 'node'),
});

for (const version of Object.keys(NODES)) {
  for (const [group, programs] of Object.entries(shapes)) {
    describe(`${group} on Node ${version}`, { concurrency: 2 }, () => {
      for (const [title, program] of Object.entries(programs)) {
        const { calls, command = ['node'], since = 0, goneIn, probed = '', ...files } = program;
        if (Number(version) < since || Number(version) >= goneIn) continue;
        it(title, async () => {
          const project = new Project({ ...files, ...PRELOADS }, version);
          const [entry] = Object.keys(files);
          const plain = behaviour(await project.run([...command, entry]));
          assert.equal(plain.code, 0, plain.stderr);

          const traced = behaviour(await project.trace(AS_JSON, [...command, entry]));
          assert.deepEqual(traced, plain);
          assert.deepEqual(
            project
              .records()
              .map(({ label }) => label)
              .sort(),
            sorted(`${calls} ${probed}`),
          );

          const [runner, ...flags] = command;
          const preloads = [
            ['--require', '../hooks.cjs'],
            ['--import', '../hooks.mjs'],
          ];
          for (const preload of preloads.slice(0, runner === 'ts-node' ? 1 : 2)) {
            fs.rmSync(project.path('labels.txt'), { force: true });
            const hooked = await project.run([runner, ...preload, ...flags, entry]);
            assert.deepEqual(behaviour(hooked), plain, preload[0]);
            assert.deepEqual(sorted(project.read('labels.txt')), sorted(calls), preload[0]);
          }
        });
      }
    });
  }
}
