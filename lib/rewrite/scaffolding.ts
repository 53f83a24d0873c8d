// The functions that a compiler puts around the user's code. They are not hooked or traced, but what is inside them is.
import type { AnyNode, CallExpression, Function as FunctionNode } from 'acorn';
import { callTaking, namesInCallee } from './calls';
import { isExports } from './exported';
import { keyName, pathOf, returnedValue } from './syntax';

type Fn = AnyNode & FunctionNode;

/** These helpers take a function's body or a module's, whether they are declared or imported. */
const TAKES_BODY =
  /^(?:__(?:awaiter|asyncGenerator|commonJS(?:Min)?|esm(?:Min)?|vite_ssr_\w+__)|_(?:async_?to_?generator|wrap_?async_?generator|apply_?decs\w*|ts_generator|regenerator(?:Async(?:Gen)?)?)|_?regeneratorRuntime)[\d$]*$/i;

/**
 * These helpers take `this` first and the body later, which sets them apart from a user's function of the
 * same name.
 */
const TAKES_THIS_AND_BODY = /^__(?:async|generator)[\d$]*$/;

const TAKES_GETTERS = /^(?:__?export(?:All)?[\d$]*|__webpack_require__)$/;

const ANNOTATED_AS_CLASS = /(?:@class|[@#]__PURE__) ?\*\/\s*\(?$/;

/** The `_load` that Babel and SWC add to an `async function load`. */
const ASYNC_TWIN =
  /^function (_[\w$]+)\(\)\s*\{\s*(?:return\s*\(?)?\1\s*=\s*(?:\(0,\s*)?_(?:async_?to|wrap_?async)_?generator/i;

/** What Babel puts around an async method for ES5. */
const ASYNC_METHOD =
  /^function ?\(\)\s*\{\s*var _[\w$]+\s*=\s*(?:\(0,\s*)?_(?:asyncTo|wrapAsync)Generator/;

/** What TypeScript puts around a class that has decorators. */
const DECORATED_CLASS =
  /^\(\) => \{\s*(?:var [^;]*;\s*)?let _(?:classDecorators|classSuper|\w+ExtraInitializers|\w+_decorators)\b/;

/** An enum, a namespace, a class or a method, as in `(function (Size) { … })(Size || (Size = {}))`. */
function isDeclarationWrapper(node: Fn, call: CallExpression, text: string): boolean {
  const first = call.arguments.length === 1 ? call.arguments[0] : undefined;
  const given = first?.type === 'AssignmentExpression' ? first.right : first;
  const ending = given?.type === 'LogicalExpression' ? text.slice(given.end - 6, given.end) : '';
  if (/\{\s*\}\)?$/.test(ending)) return true;
  const before = text.slice(Math.max(node.start - 24, 0), node.start);
  if (node.type !== 'FunctionExpression')
    return DECORATED_CLASS.test(text.slice(node.start, node.end));
  return ANNOTATED_AS_CLASS.test(before) || ASYNC_METHOD.test(text.slice(node.start, node.end));
}

/** For ES5, the body of a loop becomes `var _loop = function () { … }`, which a loop beside it calls. */
function isLoopBody(ancestors: readonly AnyNode[], text: string): boolean {
  const [declarator, declaration, block] = [-2, -3, -4].map((at) => ancestors.at(at));
  const name = declarator?.type === 'VariableDeclarator' ? pathOf(declarator.id)[0] : undefined;
  if (!name || !/^_loop_?\d*$/.test(name) || !text.startsWith('var', declaration!.start)) {
    return false;
  }
  const call = String.raw`\b(?:for|while|do)\b[^]*\b${name}(?:\(|\.call\()`;
  return new RegExp(call).test(text.slice(declarator!.end, block?.end));
}

/** As in `() => name` and `get name() { return other.name; }`. */
const isGetter = (node: Fn): boolean =>
  node.params.length === 0 && pathOf(returnedValue(node)).length > 0;

function isHandedToHelper(ancestors: readonly AnyNode[]): boolean {
  const [node, parent] = [ancestors.at(-1) as Fn, ancestors.at(-2)];
  const isProperty = parent?.type === 'Property';
  const call = callTaking(isProperty ? ancestors.slice(0, -2) : ancestors);
  if (!call) return false;
  const names = namesInCallee(call.callee);
  if (names[0] === 'defineProperty') {
    const isGet = isProperty && keyName(parent.key, parent.computed) === 'get';
    return isGet && isExports(pathOf(call.arguments[0]).join());
  }
  if (names.some((name) => TAKES_GETTERS.test(name))) return isProperty && isGetter(node);
  if (TAKES_THIS_AND_BODY.test(names[0] ?? '')) return call.arguments.indexOf(node as never) > 0;
  // A helper's name may be followed by `.default`, `._` or regenerator's `.wrap`, but not by `.then`.
  const [last, ...before] = names.filter((name) => name !== 'default' && name !== '_');
  const helper = /^(?:m|mark|w|wrap|async)$/.test(last) ? before[0] : last;
  return TAKES_BODY.test(helper ?? '');
}

/** Whether a compiler generated the function at `ancestors.at(-1)`. */
export function isScaffolding(ancestors: readonly AnyNode[], text: string): boolean {
  const [node, parent] = [ancestors.at(-1) as Fn, ancestors.at(-2)];
  if (node.type === 'FunctionDeclaration') return ASYNC_TWIN.test(text.slice(node.start, node.end));
  if (parent?.type === 'CallExpression' && parent.callee === node) {
    return isDeclarationWrapper(node, parent, text);
  }
  return isLoopBody(ancestors, text) || isHandedToHelper(ancestors);
}
