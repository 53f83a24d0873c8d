// Registers many callbacks, in a process of its own. Prints µs and retained bytes per hook.
const assert = require('node:assert');
const { AfterDo } = require('..');

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

function measure(spread, count) {
  const names = Array.from({ length: count }, (_, index) => (spread ? `m${index}` : 'm'));
  class Wide {}
  for (const name of names) Wide.prototype[name] = { [name]() {} }[name];
  let calls = 0;
  const callback = () => void calls++;
  const hooked = AfterDo.of(Wide);

  const heapBefore = heapUsed();
  const start = performance.now();
  for (const name of names) hooked.after(name, callback);
  const addMs = performance.now() - start;
  const bytes = (heapUsed() - heapBefore) / count;

  const wide = new Wide();
  for (const name of new Set(names)) wide[name]();
  assert.equal(calls, count, 'every callback ran');

  const removalStart = performance.now();
  hooked.removeAllCallbacks();
  const removeMs = performance.now() - removalStart;
  return { add: (addMs * 1000) / count, remove: (removeMs * 1000) / count, bytes };
}

const spread = process.argv[2] === 'methods';
measure(spread, 5000); // Warm, or compile time would flatter the larger run.
console.log(JSON.stringify(measure(spread, Number(process.argv[3]))));
