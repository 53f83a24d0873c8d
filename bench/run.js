// usage: [ROUNDS=3] node bench/run.js [text that the titles to run must contain]
const { execFileSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { reportBehaviour } = require('./behaviour');
const { reportCommand } = require('./command');
const { reportLibraries } = require('./libraries');
const { reportManyCalls, reportModuleBehaviour, reportStartUp } = require('./programs');
const { reportQuestions } = require('./questions');
const { reportTypes } = require('./types');
const shapes = require('./shapes');

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const USUAL = { arity: 2, befores: 1, afters: 1, classesAtSite: 1, isAsync: false };
const SINGLE = { befores: 0, afters: 1 };
const BESIDE_PEERS = ['AfterDo', 'shimmer', 'kareem'];

// Ratios are to the first subject.
const TABLES = [
  [
    'One before and one after',
    {},
    ['AfterDo', 'hook', 'by hand', 'shimmer', 'kareem', 'hooker', 'meld'],
  ],
  [
    'The same, once the process has seen errors, promises and outdated wrappers',
    { seenAll: true },
    ['AfterDo', 'hook', 'shimmer', 'kareem'],
  ],
  ['16 classes at the call site', { classesAtSite: 16 }, BESIDE_PEERS],
  ['0 arguments', { arity: 0 }, BESIDE_PEERS],
  ['6 arguments', { arity: 6 }, BESIDE_PEERS],
  ['8 arguments', { arity: 8 }, BESIDE_PEERS],
  ['1 callback', SINGLE, BESIDE_PEERS],
  ['10 callbacks', { befores: 5, afters: 5 }, BESIDE_PEERS],
  [
    'An async method',
    { isAsync: true },
    ['AfterDo', '.then wrapper', '@feathersjs/hooks', 'kareem'],
  ],
  ['A condition on one of the callbacks', {}, ['AfterDo, with a condition', 'shimmer', 'kareem']],
  ['One around', SINGLE, ['hook around', 'meld around']],
  ['One guard', SINGLE, ['provision', 'shimmer', 'kareem']],
  ['A chain of one before and one after', {}, ['chain', 'kareem']],
  ['An event with one listener', SINGLE, ['emit', 'trigger', 'trigger, on the class']],
  [
    'An event while 100,000 other instances listen',
    { ...SINGLE, otherInstances: 100_000 },
    ['emit', 'trigger'],
  ],
];

const TRACING = [
  ['Tracing, a logged call with a small argument', 'small', ['OpenTelemetry', 'trace, logged']],
  ['Tracing, a logged call with 1,000 rows', 'large', ['OpenTelemetry', 'trace, logged']],
  [
    'Tracing, a logged call with a node of a long list',
    'linked',
    ['OpenTelemetry', 'trace, logged'],
  ],
  ['Tracing, a call with 1,000 rows that is not logged', 'large', ['by hand', 'trace, not logged']],
];

function inOwnProcess(script, ...args) {
  const command = ['--expose-gc', path.join(__dirname, script), ...args];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' }));
}

// Noise only ever adds time.
const least = (values) => Math.min(...values);

/** Takes the subjects in turn in every round, so that a drift in the machine's speed hits them all. */
function inRounds(subjects, measure) {
  const rounds = Array.from({ length: ROUNDS }, () => subjects.map(measure));
  return subjects.map((_, index) => rounds.map((round) => round[index]));
}

function reportRatios(title, subjects, measure) {
  const times = inRounds(subjects, measure).map(least);
  console.log(`\n${title}`);
  subjects.forEach((name, index) => {
    const ns = times[index].toFixed(1).padStart(10);
    console.log(
      `  ${name.padEnd(26)}${ns} ns ${(times[index] / times[0]).toFixed(2).padStart(8)}×`,
    );
  });
}

function reportCalls(title, changes, subjects) {
  const shape = JSON.stringify({ ...USUAL, ...changes });
  reportRatios(title, subjects, (name) => inOwnProcess('time-call.js', name, shape));
}

function reportTracing(title, size, subjects) {
  reportRatios(title, subjects, (name) => inOwnProcess('time-trace.js', name, size));
}

function reportShapes(title) {
  console.log(`\n${title}: ours, the same work in a shimmer wrapper, and ours over that`);
  const ratios = Object.keys(shapes).map((name) => {
    const measure = (side) => inOwnProcess('time-shape.js', side, name);
    const [ours, wrapper] = inRounds(['ours', 'wrapper'], measure).map(least);
    const times = [ours, wrapper].map((ns) => `${ns.toFixed(1).padStart(8)} ns`).join('');
    console.log(`  ${name.padEnd(42)}${times} ${(ours / wrapper).toFixed(2).padStart(8)}×`);
    return ours / wrapper;
  });
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`  Geometric mean ${mean.toFixed(2)}×, worst ${Math.max(...ratios).toFixed(2)}×`);
}

function reportRegistration(title, kind) {
  const counts = [10_000, 100_000];
  const runs = inRounds(counts, (count) => inOwnProcess('time-registration.js', kind, `${count}`));
  console.log(`\n${title}, per hook at 10,000 and at 100,000, and the growth of the total`);
  for (const [field, unit] of Object.entries({
    add: 'µs to add',
    remove: 'µs to remove',
    bytes: 'bytes',
  })) {
    const [few, many] = runs.map((results) => least(results.map((result) => result[field])));
    const figures = [few, many].map((figure) => figure.toFixed(1).padStart(9)).join('');
    console.log(`  ${unit.padEnd(14)}${figures} ${((many / few) * 10).toFixed(1).padStart(8)}×`);
  }
}

const wanted = ([title]) => title.includes(process.argv[2] ?? '');

console.log(`Node ${process.version}, ${os.cpus().length} × ${os.cpus()[0].model}`);
if (wanted(['Libraries'])) reportLibraries(inRounds);
if (wanted(['Shapes'])) reportShapes('Shapes');
for (const table of TABLES.filter(wanted)) reportCalls(...table);
const REGISTRATIONS = [
  ['Registration on many methods', 'methods'],
  ['Registration of a before and an after on many methods', 'pairs'],
  ['Registration on one method', 'callbacks'],
  ['Registration of names in a chain', 'named'],
  ['Registration of listeners', 'listeners'],
];
for (const table of REGISTRATIONS.filter(wanted)) reportRegistration(...table);
for (const table of TRACING.filter(wanted)) reportTracing(...table);
if (wanted(['Programs, start-up'])) reportStartUp();
if (wanted(['Programs, the command'])) reportCommand();
if (wanted(['Programs, questions'])) reportQuestions(inRounds);
if (wanted(['Programs, many calls'])) reportManyCalls();
if (wanted(['Programs, behaviour'])) reportModuleBehaviour();
if (wanted(['Types'])) reportTypes();
if (wanted(['Behaviour'])) reportBehaviour();
