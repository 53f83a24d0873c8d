// Classes, callbacks and loops are compiled from text so that, as in a real program, each is a
// function of its own to V8. Closures of one function would share what V8 learns about them.
const { EventEmitter } = require('node:events');

let compiled = 0;

function compile(source, scope = {}) {
  const unique = `// ${compiled++}\n'use strict';\n${source}`;
  return new Function(...Object.keys(scope), unique)(...Object.values(scope));
}

function makeCallback(counter) {
  return compile('return function () { counter.calls++; };', { counter });
}

/** The subjects whose callbacks are run by a statement in the method, rather than by a wrapper. */
const BODIES = {
  'by hand': ({ sum, callsTo }) =>
    `${callsTo('befores')} const result = ${sum}; ${callsTo('afters')} return result;`,
  chain: ({ sum }) => `return this.runCallbacks('work', () => ${sum});`,
  trigger: ({ sum, names }) => `this.trigger('work', ${names}); return ${sum};`,
  emit: ({ sum, names }) => `this.emit('work', ${names}); return ${sum};`,
};

/** A class whose `work` returns the sum of its arguments, plus one. */
function makeClass(subject, { arity, isAsync }, work) {
  const names = Array.from({ length: arity }, (_, index) => `a${index}`);
  const sum = ['this.one', ...names].join(' + ');
  const callsTo = (list) =>
    work[list].map((_, index) => `${list}${index}(${[...names, 'this']});`).join(' ');
  const callbacks = ['befores', 'afters'].flatMap((list) =>
    work[list].map((fn, index) => [list + index, fn]),
  );
  const body = BODIES[subject.split(',')[0]]?.({ sum, names, callsTo }) ?? `return ${sum};`;
  return compile(
    `return class ${subject === 'emit' ? 'extends EventEmitter' : ''} {
      one = 1;
      ${isAsync ? 'async' : ''} work(${names}) { ${body} }
    };`,
    { ...Object.fromEntries(callbacks), EventEmitter },
  );
}

/** A loop with one call site, which sees each of the objects in turn. Their number is a power of two. */
function makeLoop({ arity, isAsync }, objects) {
  const args = Array.from({ length: arity }, (_, index) => (index === 0 ? 'i & 1' : '1'));
  return compile(
    `return ${isAsync ? 'async' : ''} function (times) {
      let sum = 0;
      for (let i = 0; i < times; i++) {
        sum += ${isAsync ? 'await' : ''} objects[i & ${objects.length - 1}].work(${args});
      }
      return sum;
    };`,
    { objects },
  );
}

module.exports = { compile, makeCallback, makeClass, makeLoop };
