// A test that fails, since the count comes as text. Try: npx after-do trace -- node --test failing-test.mjs
import assert from 'node:assert';
import { it } from 'node:test';
import { place } from './orders.mjs';

it('charges for two', async () => {
  assert.equal(await place('rye', 'two', 'tok_4242'), 'paid 8');
});
