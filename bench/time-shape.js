// Times one shape, as 'ours' or as 'wrapper', in a process of its own. Prints ns per call.
const assert = require('node:assert');
const shimmer = require('shimmer');
const { AfterDo, hook, provision } = require('..');
const { compile } = require('./classes');
const { CLASSES, exerciseRareBranches, fastest, WARM_CALLS } = require('./sampling');
const shapes = require('./shapes');

const [side, name] = process.argv.slice(2);
const DEFAULTS = {
  method: 'work(a, b) { return a + b + this.one; }',
  call: 'object.work(i, 2)',
  setUp: '',
  returns: '',
  classesAtSite: 1,
  counts: 2,
};
const counter = { calls: 0 };

const wrap = (body) => `shimmer.wrap(P, 'work', (next) => function (...args) { ${body} });`;

// A wrapper is written once and used for every class, as this library's code is.
const installerFor = (shape) =>
  compile(
    `return (P, { f, g, h, ok, ...more }) => {
    const { ${Object.keys(shape.callbacks ?? {})} } = more;
    const of = AfterDo.of(P);
    ${shape.locals ?? ''}
    ${side === 'ours' ? shape.ours : [shape.wrapper].flat().map(wrap).join('\n')}
  };`,
    { AfterDo, hook, provision, shimmer },
  );

function makeObject(shape, install) {
  const counting = (result) => `function () { counter.calls++; return ${result}; }`;
  const sources = {
    f: counting(shape.returns),
    g: counting(shape.returns),
    h: counting(''),
    ok: counting('true'),
    ...shape.callbacks,
  };
  const callbacks = Object.fromEntries(
    Object.entries(sources).map(([key, source]) => [
      key,
      compile(`return ${source};`, { counter }),
    ]),
  );
  const Base = compile(`return class { one = 1; ${shape.method} };`);
  const Class = shape.inherited ? compile('return class extends Base {};', { Base }) : Base;
  compile(shape.setUp, { P: Class.prototype, ...callbacks });
  install(Class.prototype, callbacks);
  return new Class();
}

function timing(shape, objects) {
  const loop = compile(
    `return ${shape.awaited ? 'async' : ''} function (times) {
      let result;
      for (let i = 0; i < times; i++) {
        const object = objects[i & ${objects.length - 1}];
        result = ${shape.awaited ? 'await' : ''} (${shape.call});
      }
      return result;
    };`,
    { objects },
  );
  return async (times) => {
    counter.calls = 0;
    const result = await loop(times);
    assert.equal(counter.calls, times * shape.counts, 'every callback ran');
    assert.ok(result, 'the result came through');
  };
}

async function warmObjects(shape, install, count) {
  const objects = Array.from({ length: count }, () => makeObject(shape, install));
  for (const object of objects) await timing(shape, [object])(WARM_CALLS);
  return objects;
}

async function main(shape) {
  const install = installerFor(shape);
  if (shape.inBusyProcess) {
    for (const other of Object.values(shapes).map((given) => ({ ...DEFAULTS, ...given }))) {
      await warmObjects(other, installerFor(other), 4);
    }
    await exerciseRareBranches((Class, f, g) => install(Class.prototype, { f, g }));
  }
  const objects = await warmObjects(shape, install, CLASSES);
  // Not the first class, for which V8 may have compiled code of its own while it was the only one.
  console.log(await fastest(timing(shape, objects.slice(-shape.classesAtSite))));
}

main({ ...DEFAULTS, ...shapes[name] });
