const assert = require('node:assert/strict');
const { test } = require('node:test');
const { JSDOM } = require('jsdom');
const { load } = require('./support');

const { AfterDo, hook, NotHookableError } = load('after-do');

test("jsdom's localStorage is refused with nothing stored, and the advice works", () => {
  const { localStorage, Storage } = new JSDOM('', { url: 'http://localhost/' }).window;
  let calls = 0;
  const hooks = { before: () => calls++ };
  assert.throws(() => hook(localStorage, 'setItem', hooks), /Hook its class/);
  assert.throws(() => AfterDo.extend(localStorage), NotHookableError);
  assert.equal(localStorage.length, 0);
  hook(Storage, 'setItem', hooks);
  localStorage.setItem('a', 'b');
  assert.deepEqual([calls, localStorage.length], [1, 1]);
});

test('axios stands for its own functions', async () => {
  const axios = require('axios');
  const seen = [];
  hook(axios, 'get', { after: (call) => seen.push(call.result.data) });
  await axios.get('/a', { adapter: async ({ url }) => ({ data: url, status: 200 }) });
  assert.deepEqual(seen, ['/a']);
});
