import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import * as main from '../../lib';
import { AfterDo, CallbackError, listCallbacks } from '../../lib';
import * as decorators from '../../lib/decorators';
import { recorder, rejectionOf, thisLine, throwing, thrownBy } from '../support';
import { problemsIn } from '../support/compile';

const FILE = path.join(__dirname, 'examples.ts');

function load(experimentalDecorators) {
  const compilerOptions = {
    experimentalDecorators,
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
  };
  const { outputText } = ts.transpileModule(fs.readFileSync(FILE, 'utf8'), { compilerOptions });
  const exported = {};
  new Function('exports', 'require', outputText)(exported, (id) =>
    id === 'after-do/decorators' ? decorators : require(id),
  );
  return exported;
}

for (const experimentalDecorators of [false, true]) {
  describe(`${experimentalDecorators ? 'experimental' : 'standard'} decorators`, () => {
    let examples, log, Account;

    before(() => (examples = load(experimentalDecorators)));
    beforeEach(() => (Account = examples.accountClass((log = []))));

    it('compile, with callbacks typed from the member', () => {
      expect(problemsIn([FILE], { experimentalDecorators })).to.eql([]);
    });

    it('work on instance methods', () => {
      const account = new Account();
      expect([account.deposit(5), account.deposit(0), log]).to.eql([5, -1, [5, 0, '5.0']]);
      expect([account.deposit.name, account.deposit.length]).to.eql(['deposit', 1]);
    });

    it('work on static methods and accessors', () => {
      const account = new Account();
      Account.open('ann');
      account.limit = 4;
      expect([account.doubled, log]).to.eql([8, ['ANN', 'Account', 4, 4]]);
    });

    it('work on both halves of an auto-accessor', () => {
      const door = new (examples.withAccessor(log))();
      door.isOpen = !door.isOpen;
      expect(log).to.eql(['get isOpen', 'second', 'set isOpen', 'second']);
    });

    it('run top to bottom when stacked', () => {
      new Account().stacked();
      expect(log.join(' ')).to.equal('b0 b1 b2 r1 r2 body a1 a2 a3');
    });

    it('share one wrapper and one list with later hooks, even before the first instance', () => {
      main.hook(Account, 'deposit', { before: () => log.push('later') });
      const phases = listCallbacks(Account)
        .filter(({ method }) => method === 'deposit')
        .map(({ phase }) => phase);
      const account = new Account();
      account.deposit(1);
      account.__after_do_orig_deposit(1);
      expect([phases, log]).to.eql([
        ['guard', 'before', 'before', 'after'],
        [1, 0, 'later', '1.0'],
      ]);
    });

    it('have an alias, and lose only @before and @after to removeAllCallbacks', () => {
      const account = new (class extends Account {})();
      account.__after_do_orig_stacked();
      AfterDo.of(Account).removeAllCallbacks();
      account.stacked();
      expect(log.join(' ')).to.equal('body r1 r2 body a2');
    });

    it('report a failing callback', async () => {
      const error = await rejectionOf(new Account().sync());
      expect(error).to.be.instanceOf(CallbackError);
      expect(error.message).to.include('Account#sync');
    });

    it('refuse a field and a class', () => {
      expect(examples.onField).to.throw(TypeError, 'methods and accessors only');
      expect(examples.onClass).to.throw(TypeError, 'methods and accessors only');
    });
  });
}

describe('a decorator', () => {
  const { after, before, hook } = decorators;

  it('names its own line in an error, and works on a private method', () => {
    const line = thisLine() + 2;
    class Safe {
      @before(throwing(0))
      #open() {}
      static peek(safe) {
        safe.#open();
      }
    }
    const error = thrownBy(() => Safe.peek(new Safe()));
    expect(error.message).to.include(`Safe##open, registered at ${__filename}:${line},`);
  });

  it("keeps its place around another library's decorator", () => {
    const { log, note } = recorder();
    const foreign = (method) => () => (log.push('foreign'), method());
    class Mixed {
      @before(note('outer'))
      @foreign
      @before(note('inner'))
      run() {}
    }
    new Mixed().run();
    expect(log).to.eql(['outer', 'foreign', 'inner']);
  });

  it('can be reused, each use with a once of its own', () => {
    const { log, note } = recorder();
    const first = after(note('first'), { once: true });
    class Twice {
      @first one() {}
      @first two() {}
    }
    for (const method of ['one', 'one', 'two', 'two']) new Twice()[method]();
    expect(log).to.eql(['first', 'first']);
  });

  it('keeps its hooks to itself when the method is copied to other classes', () => {
    const { log, note } = recorder();
    class Source {
      @before(note('decorator')) run() {
        return 'ran';
      }
    }
    const [Guarded, Free] = [class {}, class {}];
    Guarded.prototype.run = Free.prototype.run = Source.prototype.run;
    main.provision(Guarded, 'run', { with: () => false });
    const results = [Guarded, Free, Source].map((Class) => new Class().run());
    expect([results, log]).to.eql([
      [false, 'ran', 'ran'],
      ['decorator', 'decorator'],
    ]);
    expect(listCallbacks(Source)).to.have.length(1);
  });

  describe('above an experimental one that makes a method a getter', () => {
    /** A class whose `wipe` has a guard and a before above a binder that keeps its function as told. */
    function bound(keep, log = []) {
      class Admin {
        allowed = true;
        async wipe(what) {
          return `${this.allowed} ${what}`;
        }
      }
      const { wipe } = Admin.prototype;
      function get() {
        const fn = this === Admin.prototype ? wipe : wipe.bind(this);
        if (keep && fn !== wipe) Object.defineProperty(this, 'wipe', keep(fn));
        return fn;
      }
      const stack = [
        before((what) => log.push(what)),
        decorators.provision({ with: async (admin) => admin.allowed }),
      ];
      let descriptor = { get, configurable: true };
      for (const decorate of stack) descriptor = decorate(Admin.prototype, 'wipe', descriptor);
      Object.defineProperty(Admin.prototype, 'wipe', descriptor);
      return Admin;
    }

    for (const [how, keep] of Object.entries({
      nowhere: undefined,
      'as a value': (value) => ({ value, configurable: true }),
      'behind a getter': (fn) => ({ get: () => fn, configurable: true }),
    })) {
      it(`applies to each call of a function that is kept ${how}`, async () => {
        const log = [];
        const Admin = bound(keep, log);
        const admin = new Admin();
        const { wipe } = admin;
        expect([await wipe('a'), await admin.wipe('b'), log]).to.eql([
          'true a',
          'true b',
          ['a', 'b'],
        ]);
        admin.allowed = false;
        const calls = [
          wipe(),
          admin.wipe(),
          Admin.prototype.wipe.call(admin),
          new Admin().wipe('c'),
        ];
        expect(await Promise.all(calls)).to.eql([false, false, false, 'true c']);
        expect(listCallbacks(Admin).map(({ phase }) => phase)).to.eql(['guard', 'before']);
      });
    }

    it('says so if the binder locks the property', () => {
      const admin = new (bound((value) => ({ value })))();
      expect(() => admin.wipe).to.throw(main.NotHookableError, 'beneath');
    });
  });

  it('works on a numeric key in the experimental mode', () => {
    const { log, note } = recorder();
    const object = { 404() {} };
    after(note('after'))(object, 404, Object.getOwnPropertyDescriptor(object, 404));
    object[404]();
    expect(log).to.eql(['after']);
  });

  it('refuses bad input where it is written', () => {
    expect(() => before('name')).to.throw(TypeError, 'needs a callback');
    expect(() => hook({ afer() {} })).to.throw(TypeError, "'afer'");
  });
});
