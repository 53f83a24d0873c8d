import fs from 'node:fs';
import { SourceMap } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { expect } from 'chai';
import fc from 'fast-check';
import ts from 'typescript';
import { rewrite } from '../../lib/rewrite';
import { Locator } from '../../lib/rewrite/positions';
import { ROOT } from '../support';
import shapes from '../programs/shapes';

const rewritten = (text, format = undefined, file = '/app/a.js') =>
  rewrite({ file, text, format }, 'entry').text;

/** Undefined for what is no JavaScript. */
function treeOf(text) {
  for (const sourceType of ['commonjs', 'module'] as const) {
    try {
      return parse(text, { ecmaVersion: 'latest', sourceType, locations: true });
    } catch {
      continue;
    }
  }
}

/** Each function's body with its line, and the line of each `new`. */
function landmarks(tree, text) {
  const found = [];
  full(tree, (node: any) => {
    const { body } = node;
    if (node.type === 'NewExpression') found.push(`${node.loc.start.line}:new`);
    if (node.type.includes('Function'))
      found.push(`${body.loc.start.line}:${text.slice(body.start, body.end)}`);
  });
  return found;
}

/** The landmarks that are gone or out of order. The rewriter adds functions of its own between them. */
function missingFrom(all, wanted) {
  let next = 0;
  for (const one of all) if (one === wanted[next]) next++;
  return wanted.slice(next, next + 1);
}

/** This Node may be older than a file's syntax. */
function compiles(text) {
  try {
    return !!new vm.Script(`(function(){${text.replace(/^#!/, '//')}\n})`);
  } catch {
    return false;
  }
}

function expectLinesInPlace(text, name) {
  const before = treeOf(text);
  if (!before) return false;
  const result = rewritten(text);
  const after = treeOf(result);
  expect(after?.sourceType, name).to.equal(before.sourceType);
  if (after.sourceType !== 'module') expect(compiles(result), name).to.equal(compiles(text));
  const lines = before.loc.end.line;
  expect(after.loc.end.line, name).to.be.within(lines, lines + 1);
  expect(missingFrom(landmarks(after, result), landmarks(before, text)), name).to.eql([]);
  return true;
}

/** Runs rewritten CommonJS, and gives what it has told. */
function manifestOf(text) {
  const notices = [];
  let manifest;
  const entry = (given) => {
    manifest = given;
    return (index, key) =>
      notices.push([manifest.bindings[index]?.name ?? 'end', key ?? []].flat().join(' '));
  };
  const module = { exports: {} };
  const anything = new Proxy(function () {}, { get: () => anything, apply: () => anything });
  new Function('entry', 'module', 'exports', 'require', 'lib', rewritten(text))(
    entry,
    module,
    module.exports,
    anything,
    anything,
  );
  return { notices, bindings: Object.fromEntries(manifest.bindings.map((one) => [one.name, one])) };
}

