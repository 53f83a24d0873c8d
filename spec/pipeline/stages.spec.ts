import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, hook, provision } from '../../lib';
import { Callbacks } from '../../lib/callbacks';
import { Attachable } from '../../lib/events';
import { isCollected, nextTurn, outputOf, recorder, throwing, thrownBy } from '../support';

function depth() {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  const frames = new Error().stack.split('\n').length;
  Error.stackTraceLimit = limit;
  return frames;
}

describe('the pipeline', () => {
  it('passes any count of arguments in every way, before and after a count has become usual', () => {
    const spies = Array.from({ length: 5 }, () => sinon.stub().returns(true));
    const [guard, observer, reported, named, method] = spies;
    const parent = { run: method, named };
    const object = Object.create(parent);
    provision(object, 'run', { with: guard });
    AfterDo.of(object).before('run', observer);
    hook(object, 'run', { before: (call) => reported(...call.args), after: 'named' });
    hook(parent, 'run', { before() {} });
    for (const count of [...Array(40).fill(2), ...Array(12).keys(), 2, 9]) {
      const args = Array.from({ length: count }, (_, index) => index || undefined);
      object.run(...args);
      expect(spies.map(({ lastCall }) => lastCall.args)).to.eql([
        [object, ...args],
        [...args, object],
        args,
        [...args, true],
        args,
      ]);
    }
  });

  it('follows changes after a method has become hot, also through an early reference', () => {
    const { log, note } = recorder();
    const object = { run() {} };
    const first = AfterDo.of(object).before('run', note('first'));
    const early = object.run;
    for (let count = 0; count < 50; count++) early(...Array(count % 2));
    expect(object.run, 'no call changes the wrapper').to.equal(early);
    AfterDo.of(object).before('run', note('second'));
    first.remove();
    log.length = 0;
    for (const run of [early, object.run]) for (const args of [[], [1]]) run(...args);
    expect(log).to.eql(Array(4).fill('second'));
  });

  for (const [name, add] of Object.entries({
    AfterDo: (target, key) =>
      ['before', 'after'].map((at) => AfterDo.of(target)[at](key, () => {})),
    hook: (target, key) => hook(target, key, { before() {}, after() {} }),
  })) {
    it(`adds at most five frames for a before and an after of ${name}`, () => {
      let seen;
      const methods = () => ({
        method() {
          seen = depth();
        },
        async later() {
          seen = depth();
        },
        legacy: function () {
          seen = depth();
        },
      });
      for (const object of [methods(), Object.create(methods())]) {
        for (const key of ['method', 'later', 'legacy']) {
          object[key]();
          const unhooked = seen;
          add(object, key);
          for (let count = 0; count < 20; count++) {
            object[key]();
            expect(seen - unhooked).to.be.within(1, 5);
          }
        }
      }
    });
  }

  it('takes no stack per callback, also when each is waited for', async () => {
    const depths = new Set();
    const note = () => (depths.add(depth()), true);
    const object = { run() {}, async later() {} };
    for (let count = 0; count < 500; count++) {
      provision(object, 'run', { with: note });
      hook(object, 'run', { before: note, after: note, finally: note, if: note });
      hook(object, 'later', { before: async () => note() });
    }
    const base = depth();
    object.run();
    await object.later();
    expect(Math.max(...depths) - base).to.be.below(25);
  });

  it('fits 1,000 arounds in a chain that rescues, each with a condition', () => {
    const Job = Callbacks.extend(class {});
    Job.defineCallbacks('run', { rescuable: true });
    for (let count = 0; count < 1000; count++) {
      Job.setCallback('run', 'around', (_, proceed) => proceed(), { if: true });
    }
    expect(new Job().runCallbacks('run', () => 'ran')).to.equal('ran');
  });

  it("passes a promise's own properties through an async method's hooks", () => {
    class Parent {
      async load() {}
    }
    class Child extends Parent {}
    const cancel = () => {};
    hook(Parent, 'load', { around: (_, proceed) => Object.assign(proceed(), { cancel }) });
    for (const Class of [Parent, Child]) AfterDo.of(Class).after('load', () => {});
    expect(new Child().load().cancel).to.equal(cancel);
  });

  it('is not misled by what a program puts on Array.prototype and Object.prototype', async () => {
    const output = await outputOf(`
      const { AfterDo, hook, provision } = require('after-do');
      const { Callbacks } = require('after-do/callbacks');
      const log = [];
      const note = (entry) => () => (log.push(entry), true);
      const strays = [-1, 0, 1, 2, 3, 8, 16, 'once', 'unless', 'async', 'key', 'terminator'];
      for (const key of strays) Object.prototype[key] = true;
      const api = { add: (a, b) => a + b, back: (done) => done() };
      hook(api, 'add', { finally: note('finally') });
      hook(api, 'back', { until: 'callback', after: note('called back') });
      AfterDo.of(api).before('add', note('before'));
      provision(api, 'add', { with: note('guard') });
      const Job = Callbacks.extend(class {});
      Job.defineCallbacks('run');
      Job.setCallback('run', note('chain'));
      log.push(api.add(1, 2), api.add(1, 2), new Job().runCallbacks('run'));
      api.back(() => {});
      for (const key of strays) delete Object.prototype[key];
      console.log(log.join());`);
    expect(output).to.equal('guard,before,finally,guard,before,finally,chain,3,3,true,called back');
  });

  it('loses no argument or callback to an accessor on an index of Array.prototype', async () => {
    const output = await outputOf(`
      const { AfterDo, hook, provision } = require('after-do');
      let [seen, touches] = ['', 0];
      const api = { run: (...args) => args.join('') };
      provision(api, 'run', { with: (_, ...args) => args.join('') === '012345678' });
      hook(api, 'run', { around: (call, proceed) => proceed(...call.args) });
      for (let count = 0; count < 7; count++) AfterDo.of(api).after('run', (...args) => (seen += args[5]));
      Object.defineProperty(Array.prototype, 5, { get: () => touches++, set: () => touches++, configurable: true });
      const result = api.run(0, 1, 2, 3, 4, 5, 6, 7, 8);
      delete Array.prototype[5];
      console.log(result, seen, touches);`);
    expect(output).to.equal('012345678 5555555 0');
  });
});

