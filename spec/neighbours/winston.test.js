const assert = require('node:assert/strict');
const { once } = require('node:events');
const { test } = require('node:test');
const winston = require('winston');
const { load } = require('./support');

test("until: 'stream' leaves a logger working that every call returns", async () => {
  let [written, finished] = [0, 0];
  const transport = new winston.Transport({ log: (_, done) => (written++, done()) });
  const logger = winston.createLogger({ transports: [transport] });
  const app = { log: (text) => logger.info(text) };
  load('after-do').hook(app, 'log', { until: 'stream', after: () => finished++ });
  for (let count = 0; count < 15_000; count++) app.log('tick');
  assert.equal(finished, 14_000);
  await once(logger.end(), 'finish');
  assert.deepEqual([written, finished, Object.hasOwn(logger, 'emit')], [15_000, 15_000, false]);
});
