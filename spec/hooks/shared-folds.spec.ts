import { expect } from 'chai';
import { Registration } from '../../lib/core/registration/registration';
import { attachmentOf } from '../../lib/hooks/add';
import {
  isCollected,
  nextTurn,
  outputOf,
  recorder,
  secondCopy,
  thisLine,
  throwing,
  thrownBy,
} from '../support';

async function freeLanes() {
  await nextTurn();
  globalThis.gc();
}

const newObject = () => ({ one() {}, two() {} });

describe('methods that have the same callbacks', () => {
  // A copy of its own, in which no other spec's hooks hold a lane.
  let AfterDo, hook, provision;
  before(() => ({ AfterDo, hook, provision } = secondCopy()));
  beforeEach(freeLanes);

  const eachOf = (names, add) => names.map((name, index) => add(name, index));

  it('keep their own function, name and label', () => {
    class Dog {
      sit() {
        return 'sat';
      }
    }
    class Cat {
      purr() {
        return 'purred';
      }
    }
    const seen = [];
    const after = ({ label, method, result }) => seen.push([label, method, result]);
    eachOf([Dog, Cat], (Class) => hook(Class, /./, { after }));
    expect([new Dog().sit(), new Cat().purr()]).to.eql(['sat', 'purred']);
    expect(seen).to.eql([
      ['Dog#sit', 'sit', 'sat'],
      ['Cat#purr', 'purr', 'purred'],
    ]);
  });

  it('name their own method and line in an error', () => {
    const object = { ...newObject(), three() {} };
    const fail = throwing(new Error('no'));
    const first = thisLine() + 1;
    eachOf(['one', 'two'], (name) => AfterDo.of(object).before(name, fail));
    AfterDo.of(object).before('three', fail);
    const errors = eachOf(['one', 'two', 'three'], (name) => thrownBy(() => object[name](name)));
    expect(errors.map(({ method, args, location }) => [method, args, location.line])).to.eql([
      ['one', ['one'], first],
      ['two', ['two'], first],
      ['three', ['three'], first + 1],
    ]);
  });

  it('keep their own phase', () => {
    const log = [];
    const object = { before: () => log.push('method'), after: () => log.push('method') };
    const note = () => log.push('callback');
    eachOf(['before', 'after'], (phase) => AfterDo.of(object)[phase](phase, note));
    object.before();
    object.after();
    expect(log).to.eql(['callback', 'method', 'method', 'callback']);
  });

  it('keep their own way of being called', () => {
    const object = newObject();
    const seen = [];
    const note = (first) => seen.push(first.args ?? first);
    const view = AfterDo.of(object);
    const adders = [
      view.before.bind(view, 'one', note),
      hook.bind(null, object, 'two', { before: note }),
    ];
    for (const add of adders) add();
    object.one('a');
    object.two('b');
    expect(seen).to.eql(['a', ['b']]);
  });

  it('keep their own errors option', () => {
    const object = { ...newObject(), three: () => 3 };
    const cause = new Error('no');
    const fail = throwing(cause);
    const handled = [];
    const errors = ['wrap', 'rethrow', (error) => handled.push(error.method)];
    eachOf(['one', 'two', 'three'], (name, at) =>
      AfterDo.of(object).before(name, fail, { errors: errors[at] }),
    );
    expect(thrownBy(() => object.one()).cause).to.equal(cause);
    expect(thrownBy(() => object.two())).to.equal(cause);
    expect([object.three(), handled]).to.eql([3, ['three']]);
  });

  it('keep their own until', async () => {
    const object = { return: () => Promise.resolve(), promise: () => Promise.resolve() };
    const ended = [];
    const after = ({ method }) => ended.push(method);
    eachOf(['promise', 'return'], (until) => hook(object, until, { after, until }));
    const calls = [object.promise(), object.return()];
    expect(ended).to.eql(['return']);
    await Promise.all(calls);
    expect(ended).to.eql(['return', 'promise']);
  });

  for (const [title, options, expected] of [
    ['conditions', [{ if: false }, { if: true }], ['two', 'two']],
    ['once', [{ once: true }, { once: true }], ['one', 'two']],
  ]) {
    it(`keep their own ${title}`, () => {
      const object = { one() {}, two() {} };
      const ran = [];
      const before = ({ method }) => ran.push(method);
      eachOf(['one', 'two'], (name, at) => hook(object, name, { before, ...options[at] }));
      eachOf(['one', 'two', 'one', 'two'], (name) => object[name]());
      expect(ran).to.eql(expected);
    });
  }

  it('skip only their own registration under reentrant: false', () => {
    const object = newObject();
    const ran = [];
    const before = ({ method }) => (ran.push(method), object.two());
    eachOf(['one', 'two'], (name) => hook(object, name, { before, reentrant: false }));
    object.one();
    expect(ran).to.eql(['one', 'two']);
  });

  it('keep their own answer to a denied call', () => {
    const object = newObject();
    const deny = () => false;
    eachOf(['one', 'two'], (name) =>
      provision(object, name, { with: deny, otherwise: () => name }),
    );
    expect([object.one(), object.two()]).to.eql(['one', 'two']);
  });

  it('may be own or inherited', () => {
    const parent = { inherited: () => 'first' };
    const object = Object.assign(Object.create(parent), { own: () => 'own' });
    const log = () => {};
    eachOf(['own', 'inherited'], (name) => AfterDo.of(object).after(name, log));
    expect([object.own(), object.inherited()]).to.eql(['own', 'first']);
    parent.inherited = () => 'second';
    expect(object.inherited()).to.equal('second');
  });

  it('lose and gain callbacks one by one', () => {
    const object = { one() {}, two() {} };
    const { log, note } = recorder();
    const shared = note('shared');
    const [first] = eachOf(['one', 'two'], (name) => AfterDo.of(object).after(name, shared));
    eachOf(['one', 'two'], (name) => object[name]());
    first.remove();
    AfterDo.of(object).after('two', note('added'));
    eachOf(['one', 'two'], (name) => object[name]());
    expect(log).to.eql(['shared', 'shared', 'shared', 'added']);
  });

  it('all run their own callbacks when there are more kinds than lanes', async () => {
    const calls = [];
    const hooked = (index) => {
      const object = newObject();
      return { object, handle: AfterDo.of(object).after('one', () => calls.push(index)) };
    };
    const indexes = [...Array(40).keys()];
    const all = indexes.map(hooked);
    for (const { object } of all) object.one();
    all[3].handle.remove();
    await freeLanes();
    for (const { object } of [hooked('new'), all[3], all[4]]) object.one();
    expect(calls).to.eql([...indexes, 'new', 4]);
  });

  for (const [title, add] of Object.entries({
    AfterDo: (object, log) => AfterDo.of(object).after('one', log),
    'AfterDo.all': (object, log) => AfterDo.all(object).after('one', log),
    'hook with until': (object, after) => hook(object, 'one', { after, until: 'iteration' }),
  })) {
    it(`do not keep each other alive under ${title}`, async () => {
      let calls = 0;
      const log = () => void calls++;
      function hooked() {
        const object = { one: () => object };
        add(object, log);
        object.one();
        return object;
      }
      const ref = new WeakRef(hooked());
      const kept = hooked();
      expect(await isCollected(ref)).to.equal(true);
      kept.one();
      expect(calls).to.equal(3);
    });
  }

  it('let go of a callback that is removed after V8 has compiled it in', async () => {
    const source = `
      const { hook } = require('after-do');
      const object = { one: (a) => a, two: (a) => a };
      function use() {
        const before = () => {};
        const handle = hook(object, /./, { before });
        for (let i = 0; i < 2e6; i++) object[i & 1 ? 'one' : 'two'](i);
        handle.remove();
        return new WeakRef(before);
      }
      const ref = use();
      setTimeout(() => (gc(), gc(), console.log(ref.deref())), 50);`;
    expect(await outputOf(source, { flags: ['--expose-gc'] })).to.equal('undefined');
  });
});

