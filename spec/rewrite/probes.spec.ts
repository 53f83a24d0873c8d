import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { parse } from 'acorn';
import { expect } from 'chai';
import fc from 'fast-check';
import ts from 'typescript';
import { probes, rewrite } from '../../lib/rewrite';
import { withoutInsertions } from '../../lib/rewrite/marks';
import { ROOT } from '../support';

const OPTIONS = { probes: 'startProbes', bindings: 'entry', all: false };

const probed = (text, options = {}) =>
  probes.rewrite({ file: '/app/a.js', text, format: undefined }, { ...OPTIONS, ...options }).text;

function factsOf(text, options = {}) {
  return JSON.parse(JSON.parse(/=startProbes\((".*"),/.exec(probed(text, options))[1]));
}

/** Those of its functions, with `a` for the file. */
function labelsIn(text, options = {}) {
  const { sites } = factsOf(text, options);
  const labelAt = (index) => {
    const [parent, label] = sites[index];
    if (label === '#constructor') return `new ${labelAt(parent)}`;
    return (parent >= 0 ? labelAt(parent) : /^[.[]/.test(label) ? 'a' : '') + label;
  };
  return sites.flatMap((site, index) => (site[4] & 1 ? [] : [labelAt(index)]));
}

describe('a probed file', () => {
  it('still parses, with its lines in place, for 300 files from node_modules', () => {
    const all = fs
      .readdirSync(path.join(ROOT, 'node_modules'), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && /\.[cm]?js$/.test(entry.name))
      .map((entry) => path.join(entry.parentPath, entry.name))
      .sort();
    let checked = 0;
    for (const at of fc.sample(fc.noBias(fc.nat(all.length - 1)), { seed: 3, numRuns: 300 })) {
      const text = fs.readFileSync(all[at], 'utf8');
      const sourceType = ['commonjs', 'module'].find((type) => parses(text, type));
      if (!sourceType || text.length > 50_000 || text.includes('InlineSnapshot')) continue;
      const result = probed(text, { all: true });
      expect(parses(result, sourceType), all[at]).to.equal(true);
      expect(result.split('\n').length - text.split('\n').length, all[at]).to.be.within(0, 1);
      checked++;
    }
    expect(checked).to.be.above(270);
  });

  it('runs as it did where nobody listens, and gives its functions their texts back', () => {
    const text = `async function* all(list) { for await (const item of list) yield* [await item]; return\n}
      const first = async ([a], { b, ...c } = {}) => (await all([a, b, c]).next()).value, same = x => y => x;
      class A { static a = new A(); } const again = function self() { return self; };
      Promise.all([first([1]), same(2)()]).then((results) => done([results, all, first, same, same(), A, again()].map(String)));`;
    const run = (code) =>
      new Promise((done) => vm.runInNewContext(code, { done, ...probes.standIns(OPTIONS) }));
    return Promise.all([run(text), run(probed(text))]).then(([plain, traced]) =>
      expect([...traced].map(withoutInsertions)).to.eql([...plain]),
    );
  });

  it('is not probed twice, nor where it has inline snapshots', () => {
    const once = probed('function a() {}');
    expect(probed(once)).to.equal(once);
    expect(() => probed('expect(1).toMatchInlineSnapshot()')).to.throw('inline snapshots');
  });
});

function parses(text, sourceType) {
  try {
    return !!parse(text, { ecmaVersion: 'latest', sourceType });
  } catch {
    return false;
  }
}

describe('a label', () => {
  const CASES = {
    'function place() { function check() {} return { remove() {}, [Symbol.iterator]() {} }; }':
      'a.place, a.place.check, a.place.remove, a.place.[Symbol.iterator]',
    'class Cart { constructor() { this.on = () => {}; } #reset() {} total = () => {}; static of() {} }':
      'new Cart, new Cart.on, Cart##reset, Cart#total, Cart.of',
    'function Old() {} Old.prototype.a = function () {}; Object.assign(Old.prototype, { b() {} }); const api = { c() {} }; api.d = () => {};':
      'a.Old, Old#a, Old#b, api.c, api.d',
    'function place() { setTimeout(() => {}); db.find(id, () => {}); return () => {}; }':
      'a.place, a.place[setTimeout], a.place[find], a.place.<anonymous>',
    "app.get('/users/:id', auth, () => {}); app.route(`/a`).get(b).post(() => {}); app.on('close', () => {}); app.use(function log() {});":
      'a[get /users/:id], a[post /a], a[on close], a.log',
    "describe('cart', () => { it.only('adds tax', () => {}); test.each(rows)('row', () => {}); });":
      'a[describe cart], a[describe cart][it adds tax], a[describe cart][test row]',
    "signIn('hunter2', () => {}); http.get('/a?token=1', () => {}); redis.get('key', () => {});":
      'a[signIn], a[get], a[get]',
    'export default () => {}; (() => { function inner() {} })();':
      'a.default, a.<anonymous>, a.inner',
  };
  for (const [text, labels] of Object.entries(CASES)) {
    it(`is ${labels}`, () => expect(labelsIn(text).join(', ')).to.equal(labels));
  }

  it('is given to accessors and routine callbacks only with --all', () => {
    const text = `class A { get size() {} } function go() { list.map(() => { const inner = () => {}; }); new Promise(() => {}).then(a, () => {}); text.replace(a, () => {}); list.map(function named() {}); }`;
    expect(labelsIn(text)).to.eql(['a.go', 'a.go.inner', 'a.go.named']);
    expect(labelsIn(text, { all: true }))
      .to.have.length(8)
      .and.include.members(['A#get size', 'a.go[map].inner', 'a.go[Promise]']);
  });

  it('is never given to what TypeScript or modules() has added', () => {
    const source = `import a from 'a'; export * from 'b'; export { c } from 'c'; enum Size { Small } export namespace Shop { export const x = 1; }
      export class Cart extends a { async add() { await [...this.all]; } }`;
    const compiled = ts.transpile(source, {
      target: ts.ScriptTarget.ES2015,
      module: ts.ModuleKind.CommonJS,
      esModuleInterop: true,
    });
    expect(labelsIn(compiled, { all: true })).to.eql(['Cart#add']);
    const text = 'const again = function self() { self(); }; if (a) { function inner() {} }';
    const handedOver = rewrite({ file: '/app/a.js', text, format: undefined }, 'entry').text;
    expect(labelsIn(handedOver, { all: true })).to.eql(['a.self', 'a.inner']);
  });
});
