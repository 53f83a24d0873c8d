const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { effect, reactive, ref, toRaw } = require('@vue/reactivity');
const mobx = require('mobx');
const { load } = require('./support');

const { AfterDo, hook, listCallbacks } = load('after-do');
const { Attachable } = load('after-do/events');
const { ModelCallbacks } = load('after-do/model');
const { trace } = load('after-do/trace');

/** A model with events, a hook and a trace, which counts its saves. */
function postClass(counts, setUp = () => {}) {
  class Row {
    isNew = true;
    title = '';
    constructor() {
      setUp(this);
    }
    save() {
      counts.saves++;
      this.trigger('saved');
    }
  }
  const Post = Attachable.extend(ModelCallbacks.extend(Row));
  Post.beforeSave(() => {}, { if: 'isNew' });
  Post.on('saved', () => counts.heard++);
  return Post;
}

describe('Vue', () => {
  test('tracks the objects of the program alone, so two effects make two saves', () => {
    const counts = { saves: 0, heard: 0 };
    const Post = postClass(counts);
    const posts = [new Post(), new Post()];
    const tracked = new Set();
    posts[0].on('saved', () => {});
    for (const post of posts.map(reactive)) {
      effect(() => post.save(), { onTrack: ({ target }) => tracked.add(target) });
    }
    Post.afterSave(() => {});
    Post.on('other', () => {});
    reactive(posts[0]).on('other', () => {});
    reactive(posts[1]).trigger('other');
    assert.deepEqual(counts, { saves: 2, heard: 2 });
    assert.deepEqual(
      [...tracked].map((target) => posts.indexOf(target)),
      [0, 1],
    );
  });

  test('an object and its proxy have the same listeners, which get the one that was triggered', () => {
    const raw = new (Attachable.extend(class {}))();
    const proxy = reactive(raw);
    const heard = [];
    function listener() {
      heard.push(this === proxy ? 'proxy' : 'raw');
    }
    const handle = proxy.on('knock', listener);
    for (const door of [raw, proxy]) door.trigger('knock');
    raw.off('knock', ref(handle).value);
    raw.on('knock', listener);
    proxy.off('knock', listener);
    proxy.trigger('knock');
    assert.deepEqual(heard, ['raw', 'proxy']);
  });

  test('handles, views and hooks work through a proxy', () => {
    const api = reactive({ run() {} });
    const state = reactive({ view: AfterDo.of(api) });
    state.handles = [state.view.before('run', () => {}), trace(api, { log() {} })];
    api.run();
    assert.equal(listCallbacks(toRaw(api)).length, 3);
    assert.equal(state.handles[1].summary()['Object.run'].calls, 1);
    assert.ok(state.handles.every(({ active }) => active));
    state.handles[0].remove();
    state.handles[1][Symbol.dispose]();
    assert.ok(state.handles.every(({ active }) => !active));
    assert.deepEqual(Reflect.ownKeys(toRaw(api)), ['run']);
  });
});

describe('MobX', () => {
  mobx.configure({ enforceActions: 'never' });

  test('finds no state of ours on a class, and tracks none', () => {
    const counts = { saves: 0, heard: 0 };
    const Post = postClass(counts, mobx.makeAutoObservable);
    const [first, second] = [new Post(), new Post()];
    const stop = mobx.autorun(() => first.save());
    second.on('saved', assert.fail);
    Post.afterSave(() => {});
    first.trigger('saved');
    assert.deepEqual([counts, Object.keys(second)], [{ saves: 1, heard: 2 }, ['isNew', 'title']]);
    const { dependencies } = mobx.getDependencyTree(stop);
    assert.deepEqual(
      dependencies.map(({ name }) => name.split('.')[1]),
      ['isNew'],
    );
  });

  test('makes new stores after a hook with alias: false has gone', () => {
    class Store {
      count = 0;
      constructor() {
        mobx.makeAutoObservable(this);
      }
      add() {
        this.count++;
      }
    }
    let calls = 0;
    const state = mobx.observable({
      handle: hook(Store, 'add', { before: () => calls++, alias: false }),
    });
    new Store().add();
    state.handle.remove();
    const store = new Store();
    store.add();
    assert.deepEqual([calls, store.count, state.handle.active], [1, 1, false]);
  });
});
