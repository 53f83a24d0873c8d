import { setTimeout as sleep } from 'node:timers/promises';
import { Shelf } from './shelf.mjs';

const shelf = new Shelf();

const price = (count) => count * 4;

async function charge(amount, token) {
  await sleep(50);
  return token ? `paid ${amount}` : 'unpaid';
}

export async function place(item, count, token) {
  shelf.take(item, count);
  return charge(price(count), token);
}
