// Loads a rewriter so that nothing the program has stubbed can stop it: the text is read at once, and
// compiled on first use in a realm of its own, without Node's `require`.
import { URL } from 'node:url';
import vm from 'node:vm';
import { compileFunction, createContext, readFileSync, readText } from './builtins';
import type { Plan, Rewriter } from './types';

type Exports = Record<string, Rewriter>;

const bundles = new Map<string, { readonly text: string; exports?: Exports }>();

function evaluate(filename: string, text: string): Exports {
  // Globals are slow to read in a contextified realm. Older versions of Node lack `DONT_CONTEXTIFY`.
  const parsingContext = createContext(vm.constants?.DONT_CONTEXTIFY);
  const builtin = (name: string): unknown =>
    name === 'node:fs' ? { readFileSync } : process.getBuiltinModule(name);
  // A test environment such as jsdom has a global `URL` of its own, which Node's functions don't accept.
  const scope = { exports: {}, require: builtin, process, Buffer, URL };
  compileFunction(text, Object.keys(scope), { filename, parsingContext })(...Object.values(scope));
  return scope.exports;
}

export type LazyRewriter = () => Rewriter;

export function lazyRewriter([file, name]: Plan['rewriter']): LazyRewriter {
  if (!bundles.has(file)) bundles.set(file, { text: readText(file) });
  const bundle = bundles.get(file)!;
  return () => {
    if (!bundle.text) throw new Error(`${file} can't be read`);
    return (bundle.exports ??= evaluate(file, bundle.text))[name];
  };
}
