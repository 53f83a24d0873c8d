// A program that never finishes its work. Try: npx after-do trace -- node stuck.mjs
import { EventEmitter, once } from 'node:events';

const oven = new EventEmitter();

const waitFor = (event) => once(oven, event);

async function bake(item) {
  oven.emit('hot');
  await waitFor('hot'); // too late
  return item;
}

bake('rye');
