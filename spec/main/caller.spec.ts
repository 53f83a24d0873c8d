import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { rollup } from 'rollup';
import sinon from 'sinon';
import ts from 'typescript';
import { AfterDo, hook, provision } from '../../lib';
import { hook as hooked } from '../../lib/decorators';
import { dogClass, outputOf, ROOT, run, secondCopy, thisLine } from '../support';

describe('caller: true', () => {
  let callers, Dog;
  const asking = { caller: true, after: ({ caller }) => void callers.push(caller) };
  const places = () => callers.map((one) => one && (one.file === __filename ? one.line : one.file));

  beforeEach(() => ([callers, Dog] = [[], dogClass()]));
  afterEach(() => sinon.restore());

  it('gives each call its own file, line and column', () => {
    hook(Dog, 'bark', asking);
    const dog = new Dog();
    for (let count = 0; count < 40; count++) dog.bark();
    dog.bark();
    expect(callers.slice(-2)).to.eql([
      { file: __filename, line: thisLine() - 3, column: 50 },
      { file: __filename, line: thisLine() - 3, column: 9 },
    ]);
  });

  it('takes no stack trace, and adds no key, without the option or once its hook is off', () => {
    const keys = [];
    hook(Dog, 'bark', { caller: false, before: (call) => keys.push('caller' in call) });
    const handle = hook(Dog, 'bark', asking);
    new Dog().bark();
    handle.remove();
    const prepare = sinon.spy();
    sinon.stub(Error, 'prepareStackTrace').value(prepare);
    new Dog().bark();
    sinon.restore();
    expect([keys, prepare.callCount, callers.length]).to.eql([[true, false], 0, 1]);
  });

  it('is not shared with a method that has the same callback without it', () => {
    for (const name of ['bark', 'echo']) hook(Dog, name, { ...asking, caller: name === 'echo' });
    for (const name of ['bark', 'echo']) new Dog()[name]();
    expect(places()).to.eql([undefined, thisLine() - 1]);
  });

  it('is known in every phase of an async call, behind guards, awaited befores and arounds', async () => {
    const { after: note } = asking;
    provision(Dog, 'fetch', { with: async () => true });
    hook(Dog, 'fetch', { before: async () => {}, around: async (_, proceed) => proceed() });
    hook(Dog, 'fetch', { caller: true, if: (call) => !note(call), error: note, finally: note });
    await new Dog().fetch(new Error('no')).catch(() => {});
    expect(places()).to.eql(Array(3).fill(thisLine() - 1));
  });

  it('passes over the hooks of a subclass and an instance, however many frames they take', () => {
    class Puppy extends Dog {}
    const puppy = new Puppy();
    hook(Dog, 'bark', asking);
    AfterDo.of(puppy).after('bark', () => {});
    puppy.pass = Function.prototype.call.bind(Function.prototype.call);
    for (let count = 0; count < 20; count++) hook(Puppy, 'bark', { around: 'pass' });
    puppy.bark();
    expect(places()).to.eql([thisLine() - 1]);
  });

  it('works on accessors, constructions, groups and decorated methods', () => {
    class Lift {
      @hooked(asking)
      go() {}
    }
    const exported = { Dog, load: async function () {} };
    hook(Dog, 'set age', asking);
    hook(AfterDo.all(exported), 'load', { caller: true, before: asking.after });
    hook(exported, 'Dog', asking);
    void [(new exported.Dog().age = 1), exported.load(), new Lift().go()];
    expect(places()).to.eql(Array(4).fill(thisLine() - 1));
  });

  it("passes over any number of Node's frames", () => {
    hook(Dog, 'bark', asking);
    let listener = Dog.prototype.bark;
    for (let count = 0; count < 100; count++) {
      const emitter = new EventEmitter().on('go', listener);
      listener = emitter.emit.bind(emitter, 'go');
    }
    listener();
    expect(places()).to.eql([thisLine() - 1]);
  });

  it('is undefined in a timer with no frame of the program, and in evaluated code', async () => {
    hook(Dog, 'bark', asking);
    await new Promise((resolve) => (setTimeout(Dog.prototype.bark), setTimeout(resolve)));
    new Function('dog', 'dog.bark()')(new Dog());
    expect(callers).to.eql([undefined, undefined]);
  });

  it('is right with a stack trace limit of 0, which stays', () => {
    hook(Dog, 'bark', asking);
    sinon.stub(Error, 'stackTraceLimit').value(0);
    new Dog().bark();
    const limit = Error.stackTraceLimit;
    sinon.restore();
    expect([limit, places()]).to.eql([0, [thisLine() - 3]]);
  });

  it('is found where the runtime has no captureStackTrace', () => {
    sinon.stub(Error, 'captureStackTrace').value(undefined);
    secondCopy().hook(Dog, 'bark', asking);
    new Dog().bark();
    expect(places()).to.eql([thisLine() - 1]);
  });

  it('is refused where there is no call object, and must be a flag', () => {
    expect(() => AfterDo.of(Dog).after('bark', () => {}, { caller: true })).to.throw('no option');
    expect(() => hook(Dog, 'bark', { ...asking, caller: 1 })).to.throw('true or false');
  });

  it('uses no built-in that may be hooked', async () => {
    const output = await outputOf(`
      const { AfterDo, hook } = require('after-do');
      const object = { run() {} };
      let [used, line, watching] = ['', 0, false];
      hook(object, 'run', { caller: true, before: ({ caller }) => (line = caller.line) });
      for (const holder of [Error, Object, Reflect, Array.prototype, String.prototype, RegExp.prototype]) {
        hook(AfterDo.singleton(holder), (name) => name !== 'prepareStackTrace', {
          before(call) { if (watching) used += call.method; },
        });
      }
      watching = true;
      object.run();
      watching = false;
      console.log(used + line);`);
    expect(output).to.equal('12');
  });

  describe('in a program', () => {
    let folder;
    before(() => (folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'app (é) ')))));
    after(() => fs.rmSync(folder, { recursive: true }));

    const REQUIRE = `const { hook } = require(${JSON.stringify(ROOT)});`;
    const importing = (from) => `import { hook } from ${JSON.stringify(from)};`;
    const ENTRY = path.join(ROOT, 'dist/index.mjs');
    const BODY = `const api = { save() {} };
hook(api, 'save', { caller: true, before: ({ caller }) => console.log(JSON.stringify(caller)) });
api.save();`;

    async function callerIn(name, source, ...flags) {
      fs.writeFileSync(path.join(folder, name), source);
      const { stdout } = await run(process.execPath, [...flags, path.join(folder, name)]);
      const { file, line } = JSON.parse(stdout);
      return `${path.relative(folder, file)}:${line}`;
    }

    it('is a path, not a URL, in an ES module', async () => {
      const source = `${importing(pathToFileURL(ENTRY))}\n${BODY}`;
      expect(await callerIn('app.mjs', source)).to.equal('app.mjs:4');
    });

    it('follows source maps', async () => {
      const { outputText } = ts.transpileModule(`type A = 1;\n${REQUIRE}\n${BODY}`, {
        fileName: 'app.ts',
        compilerOptions: { inlineSourceMap: true },
      });
      expect(await callerIn('app.js', outputText, '--enable-source-maps')).to.equal('app.ts:5');
    });

    for (const [kind, prepare] of Object.entries({
      'gives no text': '(_, frames) => frames',
      throws: '() => { throw 0; }',
      'has a format of its own': `(_, frames) => frames.map((one) => one.getFileName() + ':9:9').join('\\n')`,
      'leaves our frames out': `(_, frames) => ['Error', ...frames.filter((one) => !/dist/.test(one))].join('\\n at ')`,
    })) {
      it(`is right under a prepareStackTrace that ${kind}, which stays`, async () => {
        const source = `${REQUIRE} const prepare = (Error.prepareStackTrace = ${prepare});\n${BODY}
          if (Error.prepareStackTrace !== prepare) process.exit(1);`;
        expect(await callerIn('app.cjs', source)).to.equal('app.cjs:4');
      });
    }

    it('does not report the calls that reading the stack causes', async () => {
      const source = `${REQUIRE}\n${BODY.replace(
        '\napi.save',
        `
        Error.prepareStackTrace = (_, frames) => (api.save(), ['Error', ...frames].join('\\n at ')); api.save`,
      )}`;
      expect(await callerIn('app.cjs', source)).to.equal('app.cjs:4');
    });

    it('is right in a bundle that holds this library too', async () => {
      const input = path.join(folder, 'entry.mjs');
      fs.writeFileSync(input, `${importing(ENTRY)}\n${BODY}`);
      const { code } = (await (await rollup({ input })).generate({})).output[0];
      const line = code.split('\n').lastIndexOf('api.save();') + 1;
      expect(await callerIn('bundle.mjs', code)).to.equal(`bundle.mjs:${line}`);
    });
  });
});
