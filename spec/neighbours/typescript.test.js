const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const ts = require('typescript-5.4');

const SPECS = path.join(__dirname, '..');
const files = [
  ...fs
    .readdirSync(path.join(SPECS, 'types'))
    .filter((name) => name.endsWith('.types.ts'))
    .map((name) => path.join(SPECS, 'types', name)),
  path.join(SPECS, 'decorators/examples.ts'),
];

test('the type specs hold under TypeScript 5.4', () => {
  const program = ts.createProgram(files, {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    lib: ['lib.es2022.d.ts'],
    types: [],
  });
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
  assert.deepEqual([ts.versionMajorMinor, files.length > 3, problems], ['5.4', true, []]);
});
