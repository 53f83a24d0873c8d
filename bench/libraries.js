// Whole jobs of real libraries, with a before and an after on every method, beside a lean hand-written wrapper.
const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');

const prototypesOf = (...classes) => classes.map(({ prototype }) => prototype);
const rows = (count, row) => Array.from({ length: count }, (_, at) => row(at));

/** Each gives the objects to hook, and a job that returns a number. */
const LIBRARIES = {
  acorn() {
    const { parse, Parser } = require('acorn');
    const text = fs.readFileSync(require.resolve('acorn'), 'utf8');
    return [prototypesOf(Parser), () => parse(text, { ecmaVersion: 2022 }).end];
  },
  postcss() {
    const parts = ['parser', 'node', 'container', 'stringifier', 'root'];
    const text = rows(3000, (at) => `.row${at} a:hover { top: ${at}px; color: teal }`).join('\n');
    function job() {
      const root = require('postcss').parse(text);
      root.walkDecls((declaration) => void (declaration.important = true));
      return String(root).length;
    }
    return [prototypesOf(...parts.map((name) => require(`postcss/lib/${name}`))), job];
  },
  marked() {
    const { Lexer, parse, Parser, Renderer, Tokenizer } = require('marked');
    const text = rows(
      400,
      (at) => `## Part ${at}\n\nA *word*, \`code\` and a [link](/${at}).\n\n1. one\n2. **two**\n`,
    ).join('\n');
    return [prototypesOf(Lexer, Tokenizer, Parser, Renderer), () => parse(text).length];
  },
  yaml() {
    const yaml = require('yaml');
    const text = yaml.stringify(
      rows(800, (id) => ({ id, title: `item ${id}`, sizes: ['s', 'm'] })),
    );
    const classes = ['Parser', 'Lexer', 'Composer', 'Document', 'YAMLMap', 'YAMLSeq', 'Scalar'];
    return [prototypesOf(...classes.map((name) => yaml[name])), () => yaml.parse(text).length];
  },
};

const SUBJECTS = {
  alone() {},
  wrapper(holder, key, { before, after }) {
    const method = holder[key];
    holder[key] = function () {
      before.apply(this, arguments);
      const result = method.apply(this, arguments);
      after.apply(this, arguments);
      return result;
    };
  },
  AfterDo(holder, key, { before, after }) {
    const view = require('..').AfterDo.of(holder);
    view.before(key, before);
    view.after(key, after);
  },
  hook: (holder, key, callbacks) => require('..').hook(holder, key, callbacks),
};

/** Has V8 see the side paths of a call: a callback that throws or returns an object, and a promise. */
function useOtherHooks() {
  const { AfterDo, hook, provision } = require('..');
  const object = { async save() {}, load: () => Promise.resolve(), find() {} };
  AfterDo.of(object).after('save', 'load', () => object);
  provision(object, 'find', { with: () => true });
  hook(object, 'find', { before: () => assert.fail(), errors() {} });
  for (let count = 0; count < 3000; count++) Object.values(object).forEach((call) => call());
}

const SETTINGS = {
  'One pair of callbacks for all methods': {},
  'Callbacks that keep their first argument': { keeps: true },
  'Other hooks have seen promises, objects and errors': { isBusy: true },
  'A new pair of callbacks for each method': { pairPerMethod: true },
};

function timeJob(library, subject, setting) {
  const { keeps, isBusy, pairPerMethod } = SETTINGS[setting] ?? {};
  const [holders, job] = LIBRARIES[library]();
  const kept = [];
  let count = 0;
  const newPair = () =>
    keeps
      ? {
          before: (first) => void (kept[count++ & 1] = first),
          after: (first) => void (kept[count++ & 1] = first),
        }
      : { before: () => void count++, after: () => void count++ };
  const pair = newPair();
  if (isBusy) useOtherHooks();
  for (const holder of holders) {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      const isMethod = typeof value === 'function' && /^(?!constructor$)[^A-Z]/.test(key);
      if (isMethod) SUBJECTS[subject](holder, key, pairPerMethod ? newPair() : pair);
    }
  }
  const runs = rows(25, () => {
    const [start, before] = [performance.now(), count];
    const result = job();
    return { ms: performance.now() - start, calls: (count - before) / 2, result };
  });
  return { ...runs.at(-1), ms: Math.min(...runs.map(({ ms }) => ms)) };
}

function reportSetting(setting, inRounds) {
  console.log(`  ${setting}`);
  const ratios = Object.keys(LIBRARIES).flatMap((library) => {
    const measure = (subject) =>
      JSON.parse(execFileSync(process.execPath, [__filename, library, subject, setting]));
    const best = (runs) => runs.reduce((one, other) => (other.ms < one.ms ? other : one));
    const [alone, wrapper, ...ours] = inRounds(Object.keys(SUBJECTS), measure).map(best);
    for (const { calls, result } of ours)
      assert.deepEqual([calls, result], [wrapper.calls, alone.result]);
    const cell = ({ ms }) =>
      `${(ms / alone.ms).toFixed(2).padStart(8)}× ${(((ms - alone.ms) * 1e6) / wrapper.calls).toFixed(0).padStart(4)} ns`;
    console.log(
      `    ${library.padEnd(10)}${alone.ms.toFixed(1).padStart(6)} ms${[wrapper, ...ours].map(cell).join('')}`,
    );
    return ours.map(({ ms }) => ms / wrapper.ms);
  });
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(
    `    Ours over the wrapper: geometric mean ${mean.toFixed(2)}×, worst ${Math.max(...ratios).toFixed(2)}×`,
  );
}

function reportLibraries(inRounds) {
  console.log('\nLibraries: the job alone, then over that with a lean wrapper, AfterDo and hook');
  for (const setting of Object.keys(SETTINGS)) reportSetting(setting, inRounds);
}

if (require.main === module) console.log(JSON.stringify(timeJob(...process.argv.slice(2))));

module.exports = { LIBRARIES, reportLibraries, timeJob };
