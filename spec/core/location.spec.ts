import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import sinon from 'sinon';
import ts from 'typescript';
import { AfterDo, listCallbacks } from '../../lib';
import { firstLocation } from '../../lib/core/stack-frame';
import { ROOT, run, secondCopy, thisLine, throwing, thrownBy } from '../support';

describe('the location of a registration', () => {
  let object, view;
  const located = () => listCallbacks(object)[0].location;

  beforeEach(() => {
    object = { run() {} };
    view = AfterDo.of(object);
  });
  afterEach(() => sinon.restore());

  it('is right with a stack trace limit of 0, which stays', () => {
    sinon.stub(Error, 'stackTraceLimit').value(0);
    view.after('run', () => {});
    const limit = Error.stackTraceLimit;
    sinon.restore();
    expect([limit, located().line]).to.eql([0, thisLine() - 3]);
  });

  it('passes over native frames', () => {
    const register = Reflect.apply.bind(null, view.after, view, ['run', () => {}]);
    [1].forEach(register);
    expect(located()).to.include({ file: __filename, line: thisLine() - 1 });
  });

  it('is right where the runtime has neither captureStackTrace nor a limit', () => {
    const { stackTraceLimit } = Error;
    sinon.stub(Error, 'captureStackTrace').value(undefined);
    const copy = secondCopy();
    delete Error.stackTraceLimit;
    copy.AfterDo.of(object).after('run', () => {});
    const hasLimit = 'stackTraceLimit' in Error;
    Error.stackTraceLimit = stackTraceLimit;
    const { file, line } = copy.listCallbacks(object)[0].location;
    expect([hasLimit, file, line]).to.eql([false, __filename, thisLine() - 4]);
  });

  it('is undefined, and left out of the message, in evaluated code', () => {
    new Function('view', 'fail', 'view.after("run", fail)')(view, throwing(0));
    expect(thrownBy(object.run)).to.include({
      location: undefined,
      message: 'The after callback of Object.run failed with 0',
    });
  });

  it('is undefined when stacks are not text, or cannot be made', () => {
    for (const prepare of [(_, frames) => frames, throwing(0)]) {
      sinon.stub(Error, 'prepareStackTrace').value(prepare);
      using _ = view.after('run', () => {});
      sinon.restore();
      expect(located()).to.equal(undefined);
    }
  });

  describe('in a folder with spaces and brackets', () => {
    let folder;
    before(
      () => (folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'my app (v2) [é] ')))),
    );
    after(() => fs.rmSync(folder, { recursive: true }));

    const BODY = `const object = { run() {} };
function setUp() { AfterDo.of(object).after('run', () => {}); }
setUp();
console.log(JSON.stringify(listCallbacks(object)[0].location));`;
    const REQUIRE = `const { AfterDo, listCallbacks } = require(${JSON.stringify(ROOT)});`;

    async function locationIn(name, source, ...flags) {
      fs.writeFileSync(path.join(folder, name), source);
      const { stdout } = await run(process.execPath, [...flags, path.join(folder, name)]);
      const { file, line } = JSON.parse(stdout);
      return `${path.relative(folder, file)}:${line}`;
    }

    it('is right in CommonJS', async () => {
      expect(await locationIn('app.cjs', `${REQUIRE}\n${BODY}`)).to.equal('app.cjs:3');
    });

    it('is a path, not a URL, in an ES module', async () => {
      const entry = pathToFileURL(path.join(ROOT, 'dist/index.mjs'));
      const source = `import { AfterDo, listCallbacks } from '${entry}';\n${BODY}`;
      expect(await locationIn('app.mjs', source)).to.equal('app.mjs:3');
    });

    it('follows source maps', async () => {
      const { outputText } = ts.transpileModule(`type A = 1;\ntype B = 2;\n${REQUIRE}\n${BODY}`, {
        fileName: 'app.ts',
        compilerOptions: { inlineSourceMap: true },
      });
      expect(await locationIn('app.js', outputText, '--enable-source-maps')).to.equal('app.ts:5');
    });
  });
});

describe('the stack-frame parser', () => {
  const files = {
    '    at setUp (/srv/app.js:3:7)': '/srv/app.js',
    '    at /srv/my app (old)/app.js:3:7': '/srv/my app (old)/app.js',
    '    at async Dog.walk [as go] (/srv/a (b/app.js:3:7)': '/srv/a (b/app.js',
    '    at async /srv/app.js:3:7': '/srv/app.js',
    '    at walk (fast) (/srv/app.js:3:7)': '/srv/app.js',
    '    at setUp (src/app.ts:3:7)': 'src/app.ts',
    '    at new Dog (C:\\Program Files (x86)\\app.js:3:7)': 'C:\\Program Files (x86)\\app.js',
    '    at file:///srv/my%20app/app.mjs?v=1:3:7': '/srv/my app/app.mjs',
    '    at file:///C:/my%20app/app.mjs:3:7': 'C:\\my app\\app.mjs',
    '    at file://host/share/app.mjs:3:7': '\\\\host\\share\\app.mjs',
    'setUp@https://example.com:8080/@scope/app.js:3:7': 'https://example.com:8080/@scope/app.js',
    'async*setUp/<@https://example.com/app.js:3:7': 'https://example.com/app.js',
    'global code@https://example.com/app.js:3:7': 'https://example.com/app.js',
    'https://example.com/@scope/app.js:3:7': 'https://example.com/@scope/app.js',
  };
  for (const [frame, file] of Object.entries(files)) {
    it(`reads ${frame.trim()}`, () => {
      const natives = [
        '    at Array.forEach (<anonymous>)',
        'forEach@[native code]',
        '  at (native)',
      ];
      expect(firstLocation(['Error', ...natives, frame])).to.eql({ file, line: 3, column: 7 });
    });
  }

  const nowhere = [
    '    at eval (eval at setUp (/srv/app.js:3:7), <anonymous>:1:1)',
    '    at <anonymous>:1:1',
    '    at listOnTimeout (node:internal/timers:581:17)',
    '    at file:///srv/%zz.js:3:7',
    '@https://example.com/app.js line 3 > eval:1:1',
  ];
  for (const frame of nowhere) {
    it(`gives undefined, not the next frame, for ${frame.trim()}`, () => {
      expect(firstLocation([frame, '    at /srv/app.js:3:7'])).to.equal(undefined);
    });
  }

  const pieces = [
    'at ',
    ' (',
    ')',
    '@',
    ':',
    ':1',
    '1',
    '/',
    '\\',
    'file://',
    '%',
    ' line 1',
    ' ',
    'a',
  ];
  const piece = fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary' }));

  function expectSound(frame) {
    const location = firstLocation([frame]);
    if (location) expect(frame).to.match(new RegExp(`:0*${location.line}:0*${location.column}`));
  }

  it('never throws on arbitrary text, and takes its numbers from the text', () => {
    const frame = fc.array(piece, { maxLength: 12 }).map((parts) => parts.join(''));
    fc.assert(
      fc.property(frame, fc.constantFrom('', ':3:7', ':3:7)'), (a, b) => expectSound(a + b)),
      {
        seed: 1,
        numRuns: 5000,
      },
    );
  });

  it('gets through very long and repetitive text', () => {
    for (const first of pieces) {
      for (const second of pieces) {
        for (const length of [8000, 1_000_000]) {
          expectSound(`at ${''.padEnd(length, first + second)}:3:7)`);
        }
      }
    }
  });
});
