// Packs the library, installs it in a temporary app, and runs checks.mjs there under each runtime.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { rollup } from 'rollup';
import { nodeResolve } from '@rollup/plugin-node-resolve';

const HERE = import.meta.dirname;
const app = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'after-do-')));
const checks = fs.readFileSync(path.join(HERE, 'checks.mjs'), 'utf8');
const markedLine =
  checks.split('\n').findIndex((line) => line.includes('the place that the error must name')) + 1;
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
const run = (command, args, cwd = app) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', timeout: 300_000 });

function install() {
  run('npm', ['pack', '--silent', '--pack-destination', app], path.join(HERE, '../..'));
  const [tarball] = fs.readdirSync(app);
  fs.writeFileSync(path.join(app, 'package.json'), '{}');
  run('npm', ['install', '--no-audit', `./${tarball}`]);
  for (const file of ['checks.mjs', 'library.mjs'])
    fs.cpSync(path.join(HERE, file), path.join(app, file));
}

function bundle(contents, options) {
  return buildSync({
    stdin: { contents, resolveDir: app },
    bundle: true,
    format: 'esm',
    write: false,
    ...options,
  });
}

function inProcess(binary, ...args) {
  const command = path.join(HERE, 'node_modules', binary);
  const [version] = /\d+\.\d+\.\d+/.exec(run(command, ['--version']));
  return {
    version,
    file: path.join(app, 'checks.mjs'),
    output: run(command, [...args, 'checks.mjs']),
  };
}

/** With no bundler: the page loads the package's own files, at the paths that its exports name. */
async function inChromium() {
  const read = (file) => fs.readFileSync(path.join(app, file), 'utf8');
  const { exports } = JSON.parse(read('node_modules/after-do/package.json'));
  const urlOf = (entry) => `/node_modules/after-do/${exports[`.${entry}`].import.default.slice(2)}`;
  const files = {
    '/': '<!doctype html><script type="module" src="/checks.mjs"></script><body></body>',
    '/checks.mjs': checks,
    '/library.mjs': read('library.mjs').replace(
      /'after-do(.*)'/g,
      (_, entry) => `'${urlOf(entry)}'`,
    ),
  };
  for (const name of fs.readdirSync(path.join(app, 'node_modules'), { recursive: true })) {
    if (name.endsWith('.mjs')) files[`/node_modules/${name}`] = read(`node_modules/${name}`);
  }
  const server = http.createServer(({ url }, response) => {
    response.setHeader('content-security-policy', "default-src 'self'");
    response.setHeader(
      'content-type',
      url === '/' ? 'text/html' : 'text/javascript; charset=utf-8',
    );
    response.end(files[url]);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? run('which', ['chromium']).trim(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  try {
    const page = await browser.newPage();
    page.on('pageerror', (error) => console.error(error));
    const printed = page.waitForEvent('console', (message) => message.text().startsWith('{'));
    await page.goto(origin);
    return {
      version: browser.version(),
      file: `${origin}/checks.mjs`,
      output: (await printed).text(),
    };
  } finally {
    await browser.close();
  }
}

const RUNTIMES = [
  ['Node', () => inProcess('node20/bin/node')],
  ['Node', () => inProcess('node24/bin/node')],
  ['Node', () => inProcess('node26/bin/node')],
  ['Bun', () => inProcess('.bin/bun', '--no-install')],
  ['Deno', () => inProcess('.bin/deno', 'run', '--allow-read', '--allow-env')],
  ['Chromium', inChromium],
];

function checkBundleSize() {
  const [{ contents, text }] = bundle(`export { AfterDo } from 'after-do';`, {
    minify: true,
  }).outputFiles;
  const gzipped = gzipSync(contents).length;
  console.log(`A bundle of AfterDo: ${contents.length} bytes minified, ${gzipped} gzipped`);
  assert(gzipped <= 20_000, 'AfterDo alone is to stay within 20 kB');
  assert.doesNotMatch(text, /A guard must return|at least one callback|defineCallbacks/);
}

/** In one bundle, `import`, `require` and the other entries have one instance. */
async function checkBundles() {
  const source = (second) => `
    import { CallbackError, listCallbacks } from 'after-do';
    import { before } from 'after-do/decorators';
    ${second}
    const object = { run() {} };
    before(() => {})(object, 'run', Object.getOwnPropertyDescriptor(object, 'run'));
    other.hook(object, 'run', { after() {} });
    console.log(other.CallbackError === CallbackError, listCallbacks(object).length);`;
  const bundles = {};
  for (const platform of ['browser', 'node']) {
    const required = source(`const other = require('after-do');`);
    bundles[`esbuild for ${platform}`] = bundle(required, { platform }).outputFiles[0].text;
  }
  const input = path.join(app, 'entry.mjs');
  fs.writeFileSync(input, source(`import * as other from 'after-do';`));
  const build = await rollup({ input, plugins: [nodeResolve()] });
  bundles['Rollup, with no CommonJS plugin'] = (await build.generate({})).output[0].code;
  for (const [name, code] of Object.entries(bundles)) {
    fs.writeFileSync(path.join(app, 'bundle.mjs'), code);
    assert.equal(run(process.execPath, ['bundle.mjs']), 'true 2\n', name);
    console.log(`${name}: one instance`);
  }
}

function checkModulesRefusal() {
  const source = `import { modules } from 'after-do/modules';
    try { modules('**'); } catch ({ message }) { console.log(message); }`;
  fs.writeFileSync(path.join(app, 'refusal.mjs'), source);
  for (const [binary, ...args] of [
    ['bun', '--no-install'],
    ['deno', 'run', '--allow-read', '--allow-env'],
  ]) {
    const output = run(path.join(HERE, 'node_modules/.bin', binary), [...args, 'refusal.mjs']);
    assert.match(output, /needs Node's own loader/, binary);
  }
  console.log('Bun and Deno: modules() says that it needs Node');
}

try {
  install();
  for (const [name, start] of RUNTIMES) {
    const { version, file, output } = await start();
    const { passed, failed, location } = JSON.parse(output);
    if (location?.file === file && location.line === markedLine) passed.push('location');
    else failed.push(`location: expected ${file}:${markedLine}, got ${JSON.stringify(location)}`);
    console.log(
      `${name} ${version}: ${passed.length} checks hold${failed.map((line) => `\n  FAILED ${line}`).join('')}`,
    );
    if (failed.length > 0) process.exitCode = 1;
  }
  checkModulesRefusal();
  await checkBundles();
  checkBundleSize();
} finally {
  fs.rmSync(app, { recursive: true });
}
