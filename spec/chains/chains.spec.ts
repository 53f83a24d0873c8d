import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import sinon from 'sinon';
import { CallbackError, NonExistingMethodError, NotHookableError } from '../../lib';
import { Callbacks, HALT } from '../../lib/callbacks';
import {
  isCollected,
  nextTurn,
  rejectionOf,
  secondCopy,
  thisLine,
  throwing,
  thrownBy,
  unhandledDuring,
} from '../support';

const boom = new Error('boom');

describe('chains', () => {
  let log, Account;

  /** `b1` is a before, `a1` an after and `r1` an around; `halts` is a before and `never` an around. */
  function set(Class, names, options?) {
    const kindOf = (name) =>
      ({ b: 'before', h: 'before', a: 'after', r: 'around', n: 'around' })[name[0]];
    return names
      .split(' ')
      .map((name) => Class.setCallback('save', kindOf(name), name, options))[0];
  }

  const body = () => (log.push('BODY'), 'value');
  const save = (given = body, Class = Account) => new Class().runCallbacks('save', given);

  function traceOf(Class = Account) {
    log.length = 0;
    const result = save(body, Class);
    return `${log.join(' ')} = ${result}`;
  }

  beforeEach(() => {
    log = [];
    Account = Callbacks.extend(
      class Account {
        yes = () => true;
        no = () => false;
        halts() {
          log.push('halts');
          return HALT;
        }
        never() {
          log.push('never');
        }
      },
    );
    for (const n of [1, 2, 3]) {
      for (const name of [`b${n}`, `a${n}`]) Account.prototype[name] = () => log.push(name);
      Account.prototype[`r${n}`] = (proceed) => {
        log.push(`r${n}(`);
        log.push(`)${proceed()}`);
        return 'ignored';
      };
    }
    Account.defineCallbacks('save');
  });

  describe('order', () => {
    it('has befores forwards and afters in reverse', () => {
      set(Account, 'b1 a1 b2 a2');
      expect(traceOf()).to.equal('b1 b2 BODY a2 a1 = value');
    });

    it('has an around enclose everything after it', () => {
      set(Account, 'b1 a1 r1 b2 a2');
      expect(traceOf()).to.equal('b1 r1( b2 BODY a2 )value a1 = value');
    });

    it('bypasses an around whose condition fails', () => {
      set(Account, 'r1', { if: 'no' });
      set(Account, 'b1 a1');
      expect(traceOf()).to.equal('b1 BODY a1 = value');
    });

    it('gives undefined when an around never proceeds, and true with no body', () => {
      expect(new Account().runCallbacks('save')).to.equal(true);
      set(Account, 'r1');
      expect(new Account().runCallbacks('save')).to.equal(true);
      set(Account, 'a1 never a2');
      expect(traceOf()).to.equal('r1( never a1 )undefined = undefined');
    });

    it('puts prepended callbacks in front, one by one', () => {
      set(Account, 'b1 a1');
      Account.setCallback('save', 'b2', 'b3', { prepend: true });
      set(Account, 'a2', { prepend: true });
      expect(traceOf()).to.equal('b3 b2 b1 BODY a1 a2 = value');
    });

    it('replaces a name of the same kind, and ends its handle, but keeps a repeated function', () => {
      const first = set(Account, 'b1 b2');
      const twice = Account.setCallback('save', 'b1', 'b1');
      Account.setCallback('save', 'after', 'b1');
      Account.setCallback('save', Account.prototype.b3, Account.prototype.b3);
      expect([traceOf(), first.active, twice.active]).to.eql([
        'b2 b1 b3 b3 BODY b1 = value',
        false,
        true,
      ]);
    });

    it('keeps chains apart, and starts one afresh when it is defined again', () => {
      Account.defineCallbacks('load', 'close');
      Account.setCallback('load', 'b2');
      const handle = set(Account, 'b1');
      expect(traceOf()).to.equal('b1 BODY = value');
      Account.defineCallbacks('save');
      expect([traceOf(), handle.active]).to.eql(['BODY = value', false]);
    });

    it('takes 1,000 arounds, and any number of other callbacks', () => {
      const pass = { around: (_, proceed) => proceed() };
      for (let count = 0; count < 999; count++) Account.setCallback('save', 'around', pass);
      set(Account, 'r1 r1');
      Account.setCallback('save', ...Array(20_000).fill(() => {}));
      expect(() => set(Account, 'r2')).to.throw(RangeError, 'Account#save');
      expect(traceOf()).to.equal('r1( BODY )value = value');
    });
  });

  describe('callbacks', () => {
    for (const options of [{}, { if: true }]) {
      it(`get the object as this and, for a function, first argument (${JSON.stringify(options)})`, () => {
        const [spy, account] = [sinon.spy(), new Account()];
        account.named = spy;
        Account.setCallback('save', spy, 'named', options);
        account.runCallbacks('save', spy);
        expect(spy.args).to.eql([[account], [], []]);
        expect(spy.alwaysCalledOn(account)).to.equal(true);
      });
    }

    const scopes = {
      before: undefined,
      beforeSave: ['kind', 'name'],
      save: ['name'],
      saveBefore: ['name', 'kind'],
    };
    for (const [method, scope] of Object.entries(scopes)) {
      it(`can be objects, whose ${method} the scope ${scope} picks`, () => {
        const [object, account] = [{ [method]: sinon.spy() }, new Account()];
        Account.defineCallbacks('save', { scope });
        Account.setCallback('save', object);
        account.runCallbacks('save');
        expect([object[method].args, object[method].thisValues]).to.eql([[[account]], [object]]);
      });
    }

    it('can be a class with a static method, and an around function gets proceed last', () => {
      class Audit {
        static after() {
          log.push(this.name);
        }
      }
      Account.setCallback('save', 'after', Audit, { if: 'yes' });
      Account.setCallback('save', 'around', (account, proceed) =>
        log.push(account.yes(), proceed()),
      );
      expect(traceOf()).to.equal('BODY true value Audit = value');
    });

    it('take the shared options, with one verdict per registration', () => {
      const test = sinon.stub().returns(true);
      Account.setCallback('save', 'b1', 'b2', { once: true, if: test });
      Account.setCallback('save', throwing(boom), { errors: (error) => log.push(error.phase) });
      expect([traceOf(), traceOf(), test.callCount]).to.eql([
        'b1 b2 before BODY = value',
        'before BODY = value',
        1,
      ]);
    });

    it('leave by their handle, from the next run on', () => {
      const handle = set(Account, 'a1');
      Account.setCallback('save', () => handle.remove());
      expect([traceOf(), traceOf()]).to.eql(['BODY a1 = value', 'BODY = value']);
    });
  });

  describe('a halt', () => {
    it('skips later befores and the body, but not the afters', () => {
      set(Account, 'b1 halts b2 a1');
      expect(traceOf()).to.equal('b1 halts a1 = false');
    });

    it('skips arounds not yet entered, and entered ones see false', () => {
      set(Account, 'a1 r1 halts a2 r2 b1 a3');
      expect(traceOf()).to.equal('r1( halts a3 a2 )false a1 = false');
    });

    it('skips the afters too with skipAfterIfHalted', () => {
      Account.defineCallbacks('save', { skipAfterIfHalted: true });
      set(Account, 'a1 r1 halts a2');
      expect(traceOf()).to.equal('r1( halts )false = false');
    });

    it('comes from no other value, and from no after', () => {
      Account.setCallback('save', 'before', 'no', () => null);
      set(Account, 'a1');
      Account.setCallback('save', 'after', 'halts');
      expect(traceOf()).to.equal('BODY halts a1 = value');
    });

    it('comes from the terminator, which sees the result and the object, and still from HALT', () => {
      const terminator = sinon.spy((result) => result === false);
      Account.defineCallbacks('save', { terminator });
      Account.setCallback('save', 'before', 'yes', 'no', 'b1');
      expect(traceOf()).to.equal(' = false');
      expect(terminator.args.map(([result, object]) => [result, object instanceof Account])).to.eql(
        [
          [true, true],
          [false, true],
        ],
      );
      set(Account, 'halts', { prepend: true });
      expect(traceOf()).to.equal('halts = false');
    });
  });

  describe('a throw', () => {
    it("skips the afters; a callback's is wrapped, and the body's is not", () => {
      set(Account, 'a1 r1 a2');
      expect([thrownBy(() => save(throwing(boom))), log]).to.eql([boom, ['r1(']]);
      const line = thisLine() + 1;
      Account.setCallback('save', throwing(boom));
      expect(thrownBy(save).message).to.include(
        `before callback of Account#save, registered at ${__filename}:${line}`,
      );
    });

    for (const kind of ['before', 'around', 'after']) {
      it(`from ${kind} lets every after run once with rescuable, and then propagates`, async () => {
        for (const async of [false, true]) {
          Account.defineCallbacks('save', { rescuable: true, async });
          log.length = 0;
          set(Account, 'a1');
          Account.setCallback('save', kind, async ? () => Promise.reject(boom) : throwing(boom));
          set(Account, 'a2');
          Account.setCallback('save', 'around', (_, proceed) => proceed());
          set(Account, 'a3');
          expect((async ? await rejectionOf(save()) : thrownBy(save)).cause).to.equal(boom);
          expect(log.filter((entry) => entry !== 'BODY')).to.eql(['a3', 'a2', 'a1']);
        }
      });
    }

    it('from the body wins over a failing after with rescuable', () => {
      Account.defineCallbacks('save', { rescuable: true });
      set(Account, 'a1 r1 a2');
      expect(traceOf()).to.equal('r1( BODY a2 )value a1 = value');
      Account.setCallback('save', 'after', throwing('later'));
      log.length = 0;
      expect([thrownBy(() => save(throwing(boom))), log]).to.eql([boom, ['r1(', 'a2', 'a1']]);
    });
  });

  describe('subclasses', () => {
    let Child, Grandchild;
    beforeEach(() => {
      Child = class Child extends Account {};
      Grandchild = class extends Child {};
    });

    it("get a parent's later callback after their own, and change nothing above", () => {
      set(Account, 'b1');
      set(Grandchild, 'b2');
      const handle = set(Child, 'b3');
      set(Account, 'a1');
      expect([Account, Child, Grandchild].map(traceOf)).to.eql([
        'b1 BODY a1 = value',
        'b1 b3 BODY a1 = value',
        'b1 b2 b3 BODY a1 = value',
      ]);
      handle.remove();
      expect(traceOf(Grandchild)).to.equal('b1 b2 BODY a1 = value');
    });

    it('get a chain defined later, while their own stays theirs', () => {
      Child.defineCallbacks('play');
      Account.defineCallbacks('load');
      expect(new Grandchild().runCallbacks('load')).to.equal(true);
      expect(() => new Account().runCallbacks('play')).to.throw(TypeError, "no chain 'play'");
    });

    it('can skip a callback, always or when any if holds or any unless fails', () => {
      const handle = set(Account, 'b1 b2 b3 a1 a2');
      Child.skipCallback('save', 'b1');
      Child.skipCallback('save', 'before', 'b2', { if: ['no', 'yes'] });
      Child.skipCallback('save', 'before', 'b3', { if: 'no', unless: 'yes' });
      Child.skipCallback('save', 'after', 'a1', { unless: ['yes', 'no'] });
      Child.skipCallback('save', 'after', 'a1', { if: 'no' });
      expect([traceOf(Grandchild), traceOf(), handle.active]).to.eql([
        'b3 BODY a2 = value',
        'b1 b2 b3 BODY a2 a1 = value',
        true,
      ]);
    });

    it('keep only their own on a reset, even of what they skip conditionally', () => {
      const [inherited, own] = [set(Account, 'b1 b3'), set(Child, 'b2')];
      Child.skipCallback('save', 'b3', { if: 'no' });
      Account.resetCallbacks('save');
      expect([traceOf(), traceOf(Grandchild)]).to.eql(['BODY = value', 'b2 BODY = value']);
      expect([inherited.active, own.active]).to.eql([false, true]);
    });

    it('can be collected', async () => {
      const ref = (() => {
        class Temporary extends Account {}
        set(Temporary, 'b1');
        return new WeakRef(Temporary);
      })();
      expect(await isCollected(ref)).to.equal(true);
    });
  });

  describe('an async run', () => {
    const slowly = (entry, value?) => () => nextTurn().then(() => (log.push(entry), value));

    it('awaits every kind of callback when the body is async', async () => {
      Account.setCallback('save', slowly('before'));
      Account.setCallback('save', 'after', slowly('after'));
      Account.setCallback('save', 'around', async (_, proceed) => log.push(await proceed()), {
        if: async () => true,
      });
      expect(await save(async () => slowly('BODY', 'value')())).to.equal('value');
      expect(log).to.eql(['before', 'BODY', 'value', 'after']);
    });

    it('starts in the same tick, and never throws synchronously', async () => {
      set(Account, 'b1');
      save(async () => body());
      expect(log).to.eql(['b1', 'BODY']);
      Account.setCallback('save', throwing(boom));
      expect(await rejectionOf(save(async () => {}))).to.be.instanceOf(CallbackError);
    });

    it('can be declared, and halted by a promise or an async terminator', async () => {
      Account.defineCallbacks('save', {
        async: true,
        terminator: async (result) => result === 'stop',
      });
      expect(await save().then((value) => value)).to.equal('value');
      expect(await save(() => ({ then: (resolve) => resolve('rows') }))).to.equal('rows');
      Account.setCallback('save', async () => 'go on');
      for (const answer of [HALT, 'stop']) {
        using _ = Account.setCallback('save', async () => answer);
        expect(await save()).to.equal(false);
      }
      expect(log).to.eql(['BODY']);
    });

    it('begins when a body returns a plain promise, whose own properties stay', async () => {
      const promise = Object.assign(Promise.resolve('value'), { cancel() {} });
      set(Account, 'b1');
      expect(save(() => promise)).to.equal(promise);
      Account.setCallback('save', 'after', slowly('after'));
      const derived = save(() => promise);
      expect([derived.cancel, await derived, log]).to.eql([
        promise.cancel,
        'value',
        ['b1', 'b1', 'after'],
      ]);
    });

    it('waits for the body though an around does not, and passes on its error', async () => {
      set(Account, 'a1');
      Account.setCallback('save', 'around', (_, proceed) => void proceed());
      Account.setCallback('save', 'around', async (_, proceed) => void proceed());
      expect([await save(slowly('BODY', 'value')), log]).to.eql(['value', ['BODY', 'a1']]);
      const failing = () => nextTurn().then(throwing(boom));
      expect(await unhandledDuring(async () => log.push(await rejectionOf(save(failing))))).to.eql(
        [],
      );
      expect(log.at(-1)).to.equal(boom);
    });

    it('lets an around catch the rejection', async () => {
      Account.setCallback('save', 'around', (_, proceed) =>
        proceed().catch(() => log.push('caught')),
      );
      expect([await save(async () => throwing(boom)()), log]).to.eql([undefined, ['caught']]);
    });

    it('is not begun by a callback: its rejection surfaces later', async () => {
      Account.setCallback('save', () => Promise.reject(boom));
      Account.setCallback('save', 'after', () => Promise.reject(boom));
      const reasons = await unhandledDuring(() => expect(save()).to.equal('value'));
      expect(reasons.map(({ phase }) => phase)).to.eql(['before', 'after']);
    });

    it("is needed for a terminator's input or answer to be a promise", () => {
      for (const [terminator, callback] of [
        [() => false, async () => {}],
        [async () => false, () => {}],
      ]) {
        Account.defineCallbacks('save', { terminator });
        Account.setCallback('save', callback);
        expect(save).to.throw(CallbackError, 'async: true');
      }
      expect(log).to.eql([]);
    });
  });

  describe('bad input', () => {
    const refused = (work, pattern) => {
      expect(work).to.throw(TypeError, pattern);
      expect(traceOf()).to.equal('b1 BODY = value');
    };
    beforeEach(() => set(Account, 'b1'));

    it('names an undefined chain and those that exist', () => {
      const pattern = "Account has no chain 'svae'. Did you mean 'save'? Its chains: 'save'.";
      for (const method of ['setCallback', 'skipCallback', 'resetCallbacks'])
        refused(() => Account[method]('svae', 'b1'), pattern);
      refused(() => new Account().runCallbacks('svae'), pattern);
      refused(() => new Account().runCallbacks('beforeSave'), "no chain 'beforeSave'");
      refused(() => new Account().runCallbacks(), 'no chain undefined');
    });

    it('names an unknown kind, option or scope', () => {
      for (const callback of ['b2', () => {}, { before() {} }]) {
        refused(
          () => Account.setCallback('save', 'during', callback),
          "'during' is neither a kind ('before', 'around', 'after')",
        );
      }
      refused(() => Account.setCallback('save', 'b2', { iff: 'yes' }), "Did you mean 'if'");
      refused(() => Account.defineCallbacks('save', { terminater() {} }), "'terminater'");
      for (const scope of [[], ['class']])
        refused(() => Account.defineCallbacks('save', { scope }), "'kind' and 'name'");
    });

    it('says what a callback, a name and a body must be', () => {
      refused(() => Account.setCallback('save'), 'needs a callback');
      refused(() => Account.setCallback('save', 'after', { before() {} }), "a method 'after'");
      refused(() => Account.setCallback('save', 'b2', 7), 'got a number');
      refused(() => Account.setCallback('save', class {}), "a method 'before'");
      refused(() => Account.defineCallbacks(), 'one or more names');
      refused(() => Account.defineCallbacks('save', ''), 'one or more names');
      refused(() => save('body'), 'got a string');
      refused(
        () => new Account().runCallbacks.call(undefined, 'save'),
        'the receiver is undefined',
      );
    });

    it('names a callback that is not there to skip, unless raise is false', () => {
      refused(
        () => Account.skipCallback('save', 'b1', 'b2'),
        "no before callback 'b2'. Its before callbacks: 'b1'",
      );
      Account.skipCallback('save', 'after', 'b1', { raise: false });
      expect(traceOf()).to.equal('b1 BODY = value');
    });

    it('names a method that the object lacks, when it is due', () => {
      Account.setCallback('save', 'halst');
      expect(thrownBy(save).cause).to.be.instanceOf(NonExistingMethodError);
      expect(save).to.throw(CallbackError, "Did you mean 'halts'");
    });
  });

  describe('extend', () => {
    it('may be repeated, also by a second copy, and adds nothing enumerable', () => {
      set(Account, 'b1');
      const Child = secondCopy('lib/callbacks').Callbacks.extend(
        class extends Callbacks.extend(Account) {},
      );
      set(Child, 'b2');
      expect(traceOf(Child)).to.equal('b1 b2 BODY = value');
      const Emitter = Callbacks.extend(class extends EventEmitter {});
      expect([Object.keys(Emitter), Object.keys(Emitter.prototype)]).to.eql([[], []]);
    });

    it('never overwrites a member, and then adds nothing', () => {
      class Taken {
        runCallbacks() {}
      }
      expect(() => Callbacks.extend(Taken)).to.throw(
        TypeError,
        "Taken already has a member 'runCallbacks'",
      );
      expect('setCallback' in Taken).to.equal(false);
      expect(() => Callbacks.extend({})).to.throw(TypeError, 'needs a class');
    });

    it('explains a frozen subclass', () => {
      class Frozen extends Account {}
      Object.freeze(Frozen.prototype);
      expect(() => set(Frozen, 'b1')).to.throw(NotHookableError, 'before it is frozen');
    });
  });
});
