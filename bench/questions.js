// Real libraries' jobs under the command while it shows nothing of them, over the job alone.
const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const { LIBRARIES, timeJob } = require('./libraries');
const { COMMAND } = require('./programs');

/** Each with what the command must say at the end, which shows that it was at work. */
const QUESTIONS = [
  [['--under', 'nothing'], /matches --under/],
  [['--request', '/nothing'], /--request .* found nothing/],
  [['--errors'], /no call that failed/],
  [['--slower-than', '60000'], /no call took longer/],
  [['--format', 'summary'], /^function .*\n.*\d/],
];

function timeUnder(library, [flags, said] = []) {
  const trace = flags
    ? [COMMAND, 'trace', '--include', library, ...flags, '--', process.execPath]
    : [];
  const options = { cwd: __dirname, encoding: 'utf8' };
  const { stdout, stderr } = spawnSync(process.execPath, [...trace, __filename, library], options);
  assert.match(stderr, said ?? /^$/);
  return JSON.parse(stdout);
}

function reportQuestions(inRounds) {
  const libraries = Object.keys(LIBRARIES);
  const columns = libraries.map((library) => {
    const runs = inRounds([undefined, ...QUESTIONS], (question) => timeUnder(library, question));
    assert.equal(new Set(runs.flat().map(({ result }) => result)).size, 1);
    const [alone, ...traced] = runs.map((some) => Math.min(...some.map(({ ms }) => ms)));
    return traced.map((ms) => ms / alone);
  });
  console.log(
    `\nThe command's questions, over the job alone: ${libraries.join(', ')}, geometric mean`,
  );
  QUESTIONS.forEach(([flags], at) => {
    const ratios = columns.map((column) => column[at]);
    const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
    const cells = [...ratios, mean].map((ratio) => `${ratio.toFixed(1).padStart(7)}×`);
    console.log(`  ${flags.join(' ').padEnd(22)}${cells.join('')}`);
  });
}

if (require.main === module) console.log(JSON.stringify(timeJob(process.argv[2], 'alone')));

module.exports = { reportQuestions };
