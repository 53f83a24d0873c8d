// What a method is like after each subject has put one before and one after on it.
const subjects = require('./subjects');

function hooked(subject, work, after = () => {}) {
  class Sample {}
  Object.defineProperty(Sample.prototype, 'work', {
    value: work,
    writable: true,
    configurable: true,
  });
  const isAsync = work.constructor.name === 'AsyncFunction';
  subjects[subject](Sample, { befores: [() => {}], afters: [after], isAsync });
  return new Sample();
}

const QUESTIONS = {
  'keeps name and length'(subject) {
    const { name, length } = hooked(subject, function work(_a, _b) {}).work;
    return name === 'work' && length === 2;
  },
  'keeps own properties': (subject) =>
    hooked(
      subject,
      Object.assign(() => {}, { tag: 1 }),
    ).work.tag === 1,
  'sync stays sync': (subject) => hooked(subject, () => 1).work() === 1,
  async 'after waits for a promise'(subject) {
    const order = [];
    const work = async () => order.push(await 'method');
    await hooked(subject, work, () => void order.push('after')).work();
    return order.join() === 'method,after';
  },
};

async function reportBehaviour() {
  const table = {};
  for (const subject of ['AfterDo', 'shimmer', 'meld', 'kareem', '@feathersjs/hooks']) {
    table[subject] = {};
    for (const [question, ask] of Object.entries(QUESTIONS))
      table[subject][question] = await ask(subject);
  }
  console.log('\nBehaviour');
  console.table(table);
}

module.exports = { reportBehaviour };
