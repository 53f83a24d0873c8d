// Registers many callbacks, in a process of its own. Prints µs and retained bytes per hook.
const assert = require('node:assert');
const { AfterDo } = require('..');
const { Callbacks } = require('../dist/callbacks');
const { Attachable } = require('../dist/events');

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** Each gives the ways to add and to remove the callback of one name, and to run them all. */
const KINDS = {
  methods(Wide, callback, names) {
    const hooked = AfterDo.of(Wide);
    const run = (wide) => names.forEach((name) => wide[name]());
    return { add: (name) => hooked.after(name, callback), run };
  },
  pairs(Wide, callback, names) {
    const hooked = AfterDo.of(Wide);
    const nothing = () => {};
    return {
      add: (name) => [hooked.before(name, nothing), hooked.after(name, callback)],
      remove: (_, handles) => handles.forEach((handle) => handle.remove()),
      run: (wide) => names.forEach((name) => wide[name]()),
    };
  },
  callbacks(Wide, callback, [first]) {
    const hooked = AfterDo.of(Wide);
    return { add: () => hooked.after(first, callback), run: (wide) => wide[first]() };
  },
  named(Wide, callback, names) {
    for (const name of names) Wide.prototype[name] = callback;
    Callbacks.extend(Wide).defineCallbacks('run');
    return {
      add: (name) => Wide.setCallback('run', 'before', name),
      remove: (name) => Wide.skipCallback('run', 'before', name),
      run: (wide) => wide.runCallbacks('run'),
    };
  },
  listeners(Wide, callback) {
    Attachable.extend(Wide);
    return {
      add: () => Wide.on('run', callback),
      remove: (_, handle) => Wide.off('run', handle),
      run: (wide) => wide.trigger('run'),
    };
  },
};

function measure(kind, count) {
  const names = Array.from({ length: count }, (_, index) => `m${index}`);
  class Wide {}
  for (const name of names) Wide.prototype[name] = { [name]() {} }[name];
  let calls = 0;
  const {
    add,
    run,
    remove = (_, handle) => handle.remove(),
  } = KINDS[kind](Wide, () => void calls++, names);

  const heapBefore = heapUsed();
  const start = performance.now();
  const handles = names.map((name) => add(name));
  const addMs = performance.now() - start;

  // The stages are built by the first call, and count too.
  run(new Wide());
  assert.equal(calls, count, 'every callback ran');
  const bytes = (heapUsed() - heapBefore) / count;

  const removalStart = performance.now();
  names.forEach((name, index) => remove(name, handles[index]));
  const removeMs = performance.now() - removalStart;
  run(new Wide());
  assert.equal(calls, count, 'every callback has gone');
  return { add: (addMs * 1000) / count, remove: (removeMs * 1000) / count, bytes };
}

measure(process.argv[2], 5000); // Warm, or compile time would flatter the larger run.
console.log(JSON.stringify(measure(process.argv[2], Number(process.argv[3]))));
