// Whatever a callback or method does, each feature gives what a small model of its rules gives.
import { expect } from 'chai';
import fc from 'fast-check';
import { AfterDo, CallbackError, hook, provision } from '../../lib';
import { Callbacks, HALT } from '../../lib/callbacks';
import { Attachable } from '../../lib/events';
import { nextTurn, throwing, unhandledDuring } from '../support';
import { Failure, MODELS } from './outcomes-model';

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
  args: fc.array(fc.nat(9), { maxLength: 9 }),
});

/** Each adds one callback to a class's `work`. */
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
  if (value instanceof CallbackError || value instanceof Failure) {
    return [value.phase, describeValue(value.cause), value.args];
  }
  if (value instanceof TypeError) return 'a TypeError';
  return value instanceof Promise ? 'a promise' : (JSON.stringify(value) ?? String(value));
}

/** Sets a scenario up on the library, and returns the way to run it. */
const real =
  (options) =>
  (feature, { callbacks, method, args }) => {
    const Class = Attachable.extend(Callbacks.extend(class {}));
    Class.defineCallbacks('work');
    Class.prototype.work = method;
    for (const { phase, fn, errors } of callbacks) {
      FEATURES[feature](Class, phase, fn, { errors, ...options });
    }
    const object = new Class();
    if (feature === 'chain') return () => object.runCallbacks('work', object.work);
    return () => (feature === 'event' ? object.trigger('work', ...args) : object.work(...args));
  };

const model = (feature, program) => () => MODELS[feature](program);

async function observe(world, feature, { callbacks, body, isAsync, args }) {
  const log = [];
  const handled = [];
  const acting =
    (name, behaviour) =>
    (...given) => (log.push([name, given.map(describeValue)]), BEHAVIOURS[behaviour]());
  const method = acting('body', body);
  const start = world(feature, {
    callbacks: callbacks.map(({ behaviour, isAfter, errors }, index) => ({
      phase: isAfter ? 'after' : 'before',
      fn: acting(index, behaviour),
      errors: errors === 'handle' ? (error) => handled.push(describeValue(error)) : errors,
    })),
    method: isAsync ? async (...given) => method(...given) : method,
    isAsync,
    args,
  });
  const outcome = [];
  const unhandled = await unhandledDuring(async () => {
    try {
      const result = start();
      outcome.push(['returned', describeValue(result)]);
      outcome.push(['settled', describeValue(await result)]);
    } catch (error) {
      outcome.push(['failed', describeValue(error)]);
    }
    await nextTurn();
  });
  // How many microtasks a wait takes is no rule, so what floats beside the call is in no order.
  return { log, outcome, handled: handled.sort(), unhandled: unhandled.map(describeValue).sort() };
}

describe('whatever callbacks return or throw', () => {
  for (const feature of Object.keys(FEATURES)) {
    it(`${feature} follows the model, with and without a condition`, async () => {
      const property = fc.asyncProperty(scenario, async (given) => {
        const expected = await observe(model, feature, given);
        for (const options of [{}, { if: true }]) {
          expect(await observe(real(options), feature, given)).to.eql(expected);
        }
      });
      await fc.assert(property, { seed: 20261217, numRuns: 700 });
    });
  }
});
