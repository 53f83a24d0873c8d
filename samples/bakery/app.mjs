// A program that knows nothing of after-do. Try: npx after-do trace --request /orders -- node app.mjs
import { once } from 'node:events';
import express from 'express';
import { place } from './orders.mjs';

const app = express();

app.post('/orders/:item', async (request, response) => {
  const { params, query, headers } = request;
  try {
    response.send(await place(params.item, Number(query.count), headers.token));
  } catch {
    response.sendStatus(500);
  }
});

// It is its own customer, so that it ends by itself.
const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
for (const order of ['rye?count=2', 'bun?count=50']) {
  const url = `http://127.0.0.1:${server.address().port}/orders/${order}`;
  await fetch(url, { method: 'POST', headers: { token: 'tok_4242' } });
}
server.close();
server.closeAllConnections();
