// Installs the packed package in a folder with a space and an accent in its name, and runs the Windows build
// of Node there: natively on Windows, and under Wine elsewhere.
const { execFileSync, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const ROOT = path.join(__dirname, '../..');
const IS_NATIVE = process.platform === 'win32';
const TIMEOUT_MS = 60_000;
const SET_UP_TIMEOUT_MS = 600_000;

/** From a project's folder. */
const COMMAND = '../node_modules/after-do/dist/cli/index.js';

/** Node 24 and later die as they start under Wine 8. */
const VERSIONS = (process.env.NODES ?? '20 22').split(' ');

const top = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-')));
const drive = IS_NATIVE ? top : path.join(top, 'wine/drive_c');
const home = path.join(drive, 'my shöp');

const WINE_ENV = {
  WINEPREFIX: path.join(top, 'wine'),
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  WINEDEBUG: '-all',
  DISPLAY: undefined,
  LC_ALL: 'C.UTF-8',
};

/** A path as Windows knows it. */
const onWindows = (file) =>
  IS_NATIVE ? file : path.win32.join('C:\\', path.relative(drive, file));

function setUp(command, args, options) {
  const env = { ...process.env, ...(!IS_NATIVE && WINE_ENV) };
  execFileSync(command, args, { env, timeout: SET_UP_TIMEOUT_MS, ...options });
}

function startWine() {
  if (spawnSync('wine', ['--version']).error)
    throw new Error("These checks need Wine, as in Debian's packages wine and wine64.");
  fs.mkdirSync(WINE_ENV.WINEPREFIX);
  // The server would stop between two programs, and takes seconds to start again.
  setUp('wineserver', ['--persistent=120'], { stdio: 'ignore' });
  setUp('wine', ['winecfg', '-v', 'win10'], { stdio: 'ignore' });
}

function npm(args, cwd) {
  // On Windows, `npm` is a batch file, and `npm run` names the script behind it.
  if (IS_NATIVE) setUp(process.execPath, [process.env.npm_execpath, ...args], { cwd });
  else setUp('npm', args, { cwd });
}

function install() {
  if (!IS_NATIVE) startWine();
  fs.mkdirSync(home, { recursive: true });
  npm(['pack', '--silent', '--pack-destination', home], ROOT);
  const [tarball] = fs.readdirSync(home);
  fs.writeFileSync(path.join(home, 'package.json'), '{}');
  npm(['install', '--no-audit', `./${tarball}`], home);
  for (const version of VERSIONS) {
    const folder = path.join(drive, `node${version}`);
    fs.mkdirSync(folder);
    const built = path.join(__dirname, `node_modules/node${version}/bin/node.exe`);
    fs.copyFileSync(built, path.join(folder, 'node.exe'));
  }
}

process.on('exit', () => {
  for (const flag of IS_NATIVE ? [] : ['--kill', '--wait'])
    spawnSync('wineserver', [flag], { env: { ...process.env, ...WINE_ENV }, timeout: TIMEOUT_MS });
  fs.rmSync(top, { recursive: true, maxRetries: 10 });
});

const quotedForSh = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** `files` has each file's text. */
class Project {
  constructor(files, version) {
    this.folder = fs.mkdtempSync(path.join(home, 'project '));
    const bin = path.join(drive, `node${version}`);
    this.node = IS_NATIVE ? [path.join(bin, 'node.exe')] : ['wine', path.join(bin, 'node.exe')];
    this.env = {
      ...process.env,
      ...(IS_NATIVE
        ? { PATH: bin + path.delimiter + process.env.PATH }
        : { ...WINE_ENV, WINEPATH: onWindows(bin) }),
      NODE_TEST_CONTEXT: undefined,
      NO_COLOR: '1',
    };
    for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), text);
    }
  }

  path(name) {
    return path.join(this.folder, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Gives the project's folder a name on a network share. Only under Wine, where that takes a link. */
  share() {
    const server = path.join(WINE_ENV.WINEPREFIX, 'dosdevices/unc/nas');
    fs.mkdirSync(server, { recursive: true });
    if (!fs.existsSync(path.join(server, 'share')))
      fs.symlinkSync(home, path.join(server, 'share'));
    return `\\\\nas\\share\\${path.basename(this.folder)}`;
  }

  /** Gives the exit code, and stdout and stderr in one. Under Wine, Node can't write to a pipe of Linux's. */
  async spawn([command, ...args]) {
    const descriptor = fs.openSync(this.path('output.txt'), 'w');
    const child = spawn(command, args, {
      cwd: this.folder,
      env: this.env,
      stdio: ['ignore', descriptor, descriptor],
      timeout: TIMEOUT_MS,
      killSignal: 'SIGKILL',
    });
    fs.closeSync(descriptor);
    const [code] = await once(child, 'exit');
    return { code, output: this.read('output.txt').replace(/ {2}[\d.]+ m?s/g, '') };
  }

  /** Runs Node with these arguments. */
  run(args) {
    return this.spawn([...this.node, ...args]);
  }

  trace(flags, command = ['node', 'app.js']) {
    return this.run([COMMAND, 'trace', ...flags, '--', ...command]);
  }

  /** Gives the text that a console shows. Only under Wine, whose console is the terminal that `script` makes. */
  async inConsole(args) {
    const line = `stty cols 200 rows 100; ${[...this.node, ...args].map(quotedForSh).join(' ')}`;
    const { output } = await this.spawn(['script', '-qec', line, '/dev/null']);
    // Wine moves the cursor in place of writing spaces.
    /* eslint-disable no-control-regex */
    return output
      .replace(/\x1b\[(\d*)C/g, (_, count) => ' '.repeat(count || 1))
      .replace(/\x1b\[[?\d;]*[a-z]|\r| {2}[\d.]+ m?s/gi, '');
    /* eslint-enable no-control-regex */
  }
}

module.exports = { COMMAND, install, IS_NATIVE, onWindows, Project, VERSIONS };
