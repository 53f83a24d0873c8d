// What one hook on a large type costs the compiler, in type instantiations.
const assert = require('node:assert');
const path = require('node:path');
const ts = require('typescript');

const FILE = path.join(__dirname, 'measured.ts');
const IMPORTS = `import { AfterDo, hook, provision } from '..'; import { Redis } from 'ioredis';`;

const STATEMENTS = [
  `hook(globalThis, 'fetch', { after: (call) => call.result.ok })`,
  `AfterDo.of(globalThis).before('fetch', (url) => url)`,
  `provision(globalThis, 'fetch', { with: (_, url) => url !== '' })`,
  `hook(Redis, 'get', { after: (call) => call.result })`,
  `AfterDo.extend(Redis).after('set', (key) => key, { once: true })`,
  `provision(Redis, 'del', { with: (_, key) => key !== '' })`,
];

function instantiations(statement) {
  const options = {
    strict: true,
    module: ts.ModuleKind.Node20,
    types: ['node'],
    skipLibCheck: true,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => (file === FILE ? IMPORTS + statement : ts.sys.readFile(file));
  const program = ts.createProgram([FILE], options, host);
  const problems = program.getSemanticDiagnostics(program.getSourceFile(FILE));
  assert.deepEqual(
    problems.map(({ messageText }) => messageText),
    [],
  );
  return program.getInstantiationCount();
}

function reportTypes() {
  console.log(
    `\nTypes: instantiations under TypeScript ${ts.version}, beyond those of the imports`,
  );
  const base = instantiations('');
  for (const statement of STATEMENTS) {
    console.log(`  ${`${instantiations(statement) - base}`.padStart(8)}  ${statement}`);
  }
}

module.exports = { reportTypes };
