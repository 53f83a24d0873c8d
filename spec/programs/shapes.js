// Small programs of every module shape. The first file is the entry, and `calls` has the label of each
// call that a hook is to see, in any order. `probed` has those that only the command sees.

const esModules = {
  'named exports, and calls inside the module': {
    'main.mjs': `import { total } from './cart.mjs'; import * as cart from './cart.mjs';
      console.log(total([1, 2]), await cart.pay(3), [...cart.items()], Object.keys(cart), total.name, total.length);`,
    'cart.mjs': `const add = (a, b) => a + b
      function sum(list) { return list.reduce((a, b) => add(a, b)); }
      export const total = (list) => sum(list);
      export async function pay(amount) { return amount; }
      export function* items() { yield 1; }`,
    calls: 'cart.add cart.sum cart.total cart.pay cart.items',
  },
  'default exports': {
    'main.mjs': `import a from './a.mjs'; import b from './b.mjs'; import C from './c.mjs'; import d from './d.mjs';
      import e from './e.mjs'; import f from './f.mjs'; import g from './g.mjs'; import h from './h.mjs'; import n from './n.mjs';
      console.log(a(), b(), new C().run(), d(), e(), f.run(), await g().next(), h(), n, [a, b, C, d, e, g, h].map((fn) => fn.name));`,
    'a.mjs': 'export default function () { return 1; }',
    'b.mjs': 'export default () => 2',
    'c.mjs': 'export default class { run() { return 3; } }\n[1].length',
    'd.mjs': 'export default function named() { return 4; }',
    'e.mjs': 'const late = () => 5; export default late;',
    'f.mjs': 'export default { run() { return 6; } };',
    'g.mjs': 'export /* why */\ndefault\nasync function* /* not */ () { yield 7; }',
    'h.mjs': 'export default(function(){return 8})',
    'n.mjs': 'export default 9',
    calls: 'a.default b.default default#run d.named e.late f.run g.default h.default',
  },
  're-exports and an index file': {
    'main.mjs': `import { shout, loud, all, again } from './text/index.mjs';
      console.log(shout('a'), loud('b'), all.shout('c'), again(), shout === loud);`,
    'text/index.mjs': `export * from './shout.mjs'; export { shout as loud } from './shout.mjs';
      export * as all from './shout.mjs'; export const again = () => 1;`,
    'text/shout.mjs': `export function shout(text) { return text.toUpperCase(); }`,
    calls: 'shout.shout shout.shout shout.shout text.again',
  },
  'a cycle': {
    'main.mjs': `import { isEven } from './even.mjs'; console.log(isEven(2));`,
    'even.mjs': `import { isOdd } from './odd.mjs'; export function isEven(n) { return n === 0 || isOdd(n - 1); }`,
    'odd.mjs': `import { isEven } from './even.mjs'; export const isOdd = (n) => n !== 0 && isEven(n - 1);`,
    calls: 'even.isEven odd.isOdd even.isEven',
  },
  'a cycle that calls a hoisted function before its module has started': {
    'main.mjs': `import { early, copy } from './b.mjs'; export function hoisted() { return 1; }
      export default function () { return 2; } export const later = 3;
      console.log(early, hoisted(), copy(), copy === hoisted);`,
    'b.mjs': `import anonymous, { hoisted } from './main.mjs'; import * as main from './main.mjs';
      export const early = hoisted() + anonymous(); export const copy = hoisted;
      try { main.later; } catch (error) { console.log(error.name); }`,
    calls: 'main.hoisted main.hoisted',
    probed: 'main.default main.hoisted',
  },
  'top-level await': {
    'main.mjs': `import { config, load } from './config.mjs'; console.log(config, await load());`,
    'config.mjs': `export const load = async () => 1; export const config = await load();`,
    calls: 'config.load config.load',
  },
  'export let': {
    'main.mjs': `import { count, bump, greet, swap } from './state.mjs';
      bump(); console.log(count, greet()); swap(); console.log(greet());`,
    'state.mjs': `export let count = 0, greet = () => 'hi';
      export function bump() { count++; } export function swap() { greet = String; }`,
    calls: 'state.bump state.greet state.swap',
  },
  'calls and captures while loading': {
    'main.mjs': `import { EventEmitter } from 'node:events';
      const bus = new EventEmitter(), onPing = () => console.log('ping'), handlers = [onPing];
      bus.on('ping', onPing); main();
      function main() { bus.emit('ping'); handlers[0](); bus.off('ping', onPing); console.log(bus.listenerCount('ping')); }`,
    calls: 'main.main main.onPing main.onPing',
  },
  'assigning to a const': {
    'main.mjs': `const fixed = () => 1; const shadowed = () => 2;
      function other() { let shadowed; shadowed = 3; return shadowed; }
      try { fixed = null; } catch (error) { console.log(error.message); }
      console.log(fixed(), shadowed(), other());
      try { late(); } catch (error) { console.log(error.message); }
      const late = () => {};`,
    calls: 'main.shadowed main.other',
    probed: 'main.fixed',
  },
  'classes, statics, private members and exported objects': {
    'main.mjs': `import { Cart, Gift, api, shared } from './shop.mjs';
      const cart = Gift.create(); console.log(cart.add(1), cart.size, cart instanceof Cart, cart.constructor === Gift, Cart.count());
      console.log(api.list(), api.users.find(), shared.add(2), shared.field(), Object.getOwnPropertyNames(Cart.prototype), Object.keys(api));`,
    'shop.mjs': `export class Cart { static #made = 0; #items = []; field = () => 0;
        static create() { Cart.#made++; return new this(); } static count() { return this.#made; }
        add(item) { return this.#push(item); } #push(item) { return this.#items.push(item); } get size() { return 1; } }
      export const Gift = class extends Cart { add(item) { return super.add(item); } };
      export const api = { list() { return []; }, users: { find: () => 1 }, get lazy() { throw new Error('ran'); } };
      export const shared = new Cart();`,
    calls: 'Cart.create Gift#add Cart#add Cart.count api.list users.find Cart#add shared.field',
    probed: 'Cart##push Cart##push',
  },
  'functions that a call has made': {
    'main.mjs': `import { EventEmitter } from 'node:events'; import { promisify } from 'node:util'; import { guarded, repo } from './made.mjs';
      const bus = new EventEmitter(); const on = (listener) => (bus.on('x', listener), listener);
      const listener = on(() => {}); bus.off('x', listener); const { max } = Math; const sleep = promisify(setTimeout);
      console.log(guarded(1), repo.find(), bus.listenerCount('x'), max(1, 2), await sleep(0, 3));`,
    'made.mjs': `import { wrap, make } from 'helper'; const double = wrap((n) => n * 2);
      export const guarded = wrap((n) => double(n)); export const repo = make();`,
    'node_modules/helper/index.js': `exports.wrap = (fn) => (...args) => fn(...args); exports.make = () => ({ find: () => 1 });`,
    calls: 'main.on made.guarded made.double repo.find',
    probed: 'made[wrap] made[wrap]',
  },
  'minified code': {
    'main.mjs': `import{checkout as c,Cart as d}from"./min.mjs";console.log(c(1),new d().add())`,
    'min.mjs': `var a=n=>b(n),b=function(n){var a;return a=n},c=a,e=class{add(){return 1}};export{c as checkout,e as Cart}`,
    calls: 'min.a min.b Cart#add',
  },
  'names of ours, and globals that are shadowed': {
    'main.mjs': `const Symbol = 1, globalThis = 2, Object = 3, $ad = () => 4; let $ad_start = 6;
      function get() { return $ad(); } function set(value) { return value; } console.log(get(), set(Symbol + globalThis + Object));`,
    calls: 'main.$ad main.get main.set',
  },
  'import() from CommonJS, and CommonJS from import': {
    'main.cjs': `import('./esm.mjs').then(({ run }) => console.log(run()));`,
    'esm.mjs': `import { named } from './lib.cjs'; import whole from './fn.cjs'; import { extra } from './fn.cjs';
      export const run = () => [named(), whole(), extra()];`,
    'lib.cjs': `exports.named = () => 1;`,
    'fn.cjs': `exports = module.exports = function whole() { return 2; }; exports.extra = () => 3;`,
    calls: 'esm.run lib.named fn.whole fn.extra',
  },
  'require of an ES module': {
    'main.cjs': `console.log(require('./esm.mjs').run(), require('./typeless.js').run());`,
    'esm.mjs': `export const run = () => 1;`,
    'typeless.js': `export const run = () => 2;`,
    calls: 'esm.run typeless.run',
  },
  'what a required ES module imports': {
    'main.cjs': `console.log(require('./outer.mjs').run());`,
    'outer.mjs': `export { run } from './inner.mjs';`,
    'inner.mjs': `export const run = () => 1;`,
    calls: 'inner.run',
  },
  'an entry that only its syntax makes an ES module': {
    'main.js': `const run = async () => 1; const result = await run(); console.log(result);`,
    // Node's warning about it comes from the hooks thread, and so may come too late.
    command: ['node', '--no-warnings'],
    calls: 'main.run',
  },
  'a query in the URL, JSON and a data URL': {
    'main.mjs': `const [a, b] = [await import('./a.mjs?one'), await import('./a.mjs?two')];
      const { default: json } = await import('./package.json', { with: { type: 'json' } });
      console.log(a.run(), b.run(), a.run === b.run, json, (await import('data:text/javascript,export default 1')).default);`,
    'a.mjs': `export const run = () => 1;`,
    calls: 'a.run a.run',
  },
};

