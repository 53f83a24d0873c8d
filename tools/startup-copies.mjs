// A Rollup plugin that has each CommonJS file copy the globals that it uses, as it loads. Our code and the
// bundled packages then keep working if a traced program stubs a global, as test suites do.
//
//   new Map(Object.entries(value))
//   const { Map } = globalThis, Object$entries = Object.entries; … new Map(Object$entries(value))
import { createRequire } from 'node:module';
import { parse } from 'acorn';
import { ancestor } from 'acorn-walk';
import { analyze } from 'eslint-scope';

const require = createRequire(import.meta.url);

/** Hooks follow `Promise` when zone.js replaces it. The other names are not for a program to replace. */
const NOT_COPIED = /^(?:Promise|undefined|NaN|Infinity|require|module|exports|__\w+name)$/;

/** The functions that are copied too. None of them needs its `this`. */
const COPIED_FUNCTION =
  /^(?:(?:Array|ArrayBuffer|Atomics|BigInt|Buffer|Date|JSON|Math|Number|Object|Reflect|String|Symbol)\.\w+|process\.getBuiltinModule|node:(?:async_hooks|path|timers|url|util|util\.types|worker_threads)\.\w+)$/;

/**
 * Maps each identifier that refers to a global or a Node module to its name, such as `Map` or `node:util`.
 */
function rootsIn(tree) {
  const { globalScope } = analyze(tree, { ecmaVersion: 2022, sourceType: 'commonjs' });
  const roots = new Map(globalScope.through.map(({ identifier }) => [identifier, identifier.name]));
  for (const { defs, references } of globalScope.childScopes[0].variables) {
    const call = defs[0]?.node.init;
    const name = call?.callee?.name === 'require' ? String(call.arguments[0].value) : '';
    if (!name.startsWith('node:')) continue;
    for (const { identifier } of references) roots.set(identifier, name);
  }
  return roots;
}

/**
 * Finds the member expression, such as `Object.entries`, that starts at the identifier `root` and names a
 * function to copy. The identifier's node is the last of `ancestors`.
 */
function copiedFunction(root, ancestors) {
  let value = root.startsWith('node:') ? require(root) : globalThis[root];
  let path = root;
  for (let at = ancestors.length - 2; ancestors[at].object === ancestors[at + 1]; at--) {
    const node = ancestors[at];
    if (node.computed || ancestors[at - 1].left === node) return undefined;
    path += `.${node.property.name}`;
    value = Object.getOwnPropertyDescriptor(Object(value), node.property.name)?.value;
    if (typeof value === 'function') return COPIED_FUNCTION.test(path) && { node, path };
  }
  return undefined;
}

function withCopies(code) {
  const tree = parse(code, { ecmaVersion: 'latest', ranges: true });
  const roots = rootsIn(tree);
  const globals = new Set();
  const copies = new Map([['globalThis$copy', 'globalThis']]);
  const edits = [];
  ancestor(tree, {
    Identifier(node, ancestors) {
      const root = roots.get(node);
      if (!root || NOT_COPIED.test(root)) return;
      const copied = copiedFunction(root, ancestors);
      if (root === 'globalThis') edits.push([node, 'globalThis$copy']);
      else if (!root.startsWith('node:')) globals.add(root);
      if (!copied) return;
      const name = copied.path.replace(/\W/g, '$');
      copies.set(name, copied.path.replace(/^node:\w+/, "require('$&')"));
      edits.push([copied.node, name]);
    },
  });
  const declarations = [...copies].map(([name, source]) => `const ${name} = ${source};`);
  const start = `\nconst { ${[...globals].join(', ')} } = globalThis;\n${declarations.join('\n')}`;
  const { end } = tree.body.find((statement) => statement.directive === 'use strict');
  return [[{ start: end, end }, start], ...edits]
    .sort(([one], [other]) => other.start - one.start)
    .reduce((text, [node, by]) => text.slice(0, node.start) + by + text.slice(node.end), code);
}

export const startupCopies = { name: 'startup-copies', renderChunk: withCopies };
