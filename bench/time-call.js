// Times one subject on one shape, in a process of its own. Prints ns per call.
const assert = require('node:assert');
const { makeCallback, makeClass, makeLoop } = require('./classes');
const subjects = require('./subjects');

const CLASSES = 200;
const WARM_CALLS = 4000;
const SAMPLES = 9;
const SAMPLE_NS = 15e6;

/** V8 compiles only the branches that it has seen taken, and a long-lived process has seen them all. */
async function exerciseRareBranches(subject) {
  const outcomes = [() => ({}), async () => {}, () => assert.fail()];
  const attempt = async (work) => work();
  for (const outcome of outcomes) {
    for (const place of [0, 1, 2]) {
      const [before, body, after] = [0, 1, 2].map((at) => (at === place ? outcome : () => {}));
      class Odd {
        work(a, b) {
          return body(a, b);
        }
      }
      const add = () => subjects[subject](Odd, { befores: [before], afters: [after] });
      add();
      const { work } = Odd.prototype;
      for (let round = 0; round < 200; round++) {
        if (round === 100) add(); // From here on, `work` is an outdated wrapper.
        await attempt(() => work.apply(new Odd(), round % 2 ? [] : [1, 2])).catch(() => {});
      }
    }
  }
}

async function main(subject, shape) {
  if (shape.seenAll) await exerciseRareBranches(subject);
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

  async function nsPerCall(loop, times) {
    counter.calls = 0;
    const start = process.hrtime.bigint();
    const sum = await loop(times);
    const elapsed = Number(process.hrtime.bigint() - start);
    assert.equal(counter.calls, times * (shape.befores + shape.afters), 'every callback ran');
    assert.equal(sum, times * (shape.arity === 0 ? 1 : shape.arity + 0.5), 'results are right');
    return elapsed / times;
  }

  for (const object of objects) await nsPerCall(makeLoop(shape, [object]), WARM_CALLS);
  const loop = makeLoop(shape, objects.slice(0, shape.classesAtSite));
  let estimate;
  for (let round = 0; round < 20; round++) estimate = await nsPerCall(loop, 20_000);
  const times = 2 * Math.ceil(SAMPLE_NS / estimate / 2);
  const samples = [];
  for (let round = 0; round < SAMPLES; round++) samples.push(await nsPerCall(loop, times));
  assert.equal(crowd.length, shape.otherInstances ?? 0); // Keeps them alive until now.
  console.log(Math.min(...samples));
}

main(process.argv[2], JSON.parse(process.argv[3]));