const commonJs = {
  'exports, destructured imports and calls inside the module': {
    'main.js': `const { total } = require('./cart'); const cart = require('./cart'); const { join } = require('node:path');
      console.log(total([1]), cart.pay(), cart.Cart.create().add(), total === cart.total, join('a', 'b'), Object.keys(cart));`,
    'cart.js': `function sum(list) { return list.length; } const total = (list) => sum(list);
      class Cart { static create() { return new Cart(); } add() { return 1; } }
      module.exports = { total, Cart, pay() { return this.total([]); }, read: require('node:fs').existsSync };`,
    calls: 'cart.total cart.sum cart.pay cart.total cart.sum Cart.create Cart#add',
  },
  'module.exports as a function or class': {
    'main.js': `const [a, b, C, d] = ['a', 'b', 'c', 'd'].map((name) => require('./' + name));
      console.log(a(), b(), new C().run(), d(), d.sync(), a.name, b.name, C.name, Object.keys(d));`,
    'a.js': `module.exports = () => 1`,
    'b.js': `module.exports = function named() { return 2; }`,
    'c.js': `module.exports = class Runner { run() { return 3; } }`,
    'd.js': `module.exports = parse; parse.sync = function () { return 5; }; function parse() { return 4; }`,
    calls: 'a.default b.named Runner#run d.parse d.sync',
  },
  'exports that are set in branches, loops and a UMD wrapper': {
    'main.js': `const [a, b] = [require('./a'), require('./b')]; console.log(a.one(), a.get(), a.put(), a.twice(), b.umd());`,
    'a.js': `if (true) exports.one = () => 1; else exports.one = () => 0;
      for (const verb of ['get', 'put']) exports[verb] = () => verb;
      exports.twice = () => 'first'; exports.twice = () => 'second'; exports.one();`,
    'b.js': `(function (factory) { module.exports = factory(); })(function () { return { umd: function () { return 2; } }; });`,
    calls: 'a.one a.one a.get a.put a.twice b.umd',
    probed: 'b.<anonymous> b[<anonymous>]',
  },
  'a barrel': {
    'main.js': `const lib = require('./lib'); console.log(lib.a(), lib.b(), lib.renamed(), lib.outside(), lib.a === lib.renamed);`,
    'lib/index.js': `module.exports = { ...require('./a'), b: require('./b'), ...require('outside') }; module.exports.renamed = require('./a').a;`,
    'lib/a.js': `exports.a = () => 1;`,
    'lib/b.js': `module.exports = function b() { return 2; };`,
    'node_modules/outside/index.js': `exports.outside = () => 3;`,
    calls: 'a.a b.b a.a',
  },
  'a cycle': {
    'main.js': `exports.early = () => 1; const b = require('./b'); exports.late = () => 2; console.log(b.seen, b.run());`,
    'b.js': `const main = require('./main'); exports.seen = main.early(); exports.run = () => main.late();`,
    calls: 'main.early b.run main.late',
  },
  'constructor functions': {
    'main.js': `const { Point, Plain, Old } = require('./shapes'); const point = Point(1);
      console.log(point.norm(), point.constructor === Point, Point.origin().x, new Plain().constructor === Plain, new Old().ping(), point.on === point.addListener);`,
    'shapes.js': `const util = require('node:util'), { EventEmitter } = require('node:events');
      function Point(x) { if (!(this instanceof Point)) return new Point(x); this.x = x; }
      Point.prototype.norm = function () { return this.x; }; Point.origin = () => new Point(0); new Point(2).norm();
      Point.prototype.on = Point.prototype.addListener = function () {};
      function Plain() { this.x = 1; }
      var Old = (function () { function Old() { EventEmitter.call(this); } util.inherits(Old, EventEmitter);
        Old.prototype.ping = function () { return this.emit('ping'); }; return Old; })();
      module.exports = { Point, Plain, Old };`,
    calls: 'Point#norm Point#norm Point.origin Old#ping',
    probed: 'new Old new Plain new Point new Point new Point shapes.<anonymous> shapes.Point',
  },
  "a bundler's getters": {
    'main.js': `const a = require('./a'), b = require('./b'); console.log(a.run(), a.api.list(), a.default(), b.run(), b.default());`,
    'a.js': `var __defProp = Object.defineProperty;
      var __export = (target, all) => { for (var name in all) __defProp(target, name, { get: all[name], enumerable: true }); };
      var a_exports = {}; __export(a_exports, { api: () => api, run: () => run, default: () => a_default }); module.exports = a_exports;
      function run() { return 1; } var api = { list() { return 2; } }; var a_default = () => 3;`,
    'b.js': `"use strict"; Object.defineProperty(exports, "run", { enumerable: true, get: function () { return run; } });
      function _interopRequireDefault(e) { return e; } _interopRequireDefault(1);
      Object.defineProperty(exports, "gone", { get() { throw new Error('ran'); } });
      const run = () => 4; var _default = exports.default = () => 5;`,
    calls: 'a.run api.list a.default b.run b.default',
  },
  'strict and sloppy mode': {
    'main.js': `console.log(require('./strict').self(), require('./sloppy').self(), require('./early').run());`,
    'strict.js': `'use strict'\nfunction self() { return typeof this; }\nexports.self = () => self()`,
    'sloppy.js': `function self() { leaked = 010; return typeof this; }\nwith (Math) exports.self = () => self() + PI`,
    'early.js': `exports.run = () => 1;\nif (exports.run) return;\nthrow new Error('ran')`,
    calls: 'strict.self strict.self sloppy.self sloppy.self early.run',
  },
  'no semicolons': {
    'main.js': `const a = () => {}\n(console.log)(1)\nconst b = () => {}\n[2].forEach((n) => console.log(n))\nlet c = () => 3 // why\n;[a, b, c].forEach((fn) => fn()) // the end`,
    calls: 'main.a main.b main.c',
  },
  'a function that is sent as text': {
    'main.js': `function twice(n) { return n * 2; } const later = async () => 1;
      console.log(require('node:vm').runInNewContext('(' + twice + ')(2)'), later.toString(), twice(1));`,
    calls: 'main.twice',
  },
  'a module that is loaded anew': {
    'main.js': `const first = require('./a'); delete require.cache[require.resolve('./a')]; console.log(first.run(), require('./a').run());`,
    'a.js': `exports.run = () => 1;`,
    calls: 'a.run a.run',
  },
  'a program that changes built-ins and empties the cache': {
    'main.js': `for (const name in require.cache) delete require.cache[name];
      const { run } = require('./a'); let touched = 0;
      Array.prototype.toJSON = () => touched++; JSON.stringify = null;
      Object.defineProperty(Array.prototype, 5, { get: () => touched++, set: () => touched++, configurable: true });
      const result = run(1, 2, 3, 4, 5, 6, [1, 2, 3, 4, 5, , 7]); delete Array.prototype[5];
      console.log(result, touched);`,
    'a.js': `this.run = (...args) => args.length;`,
    calls: 'a.run',
  },
  'a proxy and a frozen object as exports': {
    'main.js': `console.log(require('./a').any, require('./b').run());`,
    'a.js': `module.exports = new Proxy({}, new Proxy({}, { get: (_, trap) => (...args) => (console.log(trap), Reflect[trap](...args)) }));`,
    'b.js': `function run() { return 1; } module.exports = Object.freeze({ run });`,
    calls: 'b.run',
    probed: 'a.get a.get.<anonymous>',
  },
};

