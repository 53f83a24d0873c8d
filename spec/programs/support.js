// Makes small projects that have the built package, in a folder with spaces in its name.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const ROOT = path.join(__dirname, '../..');
const PACKAGES = path.join(__dirname, 'node_modules');

/** By version. Those from 22.22 on use `registerHooks`, and the others a thread. */
const NODES = Object.fromEntries(
  (process.env.NODES ?? '20 22.18 24 26')
    .split(' ')
    .map((version) => [version, path.join(PACKAGES, `node${version}/bin`)]),
);

/** The oldest and the newest of them, for what takes long. */
const OUTER_NODES = [
  ...new Set([Object.keys(NODES)[0], process.env.NODES?.split(' ').at(-1) ?? '26']),
];

const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-')));
const home = path.join(top, 'my "best" projects (ü)');
const installed = path.join(home, 'node_modules/after-do');
const COMMAND = path.join(installed, 'dist/cli/index.js');
process.on('exit', () => fs.rmSync(top, { recursive: true }));
fs.symlinkSync(PACKAGES, path.join(top, 'node_modules'));
for (const name of ['dist', 'package.json']) {
  fs.cpSync(path.join(ROOT, name), path.join(installed, name), { recursive: true });
}

/** `files` has each file's text, or `{ link }` for a symbolic link. */
class Project {
  constructor(files, version = Object.keys(NODES)[0]) {
    this.folder = path.join(fs.mkdtempSync(path.join(home, 'project ')), 'app');
    this.bin = NODES[version] ?? path.join(PACKAGES, `node${version}/bin`);
    for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      if (typeof text === 'object') fs.symlinkSync(text.link, this.path(name));
      else fs.writeFileSync(this.path(name), text);
    }
  }

  path(name) {
    return path.join(this.folder, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Gives the process, whose `ended` has its output. */
  start([command, ...args], { env, ...options } = {}) {
    const PATH = [this.bin, path.join(PACKAGES, '.bin'), process.env.PATH].join(path.delimiter);
    const child = spawn(command, args, {
      cwd: this.folder,
      env: { ...process.env, NODE_TEST_CONTEXT: undefined, PATH, ...env },
      ...options,
    });
    const output = { stdout: '', stderr: '' };
    for (const name of Object.keys(output)) {
      child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
    }
    child.ended = once(child, 'close').then(([code, signal]) => ({ ...output, code, signal }));
    return child;
  }

  run(command, options) {
    return this.start(command, options).ended;
  }

  startTrace(flags, command, options) {
    return this.start(['node', COMMAND, 'trace', ...flags, '--', ...command], options);
  }

  trace(flags, command, options) {
    return this.startTrace(flags, command, options).ended;
  }

  records(name = 'calls.jsonl') {
    return this.read(name).split('\n').filter(Boolean).map(JSON.parse);
  }
}

const AS_JSON = ['--format', 'json', '--out', 'calls.jsonl'];

const withoutTimes = (text) => text.replace(/ {2}[\d.]+ m?s/g, '');

module.exports = { AS_JSON, COMMAND, NODES, OUTER_NODES, PACKAGES, Project, ROOT, withoutTimes };
