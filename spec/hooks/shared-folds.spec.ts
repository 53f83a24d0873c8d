import { expect } from 'chai';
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

/** The line of lanes.ts that the current call has come through. */
function currentLane() {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  const [, line] = /lanes\.ts:(\d+)/.exec(new Error().stack);
  Error.stackTraceLimit = limit;
  return line;
}

async function freeLanes() {
  await nextTurn();
  globalThis.gc();
}

const newObject = () => ({ one: currentLane, two: currentLane });

describe('methods that have the same callbacks', () => {
  // A copy of its own, in which no other spec's hooks hold a lane.
  let AfterDo, hook, provision;
  before(() => ({ AfterDo, hook, provision } = secondCopy()));
  beforeEach(freeLanes);

  const eachOf = (names, add) => names.map((name, index) => add(name, index));

  it('share a lane, whether one registration or a loop has added them', () => {
    const log = () => {};
    const [listed, looped, other] = [newObject(), newObject(), newObject()];
    hook(listed, ['one', 'two'], { before: log, after: log, if: () => true, reentrant: false });
    eachOf(['one', 'two'], (name) => AfterDo.of(looped).after(name, log));
    eachOf(['one', 'two'], (name) => AfterDo.of(other).after(name, () => {}));
    expect(listed.one()).to.equal(listed.two());
    expect(looped.one()).to.equal(looped.two());
    const lanes = [listed.one(), looped.one(), looped.one(1), other.one(), other.two()];
    expect(new Set(lanes).size).to.equal(lanes.length);
  });

  it('take no lane with an around, or with more than eight callbacks', () => {
    const [surrounded, crowded, full] = [newObject(), newObject(), newObject()];
    const log = () => {};
    hook(surrounded, 'one', { around: (_, proceed) => proceed() });
    for (let count = 0; count < 9; count++) AfterDo.of(crowded).after('one', log);
    for (let count = 0; count < 8; count++) AfterDo.of(full).after('one', log);
    expect(crowded.one()).to.equal(surrounded.one());
    expect(full.one()).not.to.equal(surrounded.one());
  });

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

  it('run in the open lane once the others are taken, and get one that comes free', async () => {
    let calls = 0;
    const hooked = () => {
      const object = newObject();
      return { object, handle: AfterDo.of(object).after('one', () => calls++) };
    };
    const all = Array.from({ length: 20 }, hooked);
    const lanes = all.map(({ object }) => object.one());
    expect([calls, new Set(lanes).size, new Set(lanes.slice(16)).size]).to.eql([20, 17, 1]);
    all[3].handle.remove();
    await freeLanes();
    expect(hooked().object.one()).to.equal(lanes[3]);
  });

  for (const [title, add] of Object.entries({
    AfterDo: (object, log) => AfterDo.of(object).after('one', log),
    'AfterDo.all': (object, log) => AfterDo.all(object).after('one', log),
    'hook with until': (object, after) => hook(object, 'one', { after, until: 'iteration' }),
  })) {
    it(`do not keep each other alive under ${title}`, async () => {
      const log = () => {};
      function hooked() {
        const object = { one: () => object && currentLane() };
        add(object, log);
        return [object, object.one()];
      }
      const [ref, firstLane] = (([object, lane]) => [new WeakRef(object), lane])(hooked());
      const [kept, lane] = hooked();
      expect(lane).to.equal(firstLane);
      expect(await isCollected(ref)).to.equal(true);
      expect(kept.one()).to.equal(lane);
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