describe('a rewritten file', () => {
  it('still parses with its lines in place, for 400 files from node_modules', () => {
    const packages = path.join(ROOT, 'node_modules');
    const all = fs
      .readdirSync(packages, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && /\.[cm]?js$/.test(entry.name))
      .map((entry) => path.join(entry.parentPath, entry.name))
      .sort();
    const picks = fc.sample(fc.noBias(fc.nat(all.length - 1)), { seed: 12, numRuns: 1000 });
    const files = [...new Set(picks)]
      .map((at) => all[at])
      .filter((file) => fs.statSync(file).size < 100_000);
    const checked = files
      .slice(0, 400)
      .filter((file) => expectLinesInPlace(fs.readFileSync(file, 'utf8'), file));
    expect(checked.length).to.be.above(200);
  });

  it('does so where the rewriter adds functions of its own', () => {
    const text = `api.route = function route() { return new Route(route); };
      if (api) { const inner = () => 1; }
      const one = new (class { static all = new Set(); run() {} })();`;
    expect(expectLinesInPlace(text, text)).to.equal(true);
  });

  it('may have any syntax that the newest Node runs', () => {
    for (const text of [
      `import source wasm from './a.wasm'; await import.source('./a.wasm');`,
      `import source from './a.js'; import defer, { b } from './b.js';`,
      `await using a = open(); for (using b of all);`,
      `/(?i:a)(?<b>.)|(?<b>\\p{Script=Newly_Added})/v;`,
      `if (false) { f() = 1; f()++; for (f() in {}); }`,
    ]) {
      expect(rewritten(`${text} function run() {}`), text)
        .to.include(text.slice(0, 20))
        .and.include('"run"');
    }
  });

  it('does so for every shape of module', () => {
    const files = Object.values(shapes).flatMap(Object.values).flatMap(Object.entries);
    const scripts = files.filter(([name]) => /\.[cm]?js$/.test(name));
    for (const [name, text] of scripts) expect(expectLinesInPlace(text, name), text).to.equal(true);
  });

  it('keeps the columns of ordinary code', () => {
    const text = `import a from 'a';\nconst add = (x) => a(x);\nexport default function (y) { return y; }\n`;
    const lines = rewritten(text).split('\n');
    expect([lines[1].indexOf('a(x)'), lines[2].indexOf('(y)')]).to.eql([19, 24]);
  });

  it('is as it was where it has no code', () => {
    for (const text of ['', '#!/bin/node', '// nothing']) expect(rewritten(text)).to.equal(text);
  });

  it('fails with the error of the likelier kind of module', () => {
    expect(() => rewritten('import a from "a";\nconst = 1;')).to.throw(SyntaxError, '(2:6)');
    expect(() => rewritten('with (a) {}\nconst = 1;')).to.throw(SyntaxError, '(2:6)');
    expect(() => rewritten('export {}', 'commonjs')).to.throw(SyntaxError);
  });

  it('gives notice after each declarator, and of the one property that is assigned', () => {
    const { notices } = manifestOf(`const a = () => {}, n = 1, { b = 1, ...c } = lib; class C {}
      C.prototype.run = a; exports.a = a; exports.n = 1; Object.assign(C, lib); Object.defineProperty(exports, 'd', {});`);
    expect(notices).to.eql([
      'a',
      'b',
      'c',
      'C',
      'C run',
      'module.exports a',
      'C',
      'module.exports d',
      'end',
    ]);
  });

  it('tells its own values from those of others', () => {
    const { bindings } =
      manifestOf(`const own = lib.fast || function () {}, wrapped = lib.wrap(own), log = lib.debug('app');
      const api = lib.create(), loaded = require('x'), [part] = [own]; let late; late = () => {}; exports.api = api; exports.loaded = loaded;`);
    const origins = ['own', 'wrapped', 'log', 'api', 'loaded', 'part', 'late'].map(
      (name) => bindings[name]?.origin,
    );
    expect(origins).to.eql([
      'written',
      'made',
      'borrowed',
      'made',
      'borrowed',
      'borrowed',
      'written',
    ]);
  });

  it('leaves a const alone exactly where the file assigns to it', () => {
    for (const use of [
      'f = 1',
      'f++',
      '[f] = []',
      '({ a: f = 1 } = {})',
      'for (f of []);',
      'for (f in {});',
    ]) {
      const { bindings } = manifestOf(
        `const f = () => {}; const g = () => {}; () => { ${use} }; (g) => { ${use.replace(/\bf\b/, 'g')} };`,
      );
      expect([typeof bindings.f.set, typeof bindings.g.set], use).to.eql(['undefined', 'function']);
    }
  });

  it('knows a constructor function by its uses', () => {
    for (const use of ['new f()', '1 instanceof f', 'f.prototype', 'class X extends f {}']) {
      const { bindings } = manifestOf(
        `function f() {} function g() {} () => { ${use} }; (g) => { ${use.replace(/\bf\b/, 'g')} };`,
      );
      expect([bindings.f.isConstructor, bindings.g.isConstructor], use).to.eql([true, undefined]);
    }
  });

  it("finds the top level inside tsx's wrapper", () => {
    const { bindings } = manifestOf(
      `__filename="a.ts";(()=>{\nvar __name=(f)=>f;const run=__name(()=>{},"run");\n})()`,
    );
    delete globalThis.__filename;
    expect([bindings.run.origin, bindings.__name]).to.eql(['written', undefined]);
  });

  describe('with a source map', () => {
    const source = `const first = () => 1, second = () => marker;`;
    const compilerOptions = {
      sourceMap: true,
      module: ts.ModuleKind.ES2022,
      target: ts.ScriptTarget.ES2022,
    };
    const { outputText, sourceMapText } = ts.transpileModule(source, { compilerOptions });
    const code = outputText.slice(0, outputText.indexOf('//#'));

    function originalOfMarker(text, map) {
      const { originalLine, originalColumn } = new SourceMap(map).findEntry(
        0,
        text.indexOf('marker'),
      );
      return [originalLine, originalColumn];
    }

    for (const [kind, address] of [
      ['in base64', `data:application/json;base64,${btoa(sourceMapText)}`],
      ['as a URI', `data:application/json,${encodeURIComponent(sourceMapText)}`],
    ]) {
      it(`has it shifted where it is inline ${kind}`, () => {
        const result = rewritten(`${code}//# sourceMappingURL=${address}`);
        const map = JSON.parse(atob(/base64,(\S+)/.exec(result)[1]));
        expect(result.indexOf('marker')).to.be.above(code.indexOf('marker'));
        expect(originalOfMarker(result, map)).to.eql(
          originalOfMarker(code, JSON.parse(sourceMapText)),
        );
      });
    }

    it('has it shifted where other comments for tools follow it', () => {
      const comments = '\n//# debugId=1a\n//# sourceURL=a.js\n';
      const result = rewritten(
        `${code}//# sourceMappingURL=data:;base64,${btoa(sourceMapText)}${comments}`,
      );
      const map = JSON.parse(atob(/base64,(\S+)/.exec(result)[1]));
      expect(map.mappings).not.to.equal(JSON.parse(sourceMapText).mappings);
      expect(originalOfMarker(result, map)).to.eql(
        originalOfMarker(code, JSON.parse(sourceMapText)),
      );
      expect(result).to.include(comments);
    });

    it('gives the places in it, wherever its sources are', () => {
      for (const [sourceRoot, source, file] of [
        ['../src', 'a.ts', path.resolve('/src/a.ts')],
        ['../src/', 'a.ts', path.resolve('/src/a.ts')],
        ['../src', 'C:\\my app\\a.ts', 'C:\\my app\\a.ts'],
        ['', 'C:/my app/a.ts', 'C:\\my app\\a.ts'],
        ['C:\\app\\lib', '../a.ts', 'C:\\app\\a.ts'],
        ['', 'webpack://my app/./a.ts', 'webpack://my app/./a.ts'],
      ]) {
        const map = JSON.stringify({ sourceRoot, sources: [source], mappings: 'AAAA' });
        const text = `run();\n//# sourceMappingURL=data:;base64,${btoa(map)}`;
        expect(new Locator(text, '/app/a.js').placeOf(0)).to.equal(`${file}:1`);
      }
    });

    it('keeps a comment that leads nowhere, and text that only looks like one', () => {
      for (const ending of [
        '//# sourceMappingURL=missing.map',
        `const text = \`\n//# sourceMappingURL=data:,${encodeURIComponent(sourceMapText)}\n\`;`,
      ]) {
        expect(rewritten(code + ending)).to.include(ending);
      }
    });
  });
});
