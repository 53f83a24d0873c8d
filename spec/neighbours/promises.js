// usage: node promises.js zone.js|bluebird before|after
// Checks the async rules where the global Promise is replaced before or after this package loads.
const assert = require('node:assert/strict');
const { load } = require('./support');

const [library, moment] = process.argv.slice(2);
const NativePromise = Promise;
const replace = () =>
  library === 'zone.js' ? require('zone.js/node') : (globalThis.Promise = require('bluebird'));

if (moment === 'before') replace();
const { AfterDo, CallbackError, hook, provision } = load('after-do');
const { Callbacks, HALT } = load('after-do/callbacks');
const { Attachable } = load('after-do/events');
const { ModelCallbacks } = load('after-do/model');
const { trace } = load('after-do/trace');
if (moment === 'after') replace();

const later = (value) => new Promise((resolve) => setTimeout(resolve, 1, value));
const failLater = (error) => new Promise((_, reject) => setTimeout(reject, 1, error));
const classOf = (promise) => Object.getPrototypeOf(promise).constructor;
const failureOf = (promise) => promise.then(assert.fail, (error) => error);
const boom = new Error('boom');

const CHECKS = {
  async 'after and error wait, and the caller gets the same class'(log) {
    const api = { pass: (value) => value, async declared() {} };
    hook(api, /./, {
      after: (call) => log.push(call.result),
      error: (call) => log.push(call.error),
    });
    for (const Class of [Promise, NativePromise]) {
      const promise = Object.assign(Class.resolve(1), { abort() {} });
      const derived = api.pass(promise);
      assert.deepEqual([classOf(derived), derived.abort, await derived], [Class, promise.abort, 1]);
    }
    assert.equal(await failureOf(api.pass(failLater(boom))), boom);
    assert.deepEqual(log, [1, 1, boom]);
    assert.equal(classOf(api.declared()), NativePromise);
  },

  async 'a promise that has other listeners keeps them apart from ours'(log) {
    const api = { pass: (value) => value };
    hook(api, 'pass', { after() {} });
    const shared = later(1);
    const listen = (promise, name) => [1, 2, 3].map((n) => promise.then(() => log.push(name + n)));
    await Promise.all([...listen(shared, 'a'), ...listen(api.pass(shared), 'b')]);
    assert.deepEqual(log, ['a1', 'a2', 'a3', 'b1', 'b2', 'b3']);
  },

  async 'callbacks, conditions, guards and arounds are awaited'(log) {
    const api = { declared: async () => log.push('method'), said: () => later(log.push('method')) };
    for (const [name, Class] of [
      ['declared', NativePromise],
      ['said', Promise],
    ]) {
      log.length = 0;
      provision(api, name, { with: async () => true, async: true });
      hook(api, name, {
        before: () => later().then(() => log.push('first')),
        if: () => later(true),
      });
      hook(api, name, {
        before: async () => log.push('second'),
        around: async (_, proceed) => proceed(),
      });
      AfterDo.of(api).after(name, () => later().then(() => log.push('after')));
      const promise = api[name]();
      assert.deepEqual([classOf(promise), await promise], [Class, 3]);
      assert.deepEqual(log, ['first', 'second', 'method', 'after']);
      hook(api, name, { before: () => failLater(boom) });
      assert.ok((await failureOf(api[name]())) instanceof CallbackError);
    }
  },

  async 'a rejection that is not awaited is reported, and a thenable is left alone'(log) {
    const api = { run() {} };
    const errors = ({ cause }) => log.push(cause);
    for (const before of [
      () => Promise.reject(1),
      () => NativePromise.reject(2),
      () => ({ then: assert.fail }),
    ]) {
      hook(api, 'run', { before, errors });
    }
    api.run();
    await later();
    await later();
    assert.deepEqual(log.sort(), [1, 2]);
  },

  async 'chains, models, events and traces wait too'(log) {
    class Row {
      isNew = true;
      async save() {
        return log.push('write');
      }
      load() {
        return later('loaded');
      }
    }
    const Post = Attachable.extend(ModelCallbacks.extend(Callbacks.extend(Row)));
    Post.beforeSave(
      async () => log.push('before'),
      () => later(),
    );
    Post.afterSave(() => later().then(() => log.push('after')));
    const post = new Post();
    assert.deepEqual([await post.save(), log], [2, ['before', 'write', 'after']]);

    Post.defineCallbacks('publish', { async: true });
    Post.setCallback('publish', () => later(HALT));
    assert.equal(await post.runCallbacks('publish', assert.fail), false);

    const handle = post.untilTrueOn('seen', () => later(true));
    post.trigger('seen');
    trace(Post, 'load', { log: ({ result }) => log.push(result) });
    await post.load();
    await later();
    assert.deepEqual([handle.active, log.at(-1)], [false, 'loaded']);
  },

  async 'every callback runs in the zone of the call'(log) {
    const { Zone } = globalThis;
    if (!Zone) return;
    const note = () => (log.push(Zone.current.name), later());
    const api = { run: note };
    for (let count = 0; count < 3; count++)
      hook(api, 'run', { before: note, after: note, async: true });
    await Zone.current.fork({ name: 'request' }).run(() => api.run());
    assert.deepEqual(log, Array(7).fill('request'));
  },
};

(async () => {
  assert.notEqual(Promise, NativePromise);
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      await check([]);
    } catch (error) {
      console.log(`${name}: ${error.stack}`);
    }
  }
  console.log('done');
})();
