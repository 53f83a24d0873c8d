// With PICTURE=docs/speedscope.png, this also takes the picture for the docs.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { it } = require('node:test');
const express = require('express');
const { chromium } = require('playwright-core');
const { PACKAGES, Project } = require('./support');

const SHOP = {
  'server.mjs': `import express from 'express'; import { once } from 'node:events'; import { place } from './orders.mjs';
    const waiting = [];
    const server = express().use((_, __, next) => waiting.push(next) === 3 && waiting.forEach((go) => go())).post('/:item', place).listen(0, '127.0.0.1'); await once(server, 'listening');
    await Promise.all(['tea', 'jam', 'gin'].map((item) => fetch('http://127.0.0.1:' + server.address().port + '/' + item, { method: 'POST' })));
    server.close(); server.closeAllConnections();`,
  'orders.mjs': `import { Payments, Stock } from './shop.mjs';
    export async function place(request, response) {
      await new Stock().reserve(request.params.item); response.send(await checkout(request.params.item));
    }
    const checkout = async (item) => new Payments().charge(await new Stock().price(item));`,
  'shop.mjs': `import { setTimeout as sleep } from 'node:timers/promises'; import { query } from './db.mjs';
    export class Stock { async reserve(item) { await query(20); await query(12); } price(item) { return query(15); } }
    export class Payments { async charge(amount) { await sleep(35); await query(10); return 'paid'; } }`,
  'db.mjs': `import { setTimeout as sleep } from 'node:timers/promises'; export const query = (ms) => sleep(ms, 4);`,
};

it('a Chrome trace of overlapping requests opens in speedscope, with a lane for each', async (t) => {
  const project = new Project(SHOP);
  // The middleware starts all three requests and ends before them, so it would take a fourth lane.
  const flags = ['--exclude', 'server.mjs', '--format', 'chrome', '--out', 'trace.json'];
  await project.trace(flags, ['node', 'server.mjs']);
  const requests = JSON.parse(project.read('trace.json')).traceEvents.filter(
    ({ name }) => name === 'orders.place',
  );
  assert.ok(
    requests.every(({ ts }) => requests.every((other) => ts < other.ts + other.dur)),
    'they overlap',
  );

  const server = express()
    .use(
      express.static(path.join(PACKAGES, 'speedscope/dist/release')),
      express.static(project.folder),
    )
    .listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const browser = await chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-quic', '--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
  });
  t.after(() => browser.close());
  const page = await browser.newPage({
    viewport: { width: 1000, height: 240 },
    deviceScaleFactor: 1.5,
  });
  const origin = `http://127.0.0.1:${server.address().port}`;
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) =>
      message.type() === 'warning' &&
      /frame|event/i.test(message.text()) &&
      problems.push(message.text()),
  );
  await page.route(
    (url) => url.origin !== origin,
    (route) => route.abort(),
  );
  await page.goto(`${origin}/#profileURL=${origin}/trace.json`);
  await page.getByText('(1/3)').waitFor();
  if (process.env.PICTURE) {
    await page.waitForTimeout(1000);
    await page.screenshot({ path: process.env.PICTURE });
  }

  // Its table has one row for each function.
  await page.setViewportSize({ width: 1000, height: 600 });
  await page.getByText('Sandwich').click();
  const names = [
    'orders.place',
    'orders.checkout',
    'Stock#reserve',
    'Stock#price',
    'Payments#charge',
    'db.query',
  ];
  for (const name of names) await page.getByText(name, { exact: true }).waitFor();
  assert.deepEqual(problems, []);
});
