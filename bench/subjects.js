// Each subject puts the same callbacks on one method of a class. A callback adds 1 to a counter.
// A subject may return a function, which then gets the instance.
const { AfterDo, hook, provision } = require('..');
const { Callbacks } = require('../dist/callbacks');
const { Attachable } = require('../dist/events');

const calls = (callbacks) => (self, args) => {
  for (const callback of callbacks) callback.apply(self, args);
};

/** What one writes for shimmer: the callbacks around the original, and a loop only for several. */
function handWrapper(original, befores, afters) {
  const [before] = befores;
  const [after] = afters;
  if (befores.length > 1) {
    const [runBefores, runAfters] = [calls(befores), calls(afters)];
    return function (...args) {
      runBefores(this, args);
      const result = original.apply(this, args);
      runAfters(this, args);
      return result;
    };
  }
  return function (...args) {
    before?.apply(this, args);
    const result = original.apply(this, args);
    after.apply(this, args);
    return result;
  };
}

function kareemWith(befores, afters) {
  const kareem = new (require('kareem'))();
  for (const before of befores) kareem.pre('work', before);
  for (const after of afters) kareem.post('work', after);
  return kareem;
}

module.exports = {
  // The calls are written into the method's source; see classes.js.
  'by hand': () => {},

  AfterDo(Class, { befores, afters }) {
    const hooked = AfterDo.of(Class);
    for (const before of befores) hooked.before('work', before);
    for (const after of afters) hooked.after('work', after);
  },

  'AfterDo, with a condition'(Class, { befores: [before], afters: [after] }) {
    AfterDo.of(Class).before('work', before, { if: true });
    AfterDo.of(Class).after('work', after);
  },

  hook(Class, { befores: [before], afters: [after] }) {
    hook(Class, 'work', { before, after });
  },

  'hook around'(Class, { afters: [count] }) {
    hook(Class, 'work', { around: (call, proceed) => (count(), proceed()) });
  },

  provision(Class, { afters: [count] }) {
    provision(Class, 'work', { with: () => (count(), true) });
  },

  chain(Class, { befores: [before], afters: [after] }) {
    Callbacks.extend(Class).defineCallbacks('work');
    Class.setCallback('work', 'before', before);
    Class.setCallback('work', 'after', after);
  },

  trigger(Class, { afters: [listener] }) {
    Attachable.extend(Class);
    return (object) => object.on('work', listener);
  },

  'trigger, on the class'(Class, { afters: [listener] }) {
    Attachable.extend(Class).on('work', listener);
  },

  emit(Class, { afters: [listener] }) {
    return (object) => object.on('work', listener);
  },

  shimmer(Class, { befores, afters }) {
    require('shimmer').wrap(Class.prototype, 'work', (original) =>
      handWrapper(original, befores, afters),
    );
  },

  kareem({ prototype }, { befores, afters, isAsync }) {
    const kareem = kareemWith(befores, afters);
    prototype.work = kareem[isAsync ? 'createWrapper' : 'createWrapperSync'](
      'work',
      prototype.work,
    );
  },

  hooker(Class, { befores: [pre], afters: [post] }) {
    require('hooker').hook(Class.prototype, 'work', { pre, post });
  },

  meld(Class, { befores: [before], afters: [afterReturning] }) {
    require('meld')(Class.prototype, 'work', { before, afterReturning });
  },

  'meld around'(Class, { afters: [count] }) {
    require('meld').around(Class.prototype, 'work', (call) => (count(), call.proceed()));
  },

  '.then wrapper'({ prototype }, { befores: [before], afters: [after] }) {
    const original = prototype.work;
    prototype.work = function (...args) {
      before.apply(this, args);
      return original.apply(this, args).then((result) => {
        after.apply(this, args);
        return result;
      });
    };
  },

  '@feathersjs/hooks'(Class, { befores: [before], afters: [after] }) {
    const middleware = async (context, next) => {
      before(context);
      await next();
      after(context);
    };
    require('@feathersjs/hooks').hooks(Class, { work: [middleware] });
  },
};