describe('a fold', () => {
  let sharedFold;
  before(() => ({ sharedFold } = secondCopy('lib/hooks/shared-folds')));
  beforeEach(freeLanes);

  const given = { phase: 'before', source() {}, fold() {} };
  const make = () => ({});
  function callbacksWith(options = {}) {
    const request = { addedBy: 'hook', options, callbacks: [given] };
    return attachmentOf(request, new Registration(options, undefined)).callbacks;
  }
  const foldOf = (callbacks, traits = {}) => sharedFold(callbacks, { count: 0, ...traits }, make);
  const areShared = (one, other) => foldOf(one) === (foldOf(other) ?? 'none');

  it('is made once for registrations that are alike', () => {
    const options = { errors: 'rethrow', until: 'return' };
    expect(areShared(callbacksWith(options), callbacksWith({ ...options, key: 'k' }))).to.be.true;
  });

  for (const options of [{ once: true }, { if: true }, { reentrant: false }]) {
    it(`with ${Object.keys(options)} is shared only within its registration`, () => {
      const callbacks = callbacksWith(options);
      expect(areShared(callbacks, [...callbacks])).to.be.true;
      expect(areShared(callbacks, callbacksWith(options))).to.be.false;
    });
  }

  it('is not shared where a field differs that the sharing has never heard of', () => {
    const [callback] = callbacksWith();
    const withSettings = (more) => [{ ...callback, settings: { ...callback.settings, ...more } }];
    expect(areShared(withSettings({ novel: 1 }), withSettings({ novel: 1 }))).to.be.true;
    expect(areShared(withSettings({ novel: 1 }), withSettings({ novel: 2 }))).to.be.false;
    expect(areShared(withSettings({ novel: 1 }), withSettings({ other: 1 }))).to.be.false;
    expect(areShared([callback], [{ ...callback, novel: 1 }])).to.be.false;
    expect(foldOf([callback])).not.to.equal(foldOf([callback], { novel: 1 }));
  });

  it('takes no lane with an around, or with more than eight callbacks', () => {
    const [callback] = callbacksWith();
    expect(foldOf([callback], { hasArounds: true })).to.equal(undefined);
    expect(foldOf(Array(9).fill(callback))).to.equal(undefined);
    expect(foldOf(Array(8).fill(callback))).not.to.equal(undefined);
  });

  it('gets a lane of its own while there is one, and takes a lane that comes free', async () => {
    const unique = () => foldOf(callbacksWith({ once: true }));
    const folds = Array.from({ length: 20 }, unique).filter(Boolean);
    expect([folds.length, new Set(folds.map(({ lane }) => lane)).size]).to.eql([16, 16]);
    const { lane } = folds.pop();
    await freeLanes();
    expect([unique().lane, folds.length]).to.eql([lane, 15]);
  });
});
