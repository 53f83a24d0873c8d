const { createRequire } = require('node:module');
const path = require('node:path');
const ts = require('typescript');

const fromRoot = createRequire(path.join(__dirname, '../../package.json'));

/** As `require`, where 'after-do' is the built package. */
const load = (id) => (id.startsWith('after-do') ? fromRoot(id) : require(id));

/** Runs TypeScript with experimental decorators, as NestJS and autobind-decorator need, and gives its exports. */
function runDecorated(source) {
  const options = {
    module: 'commonjs',
    target: 'es2022',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const exported = {};
  new Function('exports', 'require', ts.transpile(source, options))(exported, load);
  return exported;
}

module.exports = { load, runDecorated };
