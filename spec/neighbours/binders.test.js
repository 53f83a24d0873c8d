const assert = require('node:assert/strict');
const { test } = require('node:test');
const autoBind = require('auto-bind');
const { load, runDecorated } = require('./support');

test('auto-bind binds the hooked method, and no alias', () => {
  class Form {
    send() {}
  }
  const seen = [];
  load('after-do')
    .AfterDo.of(Form)
    .before('send', (form) => seen.push(form));
  const form = autoBind(new Form());
  const { send } = form;
  send();
  assert.deepEqual([Object.keys(form), seen[0] === form], [['send'], true]);
});

for (const [place, decorators] of Object.entries({
  above: '@guard @note @boundMethod',
  beneath: '@boundMethod @guard @note',
})) {
  test(`decorators ${place} autobind-decorator apply to each call`, () => {
    const { Admin, log } = runDecorated(`
      import { before, provision } from 'after-do/decorators';
      import { boundMethod } from 'autobind-decorator';
      export const log = [];
      const guard = provision({ with: (admin, table) => admin.allowed && table !== 'users' });
      const note = before((table) => log.push(table));
      export class Admin { allowed = true; ${decorators} wipe(table) { return this.allowed && table; } }`);
    const admin = new Admin();
    const { wipe } = admin;
    assert.equal(admin.wipe, wipe);
    assert.deepEqual([wipe('a'), admin.wipe('b'), wipe('users')], ['a', 'b', false]);
    admin.allowed = false;
    assert.deepEqual([wipe('c'), admin.wipe('d'), new Admin().wipe('e')], [false, false, 'e']);
    assert.deepEqual(log, ['a', 'b', 'e']);
  });
}
