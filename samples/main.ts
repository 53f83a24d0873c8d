// Adds logging to code that this file does not edit, runs it, and takes everything off again.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { AfterDo, CallbackError } from 'after-do';
import { trace } from 'after-do/trace';
import { Inventory, OrderService, Payments } from './support/shop';

const holders = [URLSearchParams.prototype, fs, URL, OrderService.prototype];
const functionsOf = (holder: object) =>
  Object.values(Object.getOwnPropertyDescriptors(holder)).map(({ value }) => value);

async function main() {
  const originals = holders.map(functionsOf);

  console.log("1. Logging on one of Node's classes, a module object and a static method");
  const Params = AfterDo.of(URLSearchParams);
  const files = AfterDo.of(fs);
  const urls = AfterDo.singleton(URL);
  Params.after('append', (name, value, params) =>
    console.log(`   ${name}=${value} gives ?${params}`),
  );
  files.before('readdirSync', (folder) => console.log(`   listing ${path.basename(`${folder}`)}`));
  urls.before('canParse', (text) => console.log(`   is ${text} a URL?`));

  const query = new URLSearchParams('page=1');
  query.append('sort', 'name');
  fs.readdirSync(__dirname);
  URL.canParse('https://example.com');

  console.log('\n2. A failing callback says where it was registered');
  Params.before('sort', () => JSON.parse('not JSON'));
  try {
    query.sort();
  } catch (error) {
    if (!(error instanceof CallbackError) || !error.location) throw error;
    const { file, line } = error.location;
    console.log(
      `   ${error.name} ${error.phase} ${String(error.method)}: ${path.basename(file)}:${line}`,
    );
  }

  console.log('\n3. A trace of three classes');
  const traces = [trace(OrderService), trace(Inventory), trace(Payments)];
  const orders = new OrderService();
  await orders.place({ item: 'tea', count: 2, token: 'tok_4242' });
  await orders.place({ item: 'jam', count: 9, token: 'tok_4242' }).catch(() => {});

  console.log('\n4. Everything comes off');
  for (const hooked of [Params, files, urls]) hooked.removeAllCallbacks();
  for (const tracing of traces) tracing.remove();
  query.sort();
  const isRestored = (holder: object, index: number) =>
    functionsOf(holder).every((fn, position) => Object.is(fn, originals[index][position]));
  console.log(`   every original is back: ${holders.every(isRestored)}`);

  console.log('\n5. A whole program, unedited: npx after-do trace -- node app.mjs');
  const command = path.join(__dirname, '../dist/cli/index.js');
  execFileSync(process.execPath, [command, 'trace', '--', process.execPath, 'app.mjs'], {
    cwd: path.join(__dirname, 'bakery'),
    stdio: 'inherit',
  });
}

void main();

// Output:
// 1. Logging on one of Node's classes, a module object and a static method
//    sort=name gives ?page=1&sort=name
//    listing samples
//    is https://example.com a URL?
//
// 2. A failing callback says where it was registered
//    CallbackError before sort: main.ts:32
//
// 3. A trace of three classes
// OrderService#place({ item: 'tea', count: 2, token: [redacted] })
// │ Inventory#reserve('tea', 2) → 8  0.26 ms
// │ Payments#charge({ amount: 8, token: [redacted] })
// │ │ Payments#receipt(8) → 'paid 8'  0.05 ms
// │ └ → 'paid 8'  11.4 ms
// └ → 'paid 8'  14.2 ms
// OrderService#place({ item: 'jam', count: 9, token: [redacted] })
// │ Inventory#reserve('jam', 9) ✗ RangeError: only 3 left  0.22 ms
// └ ✗ RangeError: only 3 left  0.87 ms
//
// 4. Everything comes off
//    every original is back: true
//
// 5. A whole program, unedited: npx after-do trace -- node app.mjs
// app[post /orders/:item]([IncomingMessage POST /orders/rye?count=2], [ServerResponse], [function next])
// │ orders.place('rye', 2, [redacted])
// │ │ Shelf#take('rye', 2) → 3  0.11 ms
// │ │ orders.price(2) → 8  0.01 ms
// │ │ orders.charge(8, [redacted]) → 'paid 8'  10.4 ms
// │ └ → 'paid 8'  12.6 ms
// └ → undefined  16.1 ms
// app[post /orders/:item]([IncomingMessage POST /orders/bun?count=50], [ServerResponse], [function next])
// │ orders.place('bun', 50, [redacted])
// │ │ Shelf#take('bun', 50) ✗ RangeError: only 12 left  0.04 ms
// │ └ ✗ RangeError: only 12 left  1.1 ms
// └ → undefined  1.9 ms
