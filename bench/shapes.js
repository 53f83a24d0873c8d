// The shapes of hook that programs write. Each is given twice, as source text: with this library, and
// as the same work in a wrapper for shimmer. In both, `P` is the prototype, `next` the original, and
// `f`, `g`, `h` and `ok` are callbacks that count their calls; `ok` returns true.
const PAIR = {
  ours: `of.before('work', f); of.after('work', g);`,
  wrapper: `f.apply(this, args); const result = next.apply(this, args); g.apply(this, args); return result;`,
};

const CALL = `const call = { target: this, method: 'work', args, result: undefined, error: undefined };`;
const ATTEMPT = `try { call.result = next.apply(this, args); } catch (error) { call.error = error; h(call); throw error; }`;
const SETTLE = `next.apply(this, args).then(
  (result) => { call.result = result; g(call); return result; },
  (error) => { call.error = error; h(call); throw error; })`;
const PROCEEDING = '(call, proceed) => (counter.calls++, proceed())';
const ASYNC = { method: 'async work(a, b) { return a + b + this.one; }', awaited: true };

const afterIf = (test) =>
  `const result = next.apply(this, args); if (${test}) g.apply(this, args); return result;`;
const guardedBy = (test) => `if (${test} !== true) return false; return next.apply(this, args);`;
const aroundWith = (callback) => `${CALL} return ${callback}(call, () => next.apply(this, args));`;

module.exports = {
  'before and after': PAIR,
  'an object as result': { ...PAIR, method: 'work(a, b) { return this; }' },
  'an optional argument': { ...PAIR, method: 'work(a, b = 1) { return a + b + this.one; }' },
  'an optional argument, passed or not': {
    ...PAIR,
    method: 'work(a, b = 1) { return a + b + this.one; }',
    call: 'i & 1 ? object.work(i) : object.work(i, 2)',
  },
  'rest parameters': { ...PAIR, method: 'work(...all) { return all.length + this.one; }' },
  'five arguments': {
    ...PAIR,
    method: 'work(a, b, c, d, e) { return a + b + c + d + e; }',
    call: 'object.work(i, 2, 3, 4, 5)',
  },
  'a function as method': {
    ...PAIR,
    setUp: 'P.work = function (a, b) { return a + b + this.one; };',
  },
  'an inherited method': { ...PAIR, inherited: true },
  '16 classes at the call site': { ...PAIR, classesAtSite: 16 },
  'callbacks that return a value': { ...PAIR, returns: '1' },
  'in a process that has run all the others': { ...PAIR, inBusyProcess: true },
  '16 classes, in that process': { ...PAIR, inBusyProcess: true, classesAtSite: 16 },
  'a condition': {
    ours: `of.after('work', g, { if: ok });`,
    wrapper: afterIf('ok.apply(this, args)'),
  },
  'a condition by name': {
    setUp: 'P.isReady = ok;',
    ours: `of.after('work', g, { if: 'isReady' });`,
    wrapper: afterIf('this.isReady(...args)'),
  },
  'a guard and an after': {
    ours: `provision(P, 'work', { with: ok }); of.after('work', g);`,
    wrapper: `if (ok.apply(this, args) !== true) return false; ${afterIf('true')}`,
  },
  'after and error': {
    counts: 1,
    ours: `hook(P, 'work', { after: g, error: h });`,
    wrapper: `${CALL} ${ATTEMPT} g(call); return call.result;`,
  },
  'before and finally': {
    ours: `hook(P, 'work', { before: f, finally: g });`,
    wrapper: `${CALL} try { f(call); return (call.result = next.apply(this, args)); } finally { g(call); }`,
  },
  'a hook with a condition': {
    counts: 3,
    ours: `hook(P, 'work', { before: f, after: g, if: ok });`,
    wrapper: `${CALL} if (!ok(call)) return next.apply(this, args); f(call); call.result = next.apply(this, args); g(call); return call.result;`,
  },
  'a guard, a before and a hook': {
    counts: 3,
    ours: `provision(P, 'work', { with: ok }); of.before('work', f); hook(P, 'work', { after: g, error: h });`,
    wrapper: `if (ok.apply(this, args) !== true) return false; f.apply(this, args); ${CALL} ${ATTEMPT} g(call); return call.result;`,
  },
  'callbacks by name': {
    setUp: 'P.first = f; P.last = g;',
    ours: `hook(P, 'work', { before: 'first', after: 'last' });`,
    wrapper: `this.first(...args); const result = next.apply(this, args); this.last(...args, result); return result;`,
  },
  'reentrant: false': {
    counts: 1,
    locals: 'let busy = false;',
    ours: `of.before('work', f, { reentrant: false });`,
    wrapper: `if (!busy) { busy = true; try { f.apply(this, args); } finally { busy = false; } } return next.apply(this, args);`,
  },
  'two arounds': {
    callbacks: { outer: PROCEEDING, inner: PROCEEDING },
    ours: `hook(P, 'work', { around: outer }); hook(P, 'work', { around: inner });`,
    wrapper: [aroundWith('inner'), aroundWith('outer')],
  },
  'an around that changes the arguments': {
    counts: 1,
    callbacks: { change: '(call, proceed) => (counter.calls++, proceed(call.args[0], 3))' },
    ours: `hook(P, 'work', { around: change });`,
    wrapper: `${CALL} return change(call, (...given) => next.apply(this, given));`,
  },
  'async, after and error': {
    ...ASYNC,
    counts: 1,
    ours: `hook(P, 'work', { after: g, error: h });`,
    wrapper: `${CALL} return ${SETTLE};`,
  },
  'an async guard': {
    ...ASYNC,
    counts: 1,
    callbacks: { allows: 'async () => (counter.calls++, true)' },
    ours: `provision(P, 'work', { with: allows });`,
    wrapper: `return allows(this, ...args).then((answer) => { ${guardedBy('answer')} });`,
  },
  'a promise from a plain method': {
    ...PAIR,
    method: 'work(a, b) { return Promise.resolve(a); }',
    awaited: true,
    wrapper: `f.apply(this, args); const result = next.apply(this, args);
      if (!(result instanceof Promise)) return g.apply(this, args), result;
      return result.then((value) => (g.apply(this, args), value));`,
  },
};
