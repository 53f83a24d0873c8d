// Whatever a callback or method does, a fast path gives what the general path gives.
import { expect } from 'chai';
import fc from 'fast-check';
import { AfterDo, CallbackError, hook, provision } from '../../lib';
import { Callbacks, HALT } from '../../lib/callbacks';
import { Attachable } from '../../lib/events';
import { nextTurn, throwing, unhandledDuring } from '../support';

const BEHAVIOURS = {
  nothing: () => {},
  yes: () => true,
  no: () => false,
  halt: () => HALT,
  object: () => ({}),
  thenable: () => ({ then: (resolve) => resolve('adopted') }),
  resolves: () => Promise.resolve('resolved'),
  rejects: () => Promise.reject('rejected'),
  throws: throwing('thrown'),
};

const behaviour = fc.constantFrom(...Object.keys(BEHAVIOURS));
const scenario = fc.record({
  callbacks: fc.array(
    fc.record({
      behaviour,
      isAfter: fc.boolean(),
      errors: fc.constantFrom('wrap', 'rethrow', 'handle'),
    }),
    {
      minLength: 1,
      maxLength: 4,
    },
  ),
  body: behaviour,
  isAsync: fc.boolean(),
  declared: fc.nat(4),
  args: fc.array(fc.nat(9), { maxLength: 4 }),
});

/** Each adds one callback to a class's `work`, and says how to run it. */
const FEATURES = {
  AfterDo: (Class, phase, callback, options) => AfterDo.of(Class)[phase]('work', callback, options),
  hook: (Class, phase, callback, options) =>
    hook(Class, 'work', { [phase]: (call) => callback(call.args, call.result), ...options }),
  around: (Class, phase, callback, options) =>
    hook(Class, 'work', {
      around: (call, proceed) =>
        phase === 'after' ? callback(proceed(7), call.args) : (callback(call.args) ?? proceed()),
      ...options,
    }),
  provision: (Class, _, callback, options) =>
    provision(Class, 'work', { with: callback, if: options.if }),
  chain: (Class, phase, callback, options) => Class.setCallback('work', phase, callback, options),
  event: (Class, _, callback, options) => Class.on('work', callback, options),
};

function describeValue(value) {
  if (value instanceof CallbackError) return [value.phase, describeValue(value.cause), value.args];
  return value instanceof Promise ? 'a promise' : (JSON.stringify(value) ?? String(value));
}

async function observe(feature, { callbacks, body, isAsync, declared, args }, extraOptions) {
  const log = [];
  const acting =
    (name, behaviour) =>
    (...given) => (log.push([name, given.map(describeValue)]), BEHAVIOURS[behaviour]());
  const method = acting('body', body);
  const Class = Attachable.extend(Callbacks.extend(class {}));
  Class.defineCallbacks('work');
  Class.prototype.work = Object.defineProperty(
    isAsync ? async (...given) => method(...given) : method,
    'length',
    { value: declared },
  );
  for (const [index, { behaviour, isAfter, errors }] of callbacks.entries()) {
    const handler = (error) => log.push(['handled', describeValue(error)]);
    const options = { errors: errors === 'handle' ? handler : errors, ...extraOptions };
    FEATURES[feature](Class, isAfter ? 'after' : 'before', acting(index, behaviour), options);
  }

  const object = new Class();
  const start = {
    chain: () => object.runCallbacks('work', object.work),
    event: () => object.trigger('work', ...args),
  };
  const unhandled = await unhandledDuring(async () => {
    try {
      const result = start[feature] ? start[feature]() : object.work(...args);
      log.push(['returned', describeValue(result)]);
      log.push(['settled', describeValue(await result)]);
    } catch (error) {
      log.push(['failed', describeValue(error)]);
    }
    await nextTurn();
  });
  // The paths may take a different number of microtasks, so what floats beside the call may land elsewhere.
  const floats = ([name]) => name === 'handled';
  return [
    log.filter((entry) => !floats(entry)),
    log.filter(floats).sort(),
    unhandled.map(describeValue).sort(),
  ];
}

describe('the fast path', () => {
  for (const feature of Object.keys(FEATURES)) {
    it(`of ${feature} behaves as the general path does`, async () => {
      const property = fc.asyncProperty(scenario, async (given) => {
        expect(await observe(feature, given, {})).to.eql(
          await observe(feature, given, { if: true }),
        );
      });
      await fc.assert(property, { seed: 20261217, numRuns: 700 });
    });
  }
});
