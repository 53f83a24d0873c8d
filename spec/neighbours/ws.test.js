const assert = require('node:assert/strict');
const { once } = require('node:events');
const path = require('node:path');
const { test } = require('node:test');
const { hook } = require('./support').load('after-do');

test('ws, with every function and method hooked, echoes a buffer and leaves it alone', async () => {
  const called = new Set();
  const hooks = { before: (call) => called.add(call.method), after() {} };
  const home = path.dirname(require.resolve('ws/package.json'));
  // In this order, since each file takes what it needs from the earlier ones as it loads.
  for (const name of [
    'buffer-util',
    'validation',
    'receiver',
    'sender',
    'websocket',
    'websocket-server',
  ]) {
    hook(require(path.join(home, 'lib', name)), /./, hooks);
  }
  const { WebSocket, WebSocketServer } = require('ws');
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (socket) => socket.on('message', (data) => socket.send(data)));
  await once(server, 'listening');
  const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  await once(client, 'open');
  const sent = Buffer.from('hello');
  client.send(sent);
  const [received] = await once(client, 'message');
  client.close();
  server.close();
  assert.deepEqual([`${sent}`, `${received}`, called.has('toBuffer')], ['hello', 'hello', true]);
});