describe("until: 'callback'", () => {
  it("leaves an emitter's listeners alone", () => {
    class Client extends EventEmitter {}
    const [after, listener] = [sinon.spy(), sinon.spy()];
    hook(Client, /^(?!emit)/, { until: 'callback', after });
    const client = new Client();
    for (const add of ['on', 'once', 'addListener', 'prependListener', 'prependOnceListener']) {
      for (const remove of ['off', 'removeListener']) {
        client[add]('row', listener);
        expect(client.listenerCount('row', listener)).to.equal(1);
        client[remove]('row', listener);
      }
    }
    expect([client.emit('row'), listener.called, after.called]).to.eql([false, false, true]);
  });

  it("does so for an EventTarget and for this library's events, but not for any method named on", () => {
    const listener = sinon.spy();
    const [target, door] = [new EventTarget(), new (Attachable.extend(class {}))()];
    hook(target, /Listener/, { until: 'callback', after() {} });
    hook(door, ['on', 'off'], { until: 'callback', after() {} });
    target.addEventListener('open', listener);
    target.removeEventListener('open', listener);
    target.dispatchEvent(new Event('open'));
    door.on('open', listener);
    door.off('open', listener);
    door.trigger('open');
    const lamp = { on: (done) => done };
    hook(lamp, 'on', { until: 'callback', after: listener });
    const done = lamp.on(() => {});
    expect(listener.callCount).to.equal(0);
    done();
    expect(listener.callCount).to.equal(1);
  });
});

describe('an around that retries', () => {
  it('keeps none of the errors alive, and still knows them', async () => {
    let first;
    const api = {
      async run(attempt) {
        if (attempt === 0) throw (first = new WeakRef(new Error())).deref();
        await nextTurn();
        return isCollected(first);
      },
    };
    hook(api, 'run', { around: (_, proceed) => proceed(0).catch(() => proceed(1)) });
    expect(await api.run()).to.equal(true);
  });

  it('passes on the first and the latest of many primitive errors as they are', () => {
    const api = { run: (error) => throwing(error)() };
    hook(api, 'run', {
      around(call, proceed) {
        const [wanted] = call.args;
        for (let error = 0; error < 500; error++) thrownBy(() => proceed(error));
        throw wanted;
      },
    });
    expect([0, 499].map((error) => thrownBy(() => api.run(error)))).to.eql([0, 499]);
  });
});
