// Random programs, for a comparison of runs with and without probes. Each function `fN` calls `mark`
// with its own name as it goes, and only calls functions with lower numbers.
const fc = require('fast-check');

const KINDS = {
  function: { define: (name, parameters, body) => `function ${name}(${parameters}) {${body}}` },
  strict: { define: (name, _, body) => `const ${name} = (a, b) => { 'use strict'\n${body}}` },
  arrow: {
    define: (name, parameters, body) => `const ${name} = (${parameters}) /* => */ => {${body}}`,
  },
  method: {
    define: (name, parameters, body) =>
      `const ${name} = { ${name}(${parameters}) {${body}} }.${name}`,
  },
  derived: {
    define: (name, parameters, body) =>
      `class ${name} extends Base { constructor(${parameters}) { super(a)\n${body}} }`,
    use: (call) => `new ${call}.tag`,
  },
  async: {
    isAsync: true,
    define: (name, parameters, body) => `async function ${name}(${parameters}){${body}}`,
  },
  asyncArrow: {
    isAsync: true,
    define: (name, _, body) => `let ${name} = async a => { let b;${body}}`,
  },
  generator: {
    isGenerator: true,
    define: (name, parameters, body) => `function* ${name}(${parameters}) {${body}}`,
    use: (call) => `drain(${call})`,
  },
  asyncGenerator: {
    isAsync: true,
    isGenerator: true,
    define: (name, parameters, body) => `async function* ${name}(${parameters}) {${body}}`,
    use: (call) => `drainLater(${call})`,
  },
};

const PARAMETERS = [
  'a, b',
  'a, b = note(7),',
  'a = () => 1, ...b',
  'a, { length: b } = "xy"',
  '...[a, b]',
];

const PRELUDE = `let tick = 0; const lines = [];
  const show = (value) => (value instanceof Error ? value.message : typeof value === 'object' || typeof value === 'function' ? typeof value : value);
  const note = (value) => (lines.push(tick + ':' + show(value)), value);
  const mark = (name) => note(name);
  const thenable = (value) => ({ then: (resolve) => resolve(value) });
  class Base { constructor(tag) { this.tag = tag; } }
  const STEPS = ['next', 'next', 'throw', 'next', 'return'];
  function drain(steps) { for (const name of STEPS) { const { done, value } = steps[name](new Error(name)); note(value); if (done) return value; } }
  async function drainLater(steps) { for (const name of STEPS) { const { done, value } = await steps[name](new Error(name)); note(value); if (done) return value; } }
  process.on('unhandledRejection', (reason) => lines.push('unhandled ' + show(reason)));
  async function run(start) {
    tick = 0; (function count() { if (++tick < 200) Promise.resolve().then(count); })();
    try { note(await start()); } catch (error) { note(error); }
    await new Promise((resolve) => setImmediate(resolve));
    console.log(lines.splice(0).join(' '));
  }`;

/** `next(n)` gives a number below `n`. */
function writeFunction(name, kind, earlier, next) {
  const pick = (options) => options[next(options.length)];
  const { isAsync, isGenerator } = kind;
  let labels = 0;

  function expression(depth) {
    const inner = () => expression(depth - 1);
    const callee = earlier.length > 0 && pick(earlier);
    const plain = [() => `${next(9)}`, () => 'a', () => `mark('${name}')`];
    if (depth <= 0) return pick(plain)();
    return pick([
      ...plain,
      () => `(${inner()}, ${inner()})`,
      () => `8/(${inner()} === 1)`,
      () => `Promise.resolve(${inner()})`,
      () => `Promise.reject(new Error('rejected'))`,
      () => `thenable(${inner()})`,
      () => `((x, y) => ({ x }))(${inner()}).x`,
      () => `(x => y => x)(${inner()})()`,
      ...Array(callee ? 3 : 0).fill(() =>
        (callee.kind.use ?? String)(`${callee.name}(${inner()})`),
      ),
      ...(isAsync
        ? [
            () => `await ${inner()}`,
            () => `await(${inner()})`,
            () => `(await undefined).nope()`,
            () => `(await 1).nope()`,
          ]
        : []),
      ...(isGenerator
        ? [() => `(yield ${inner()})`, () => '(yield)', () => `(yield* [${inner()}])`]
        : []),
      ...(isGenerator && callee?.kind === kind ? [() => `(yield*${callee.name}(1))`] : []),
    ])();
  }

  function statement(depth, loop) {
    const block = (label = loop) => statements(depth - 1, label);
    const simple = [
      () => `note(${expression(2)})\n`,
      () => `mark('${name}');`,
      () => `b = ${expression(2)};`,
      () => `if (note(tick % 3)) return ${expression(2)}\n`,
      () => `if (tick % 2) return\n(note)(1);`,
      () => `if (tick % 4 === 1) return () => {}\n[2].map(note);`,
      () => `if (tick % 5 === 2) throw new Error('${name}')\n`,
      ...(loop ? [() => `if (tick % 2) continue ${loop}\n`, () => `if (a) break ${loop};`] : []),
      ...(isGenerator ? [() => `yield\n[3].map(note);`, () => `yield ${expression(1)}\n`] : []),
      ...(isAsync ? [() => `await tick++\n[4].map(note);`, () => `await ${expression(1)};`] : []),
    ];
    if (depth <= 0) return pick(simple)();
    const label = `loop${labels++}`;
    const source = earlier.findLast(
      (one) => one.kind.isGenerator && (isAsync || !one.kind.isAsync),
    );
    const iterable = source && next(2) ? `${source.name}(1)` : `[1, ${expression(1)}]`;
    return pick([
      ...simple,
      () => `try {${block()}} catch (error) {note(error);${block()}}`,
      () => `try {${block()}} finally {${block()}}`,
      () =>
        `${label}: for (const item of ${source?.kind.isAsync ? '[1, 2]' : iterable}) {${block(label)}}`,
      () => `{ note(inner()); function inner() { return typeof this } }`,
      ...(isAsync
        ? [
            () => `${label}: for await (const item of ${iterable}) {${block(label)}}`,
            () => `if (a) for await (b of (0, ${iterable})) mark('${name}')\nelse note(5);`,
          ]
        : []),
    ])();
  }

  const statements = (depth, loop) =>
    Array.from({ length: 1 + next(3) }, () => statement(depth, loop)).join('');
  return kind.define(
    name,
    pick(PARAMETERS),
    `${statements(2)}mark('${name}')${pick(['', `;return ${expression(2)}`, ' // end\n'])}`,
  );
}

/** One program of `count` groups of functions, each of which prints a line. */
function generateProgram(seed, count) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 50_000 });
  let used = 0;
  const next = (bound) => numbers[used++ % numbers.length] % bound;
  const kinds = Object.values(KINDS);
  const [definitions, starts] = [[], []];
  for (let group = 0; group < count; group++) {
    const earlier = [];
    for (let at = 0; at < 4; at++) {
      const [name, kind] = [`f${group * 4 + at}`, kinds[next(kinds.length)]];
      definitions.push(writeFunction(name, kind, earlier, next));
      earlier.push({ name, kind });
    }
    const { name, kind } = earlier.at(-1);
    starts.push(
      `await run(() => ${(kind.use ?? String)(`${name}(1)`)}); console.log(String(${name}).length);`,
    );
  }
  return `${PRELUDE}\n${definitions.join('\n')}\n;(async () => {${starts.join('\n')}})();`;
}

module.exports = { generateProgram };