const STACK = `const where = (error) => error.stack.split('\\n').slice(1).filter((line) => line.includes('/app/')).map((line) => /([^/]+?)\\)?$/.exec(line)[1]);`;

const texts = {};
for (const [extension, exported] of [
  ['cjs', 'exports.größe = größe'],
  ['mjs', 'export { größe }'],
]) {
  const imports =
    extension === 'cjs' ? `const { größe } = require` : `const { größe } = await import`;
  const body = `const 名前 = () => {\n  throw new Error('😀');\n};\nfunction größe() { return 名前(); }\n${exported}`;
  for (const [kind, text] of Object.entries({
    'a BOM': `\ufeff\n${body}`,
    CRLF: `// first\n${body}`.replaceAll('\n', '\r\n'),
    'a shebang': `#!/usr/bin/env node\n'use strict';\n${body}`,
  })) {
    texts[`${kind} in .${extension}, with non-ASCII names and true stacks`] = {
      [`main.${extension}`]: `${STACK}\n${imports}('./maß.${extension}');\ntry { größe(); } catch (error) { console.log(where(error).slice(0, 2)); }`,
      [`maß.${extension}`]: text,
      calls: 'maß.größe maß.名前 main.where',
    };
  }
}

const processes = {
  workers: {
    'main.mjs': `import { Worker } from 'node:worker_threads'; import { once } from 'node:events';
      for (const file of ['./job.mjs', './job.cjs']) console.log(await once(new Worker(file), 'message'));`,
    'job.mjs': `import { parentPort } from 'node:worker_threads'; const one = () => 1; parentPort.postMessage(one());`,
    'job.cjs': `const two = () => 2; require('node:worker_threads').parentPort.postMessage(two());`,
    calls: 'job.one job.two',
  },
  'child processes': {
    'main.js': `const { fork } = require('node:child_process'); const show = (text) => console.log(text);
      const child = fork('child.mjs', { silent: true });
      child.stderr.on('data', (text) => console.log('stderr', String(text))); child.on('message', show);`,
    'child.mjs': `const work = () => 'done'; process.send(work());`,
    calls: 'main.show child.work',
  },
};

