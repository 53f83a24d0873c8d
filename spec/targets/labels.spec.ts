import { expect } from 'chai';
import { AfterDo, hook, listCallbacks } from '../../lib';
import { outputOf } from '../support';

describe('a label', () => {
  it("names Node's own modules and their parts, however they were reached", async () => {
    const labels = [
      'fs.existsSync',
      'fs.promises.access',
      'dns.promises.getServers',
      'path.basename',
      `path.${process.platform === 'win32' ? 'posix' : 'win32'}.basename`,
      'util.types.isDate',
      'assert.ifError',
      'assert.strict.ifError',
      'events.getEventListeners',
      'timers.promises.setImmediate',
      'process.cwd',
    ];
    const output = await outputOf(
      `
      import { AfterDo, hook } from 'after-do';
      for (const [id, ...keys] of ${JSON.stringify(labels)}.map((label) => label.split('.'))) {
        const name = keys.pop();
        const holder = keys.reduce((object, key) => object[key], process.getBuiltinModule(id));
        const around = ({ label }) => label;
        const handle = hook(AfterDo.singleton(holder), name, { around });
        const label = await (0, holder[name])();
        handle.remove();
        console.log(label);
      }`,
      { type: 'module' },
    );
    expect(output.split('\n')).to.eql(labels);
  });

  it('is the same in a trace, an error and a group, and leaves classes their names', async () => {
    const output = await outputOf(`
      const { AfterDo, hook } = require('after-do');
      const [os, util] = [require('os'), require('util')];
      const labels = [];
      const note = ({ label }) => void labels.push(label);
      require('after-do/trace').trace(os, 'type', { log: note });
      hook(AfterDo.all(util), 'isDate', { before: note });
      hook(AfterDo.all({ system: os }), 'arch', { before: note });
      hook(AfterDo.singleton(URL), 'canParse', { before: note });
      os.type(), util.types.isDate(), os.arch(), URL.canParse('');
      hook(os, 'uptime', { before: 'missing' });
      try { os.uptime(); } catch ({ message }) { labels.push(message.split(/[ ,]/)[4]); }
      console.log(labels.join(' '));`);
    expect(output).to.equal('os.type util.types.isDate system.arch URL.canParse os.uptime');
  });

  describe('of a class in AfterDo.all', () => {
    function named(name) {
      const Class = class {
        static create() {}
        lex() {}
      };
      return Object.defineProperty(Class, 'name', { value: name });
    }
    function labelsIn(...targets) {
      using _ = hook(AfterDo.all(...targets), /./, { before() {} });
      return listCallbacks(AfterDo.all(...targets)).map(({ label }) => label);
    }

    for (const name of ['', 'a', '$e']) {
      it(`is its key where its name is '${name}'`, () => {
        expect(labelsIn({ Lexer: named(name) })).to.eql(['Lexer.create', 'Lexer#lex']);
      });
    }

    it('is its name where that is longer, or where no key holds it', () => {
      expect(labelsIn({ Lexer: named('Lex') })).to.eql(['Lex.create', 'Lex#lex']);
      expect(labelsIn(named('a'))).to.eql(['a.create', 'a#lex']);
    });

    it('is the first key that says something, also where the class is given too', () => {
      const a = named('a');
      const holder = { default: a, a, Lexer: a, Scanner: a };
      expect(labelsIn(a, holder)).to.eql(['Lexer.create', 'Lexer#lex']);
    });
  });
});
