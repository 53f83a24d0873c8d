// The tables by which compilers export variables, as in `__export(exports, { add: () => add })`.
// A minifier renames or inlines the helper, so the helper is also recognized by its text.
import type { AnyNode } from 'acorn';
import type { Parsed } from './parse';
import { isFunction, pathOf } from './syntax';

const HELPER_NAME = /^__?export$/;

/** A loop over the keys of the table, which defines an enumerable getter for each. */
const SIGNS = [/\bfor\s*\((?:var |let |const )?\s*[\w$]+ in\b/, /\benumerable\s*:/, /\bget\s*:/];
const LONGEST_HELPER = 2000;

/** The names that a top-level declaration or assignment defines, each with its value. */
function definitionsIn(node: AnyNode): [name: AnyNode, value: AnyNode | null | undefined][] {
  if (node.type === 'FunctionDeclaration' && node.id) return [[node.id, node]];
  if (node.type === 'AssignmentExpression') return [[node.left, node.right]];
  if (node.type !== 'VariableDeclaration') return [];
  return node.declarations.map(({ id, init }) => [id, init]);
}

export function getterTables(
  { body, text }: Pick<Parsed, 'body' | 'text'>,
  effects: readonly AnyNode[],
): AnyNode[] {
  const definesGetters = (node: AnyNode | null | undefined): boolean => {
    if (!node || !isFunction(node) || node.end - node.start > LONGEST_HELPER) return false;
    return SIGNS.every((sign) => sign.test(text.slice(node.start, node.end)));
  };
  const isTable = ({ type }: AnyNode): boolean => /^(?:Object|Array)Expression$/.test(type);
  let definitions: Map<string, AnyNode | null | undefined> | undefined;
  return effects.flatMap((node) => {
    if (node.type !== 'CallExpression') return [];
    const table = node.arguments.slice(0, 2).findLast(isTable);
    if (!table) return [];
    definitions ??= new Map(
      [...body, ...effects].flatMap(definitionsIn).map(([id, fn]) => [pathOf(id).join('.'), fn]),
    );
    const name = pathOf(node.callee).join('.');
    const helper = name ? definitions.get(name) : node.callee;
    return HELPER_NAME.test(name) || definesGetters(helper) ? [table] : [];
  });
}
