// Classes, callbacks and loops are compiled from text so that, as in a real program, each is a
// function of its own to V8. Closures of one function would share what V8 learns about them.
let compiled = 0;

function compile(source, scope = {}) {
  const unique = `// ${compiled++}\n'use strict';\n${source}`;
  return new Function(...Object.keys(scope), unique)(...Object.values(scope));
}

function makeCallback(counter) {
  return compile('return function () { counter.calls++; };', { counter });
}

/** A class whose `work` returns the sum of its arguments, plus one. */
function makeClass({ arity, isAsync }, written) {
  const names = Array.from({ length: arity }, (_, index) => `a${index}`);
  const callsTo = (list) =>
    written[list].map((_, index) => `${list}${index}(${[...names, 'this']});`).join(' ');
  const scope = Object.fromEntries(
    ['befores', 'afters'].flatMap((list) => written[list].map((fn, index) => [list + index, fn])),
  );
  return compile(
    `return class {
      one = 1;
      ${isAsync ? 'async' : ''} work(${names}) {
        ${callsTo('befores')}
        const result = ${['this.one', ...names].join(' + ')};
        ${callsTo('afters')}
        return result;
      }
    };`,
    scope,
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

module.exports = { makeCallback, makeClass, makeLoop };