const TYPED = {
  'cart.ts': `interface Item { price: number }
    const price = (item: Item): number => item.price;
    export function total(items: Item[]): number { return items.map((item) => price(item))[0]!; }
    export class Cart<T> { static create() { return new Cart<string>(); } private items: T[] = []; add(item: T) { return this.items.push(item); } }
    export const api = { list: () => [] as Item[] } satisfies object;
    export const fail = (): never => { throw new Error('größe'); };
    export default (n: number) => n;`,
  calls: 'cart.total cart.price Cart.create Cart#add api.list cart.default cart.fail',
};
const typedMain = (from) => `import identity, { total, Cart, api, fail } from '${from}';
  console.log(total([{ price: 1 }]), Cart.create().add('a'), api.list(), identity(2), total.name);
  try { fail(); } catch (error) { console.log(/cart\\.ts:\\d+:\\d+/.exec((error as Error).stack!)![0]); }`;
const AS_MODULE = { 'package.json': '{ "type": "module" }' };
const tsconfig = (options) => ({
  'tsconfig.json': JSON.stringify({
    compilerOptions: { target: 'es2022', module: 'commonjs', ...options },
    'ts-node': { transpileOnly: true },
  }),
});

const typeScript = {
  'tsx, as CommonJS': { 'main.ts': typedMain('./cart'), ...TYPED, command: ['tsx'] },
  'tsx, as ES modules': {
    'main.ts': typedMain('./cart'),
    ...TYPED,
    ...AS_MODULE,
    command: ['tsx'],
  },
  'tsx, with CommonJS under an ES module': {
    'main.mts': `import cart from './cart.ts'; import plain from './plain.cjs'; console.log(cart.total([{ price: 1 }]), plain.run());`,
    'plain.cjs': `exports.run = () => require('./other.cjs')();`,
    'other.cjs': `module.exports = () => 1;`,
    ...TYPED,
    calls: 'cart.total cart.price plain.run other.default',
    command: ['node', '--import', 'tsx'],
  },
  'ts-node': { 'main.ts': typedMain('./cart'), ...TYPED, ...tsconfig(), command: ['ts-node'] },
  'ts-node, with a decorator that replaces a method': {
    'main.ts': `function cached(_: object, __: string, descriptor: PropertyDescriptor) {
        const method = descriptor.value; let result: unknown;
        descriptor.value = function (this: object) { return (result ??= method.call(this)); };
      }
      class Prices { @cached load() { console.log('loading'); return 1; } }
      console.log(new Prices().load(), new Prices().load());`,
    ...tsconfig({ experimentalDecorators: true }),
    calls: 'main.cached Prices#load Prices#load',
    probed: 'Prices#load',
    command: ['ts-node'],
  },
  'type stripping, as ES modules': {
    'main.ts': typedMain('./cart.ts'),
    ...TYPED,
    ...AS_MODULE,
    since: 22,
  },
  'type stripping, as CommonJS': {
    'main.mts': `import a from './a.cts'; console.log(a.run(1));`,
    'a.cts': `const b = require('./b.ts'); exports.run = (n: number): number => b.twice(n);`,
    'b.ts': `function twice(n: number) { return n * 2; } module.exports = { twice };`,
    calls: 'a.run b.twice',
    since: 22,
  },
  "Node's transform of types": {
    'main.ts': `enum Size { Small }\n${typedMain('./cart.ts')}`,
    ...TYPED,
    ...AS_MODULE,
    command: ['node', '--experimental-transform-types', '--disable-warning=ExperimentalWarning'],
    since: 22,
    goneIn: 26,
  },
};

module.exports = {
  'ES modules': esModules,
  CommonJS: commonJs,
  'Source texts': texts,
  Processes: processes,
  TypeScript: typeScript,
};
