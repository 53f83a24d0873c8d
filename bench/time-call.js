// Times one subject on one shape, in a process of its own. Prints ns per call.
const assert = require('node:assert');
const { makeCallback, makeClass, makeLoop } = require('./classes');
const { CLASSES, exerciseRareBranches, fastest, WARM_CALLS } = require('./sampling');
const subjects = require('./subjects');

async function main(subject, shape) {
  const addPair = (Class, before, after) =>
    subjects[subject](Class, { befores: [before], afters: [after] });
  if (shape.seenAll) await exerciseRareBranches(addPair);
  const counter = { calls: 0 };
  const callbacks = (count) => Array.from({ length: count }, () => makeCallback(counter));

  const objects = Array.from({ length: CLASSES }, () => {
    const work = {
      befores: callbacks(shape.befores),
      afters: callbacks(shape.afters),
      isAsync: shape.isAsync,
    };
    const Class = makeClass(subject, shape, work);
    const setUp = subjects[subject](Class, work);
    const object = new Class();
    setUp?.(object);
    return object;
  });

  const crowd = Array.from(
    { length: shape.otherInstances ?? 0 },
    () => new objects[0].constructor(),
  );
  for (const other of crowd) other.on('work', assert.fail);

  const checked = (loop) => async (times) => {
    counter.calls = 0;
    const sum = await loop(times);
    assert.equal(counter.calls, times * (shape.befores + shape.afters), 'every callback ran');
    assert.equal(sum, times * (shape.arity === 0 ? 1 : shape.arity + 0.5), 'results are right');
  };

  for (const object of objects) await checked(makeLoop(shape, [object]))(WARM_CALLS);
  // Not the first classes, which have lanes of their own and would look faster than the rest.
  const ns = await fastest(checked(makeLoop(shape, objects.slice(-shape.classesAtSite))));
  assert.equal(crowd.length, shape.otherInstances ?? 0); // Keeps them alive until now.
  console.log(ns);
}

main(process.argv[2], JSON.parse(process.argv[3]));
