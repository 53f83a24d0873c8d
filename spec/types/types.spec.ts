// Each *.types.ts file is compiled against the built package, with neither Node's nor the DOM's types.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { problemsIn } from '../support/compile';
import { ROOT } from '../support';

describe('types', () => {
  const files = fs.readdirSync(__dirname).filter((name) => name.endsWith('.types.ts'));

  for (const name of files) {
    it(`hold in ${name}`, () => {
      expect(problemsIn([path.join(__dirname, name)])).to.eql([]);
    });
  }

  it('name the typo', () => {
    const file = path.join(__dirname, 'typo.ts');
    const source = `import { AfterDo, hook } from 'after-do';
      class Dog { bark() {} sit() {} }
      AfterDo.extend(Dog).after('bork', () => {});
      hook(Dog, 'bork', { after() {} });`;
    const problems = problemsIn([file], {}, { [file]: source });
    expect(problems).to.have.length(2);
    for (const problem of problems) expect(problem).to.include('"bork"');
  });

  it('answer a misspelt name with one line that lists the valid ones', () => {
    const file = path.join(__dirname, 'typo.ts');
    const source = `import { AfterDo } from 'after-do';
      AfterDo.extend(class { bark() {} sit() {} }).before('bork', () => {});`;
    const [problem, ...more] = problemsIn([file], {}, { [file]: source });
    expect(more).to.eql([]);
    expect(problem).to.match(/^[^\n]*"bork"[^\n]*"bark" \| "sit"[^\n]*$/);
  });

  it('hold no any', () => {
    const dist = path.join(ROOT, 'dist');
    const declarations = fs
      .readdirSync(dist, { recursive: true })
      .filter((name) => /\.d\.m?ts$/.test(name));
    const hasAny = (node) =>
      node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
    const read = (name) =>
      ts.createSourceFile(
        name,
        fs.readFileSync(path.join(dist, name), 'utf8'),
        ts.ScriptTarget.Latest,
      );
    expect(declarations).to.include('index.d.ts');
    expect(declarations.filter((name) => hasAny(read(name)))).to.eql([]);
  });
});
