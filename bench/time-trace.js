// Times one way of tracing a call, in a process of its own. Prints ns per call.
const assert = require('node:assert');
const { AsyncLocalStorage } = require('node:async_hooks');
const shimmer = require('shimmer');
const { trace } = require('../dist/trace');
const { fastest } = require('./sampling');

const [subject, size] = process.argv.slice(2);
let seen = 0;

class Orders {
  place(order) {
    return order.id;
  }
}

const wrap = (around) =>
  shimmer.wrap(
    Orders.prototype,
    'place',
    (next) =>
      function (...args) {
        return around(() => next.apply(this, args));
      },
  );

/** Each returns a function that counts the calls that it has seen. */
const SUBJECTS = {
  'by hand'() {
    const storage = new AsyncLocalStorage();
    wrap((work) => {
      const start = performance.now();
      const result = storage.run({ parent: storage.getStore() }, work);
      seen += Number(performance.now() >= start);
      return result;
    });
    return () => seen;
  },

  OpenTelemetry() {
    const { NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');
    // The least that a processor can do, as `log` does below.
    const provider = new NodeTracerProvider({
      spanProcessors: [{ onStart() {}, onEnd: () => void seen++ }],
    });
    provider.register();
    const tracer = provider.getTracer('bench');
    wrap((work) =>
      tracer.startActiveSpan('Orders#place', (span) => {
        try {
          return work();
        } finally {
          span.end();
        }
      }),
    );
    return () => seen;
  },

  'trace, logged'() {
    trace(Orders, { log: () => void seen++ });
    return () => seen;
  },

  'trace, not logged'() {
    const tracing = trace(Orders, { slowerThanMs: 1e9 });
    return () => tracing.summary()['Orders#place']?.calls ?? 0;
  },
};

const count = SUBJECTS[subject]();
const orders = new Orders();
const order = { id: 2, name: 'tea', tags: ['a', 'b'] };
if (size === 'large') order.rows = Array.from({ length: 1000 }, (_, id) => ({ id, name: 'row' }));
if (size === 'linked') for (let id = 0; id < 100_000; id++) order.next = { id, next: order.next };

function makeCalls(times) {
  const before = count();
  let sum = 0;
  for (let index = 0; index < times; index++) sum += orders.place(order);
  assert.deepEqual([count() - before, sum], [times, 2 * times]);
}

fastest(makeCalls, size !== 'small' && subject === 'trace, logged' ? 20 : 10_000).then(console.log);
