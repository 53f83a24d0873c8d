// The command's time for each call, from start to exit, beside njstrace's and on real libraries.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { COMMAND, fastestOf, inFolder } = require('./programs');

const FILES = {
  'calls.js': `const [work, calls] = process.argv.slice(2);
    const root = { children: [] };
    for (let at = 0; at < 30; at++) root.children.push({ name: 'node ' + at, parent: root, from: { line: at, column: 1 } });
    function add(a, b) { return a + b; } function step(order) { return add(order.count, 1); } function visit(node) { return node.name; }
    if (work === 'small') for (let count = 0; count < calls / 2; count++) step({ item: 'tea', count });
    else for (let count = 0; count < calls; count++) visit(root.children[0]);`,
  'peer.js': `require('njstrace').inject({ formatter: { stdout: 'out' }, inspectArgs: process.argv[4] !== 'chrome' }); require('./calls.js');`,
  'markdown-it.js': `require('markdown-it')().render('# Title\\n\\nSome *text* with a [link](/a).\\n\\n- one\\n- two\\n\\n'.repeat(process.argv[2]));`,
  'postcss.js': `require('postcss').parse('.a > b:hover { color: #123; margin: 0 1px }\\n'.repeat(process.argv[2])).toString();`,
};

const ROWS = [
  ['Chrome events', 'chrome', 'small', 200_000],
  ['JSON', 'json', 'small', 200_000],
  ['The tree, to a file', 'tree', 'small', 200_000],
  ['JSON of a node in a linked tree', 'json', 'linked', 10_000],
];

const microseconds = (us) => `${us.toFixed(1).padStart(8)} µs`;

function reportCommand() {
  inFolder((run, cwd) => {
    for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(path.join(cwd, name), text);
    const trace = (format, flags, ...args) =>
      run([
        COMMAND,
        'trace',
        '--format',
        format,
        '--out',
        'out',
        ...flags,
        '--',
        process.execPath,
        ...args,
      ]);
    const count = (text) => fs.readFileSync(path.join(cwd, 'out'), 'latin1').split(text).length - 1;
    /** A run with next to no calls takes the start-up out. */
    function perCall(start, size, calls = size) {
      const [few, many] = fastestOf([() => start(2), () => start(size)], 3);
      return ((many - few) * 1000) / calls;
    }

    console.log('\nThe command, per call: ours, njstrace, and ours over that');
    for (const [title, format, work, calls] of ROWS) {
      const ours = perCall((size) => trace(format, [], 'calls.js', work, size), calls);
      assert.equal(
        count(work === 'small' ? 'calls.add' : 'calls.visit'),
        work === 'small' ? calls / 2 : calls,
      );
      const peer = perCall((size) => run(['peer.js', work, size, format]), calls);
      console.log(
        `  ${title.padEnd(34)}${microseconds(ours)}${microseconds(peer)} ${(ours / peer).toFixed(2).padStart(6)}×`,
      );
    }

    console.log('\nThe command on a whole library, per call: Chrome events, the tree, JSON');
    for (const name of ['markdown-it', 'postcss']) {
      const start = (format) => (size) => trace(format, ['--include', name], `${name}.js`, size);
      const [few, many] = [2, 300].map((size) => (start('chrome')(size), count('"ph":"X"')));
      const times = ['chrome', 'tree', 'json'].map((format) =>
        perCall(start(format), 300, many - few),
      );
      console.log(`  ${name.padEnd(34)}${times.map(microseconds).join('')}`);
    }
  });
}

module.exports = { reportCommand };
