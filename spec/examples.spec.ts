// Every sample, and every TypeScript block of the README and the docs, compiles and prints what it says.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { asOnATerminal, ROOT } from './support';
import { problemsIn } from './support/compile';

const WITH_NODE = { types: ['node'], lib: ['lib.es2023.d.ts'], skipLibCheck: true };

const filesIn = (folder, extension) =>
  fs
    .readdirSync(path.join(ROOT, folder))
    .filter((name) => name.endsWith(extension))
    .map((name) => path.join(folder, name));
const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const withoutDurations = (text) =>
  text
    .replace(/\d+\.\d+ ms/g, 'N ms')
    .replace(/( +\d+\.\d\d){2}$/gm, '')
    .trim();

/** The command would warn that V8's coverage is on. */
const env = { ...process.env, NODE_V8_COVERAGE: '' };

async function expectOutput(args, expected, cwd = ROOT) {
  const { code, output } = await asOnATerminal(args, { cwd, env });
  const relative = output.replaceAll(ROOT + path.sep, '').replace(/(?<=\w)\\(?=[\w-]+\.)/g, '/');
  expect(withoutDurations(relative)).to.equal(withoutDurations(expected));
  expect(code).to.equal(0);
}

/** For a line that starts with `node` or `npx after-do`. No shell splits it, as Windows has no `sh`. */
function nodeArgumentsOf(line) {
  const words = [...line.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(
    ([word, double, single]) => double ?? single ?? word,
  );
  return words[0] === 'npx'
    ? [path.join(ROOT, 'dist/cli/index.js'), ...words.slice(2)]
    : words.slice(1);
}

describe('the samples', () => {
  const samples = filesIn('samples', '.ts');

  it('compile', () => {
    expect(
      problemsIn(
        samples.map((file) => path.join(ROOT, file)),
        WITH_NODE,
      ),
    ).to.eql([]);
  });

  for (const file of samples) {
    it(`print the output that ${file} ends with`, () => {
      const [, expected] = read(file).split('// Output:\n');
      return expectOutput(
        ['--require', 'ts-node/register', file],
        expected.replace(/^\/\/ ?/gm, ''),
      );
    });
  }
});

describe('the examples in the README and the docs', () => {
  const examples = ['README.md', ...filesIn('docs', '.md')].flatMap((page) =>
    [...read(page).matchAll(/```ts\n([^]*?)```(?:\s*```text\n([^]*?)```)?/g)].map(
      ([, source, output = ''], index) => ({
        name: `${path.basename(page, '.md')}-${index + 1}.mts`,
        source,
        output,
      }),
    ),
  );

  it('compile', () => {
    const files = Object.fromEntries(
      examples.map(({ name, source }) => [path.join(ROOT, name), source]),
    );
    expect(examples.map(({ name }) => name)).to.include('README-1.mts');
    expect(problemsIn(Object.keys(files), WITH_NODE, files)).to.eql([]);
  });

  for (const { name, source, output } of examples) {
    it(`print the text that follows ${name}`, () => {
      const script = ts.transpile(source, {
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.ES2022,
      });
      return expectOutput(['--input-type=module', '--eval', script], output);
    });
  }
});

describe('the commands in the README and the docs', () => {
  const bakery = path.join(ROOT, 'samples/bakery');
  const pages = ['README.md', 'docs/command.md', 'docs/modules.md'];

  for (const page of pages) {
    it(`print the text that follows them in ${page}`, async () => {
      const [, command, output] = /```sh\n(.*)\n```\s*```text\n([^]*?)```/.exec(read(page));
      await expectOutput(nodeArgumentsOf(command), output, bakery);
    });
  }

  const commands = [
    ...read('docs/command.md').matchAll(/```sh\nnpx after-do (.*)\n```\s*```text\n([^]*?)```/g),
  ];
  for (const [, line, output] of commands.slice(1)) {
    it(`print the text that follows ${line}`, async () => {
      const [command, redirection] = line.split(' > ');
      const options = { cwd: bakery, env, hidesStdout: redirection !== undefined };
      const printed = await asOnATerminal(nodeArgumentsOf(`npx after-do ${command}`), options);
      const withoutFigures = (text) =>
        text
          .replace(/ +\d+\.\d+/g, '')
          .replace(/^Tracing itself.*/m, '')
          .trim();
      expect(withoutFigures(printed.output)).to.equal(withoutFigures(output));
    });
  }

  it('show the preload as it is', () => {
    expect(read('docs/modules.md')).to.include(read('samples/bakery/hooks.cjs'));
  });
});
