// How a figure is taken, for every table.
const assert = require('node:assert');

/** With only one class hooked, almost anything looks fast. */
const CLASSES = 200;
const WARM_CALLS = 4000;
const SAMPLES = 9;
const SAMPLE_NS = 10e6;

/** The least time per call, in ns, of a function that makes as many calls as it is told to. */
async function fastest(makeCalls, warmCalls = 20_000) {
  async function nsPerCall(times) {
    const start = process.hrtime.bigint();
    await makeCalls(times);
    return Number(process.hrtime.bigint() - start) / times;
  }
  let estimate;
  for (let round = 0; round < 20; round++) estimate = await nsPerCall(warmCalls);
  const times = 2 * Math.ceil(SAMPLE_NS / estimate / 2);
  const samples = [];
  for (let round = 0; round < SAMPLES; round++) samples.push(await nsPerCall(times));
  return Math.min(...samples);
}

/** V8 compiles only the branches that it has seen taken, and a long-lived process has seen them all. */
async function exerciseRareBranches(addPair) {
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
      addPair(Odd, before, after);
      const { work } = Odd.prototype;
      for (let round = 0; round < 200; round++) {
        if (round === 100) addPair(Odd, before, after); // From here on, `work` is an outdated wrapper.
        await attempt(() => work.apply(new Odd(), round % 2 ? [] : [1, 2])).catch(() => {});
      }
    }
  }
}

module.exports = { CLASSES, exerciseRareBranches, fastest, WARM_CALLS };
