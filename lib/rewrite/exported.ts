// Under which names a file exports its variables, as far as its text shows.
import type { AnyNode, AssignmentExpression, VariableDeclarator } from 'acorn';
import { getterTables } from './getter-tables';
import { MODULE_EXPORTS } from './manifest';
import type { Parsed } from './parse';
import { identifiersIn, keyName, pathOf, returnedName, sourcesOf } from './syntax';

type Export = readonly [variable: string | undefined, name: string | undefined];

/** What Vitest turns an ES module's exports into. */
const VITE_EXPORTS = '__vite_ssr_exports__';

export const isExports = (name: string | undefined): boolean =>
  name === 'exports' || name === MODULE_EXPORTS || name === VITE_EXPORTS;

function nameAssignedBy({ left }: AssignmentExpression): string | undefined {
  const [root, ...keys] = pathOf(left);
  if (!isExports(root) || keys.length > 1) return undefined;
  return keys.length === 0 ? MODULE_EXPORTS : keys[0];
}

/** As in `const run = exports.run = …`. */
function inDeclarator({ id, init }: VariableDeclarator): Export[] {
  const found: Export[] = [];
  for (let node = init; node?.type === 'AssignmentExpression'; node = node.right) {
    found.push([variableName(id), nameAssignedBy(node)]);
  }
  return found;
}

/** What `export` declares and lists. */
function inStatement(node: AnyNode): Export[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(inDeclarator);
  if (node.type === 'ExportDefaultDeclaration') {
    const { declaration } = node;
    const isDeclared = declaration.type.endsWith('Declaration');
    const id = isDeclared ? (declaration as { id?: AnyNode | null }).id : declaration;
    return identifiersIn(id).map(({ name }) => [name, 'default']);
  }
  if (node.type !== 'ExportNamedDeclaration' || node.source) return [];
  const { declaration, specifiers } = node;
  if (!declaration) {
    return specifiers.map(({ local, exported }) => [
      keyName(local, false),
      keyName(exported, false),
    ]);
  }
  const ids = 'id' in declaration ? [declaration.id] : declaration.declarations.map(({ id }) => id);
  return ids.flatMap(identifiersIn).map(({ name }) => [name, name]);
}

function propertiesOf(node: AnyNode | undefined, read: (value: AnyNode) => Export[0]): Export[] {
  if (node?.type !== 'ObjectExpression') return [];
  return node.properties.flatMap((property): Export[] =>
    property.type === 'Property'
      ? [[read(property.value), keyName(property.key, property.computed)]]
      : [],
  );
}

const variableName = (node: AnyNode): Export[0] =>
  node.type === 'Identifier' ? node.name : undefined;

/** What CommonJS assigns, and what compilers define as getters. */
function inEffect(node: AnyNode): Export[] {
  if (node.type === 'AssignmentExpression') {
    const name = nameAssignedBy(node);
    return sourcesOf(node.right).flatMap((source): Export[] => [
      [variableName(source), name],
      ...(name === MODULE_EXPORTS ? propertiesOf(source, variableName) : []),
    ]);
  }
  if (node.type !== 'CallExpression') return [];
  const callee = pathOf(node.callee).join('.');
  const [first, second, third] = node.arguments;
  if (callee === '__vite_ssr_exportName__') return [[returnedName(second), keyName(first, true)]];
  if (!second || !isExports(pathOf(first).join('.'))) return [];
  if (callee === 'Object.assign') return propertiesOf(second, variableName);
  if (callee !== 'Object.defineProperty') return [];
  const getter = propertiesOf(third, returnedName).find(([, key]) => key === 'get');
  return [[getter?.[0], keyName(second, true)]];
}

/** `{ name: () => variable }`, or webpack's `['name', 0, variable, 'name', () => variable]`. */
function inTable(table: AnyNode): Export[] {
  if (table.type !== 'ArrayExpression') return propertiesOf(table, returnedName);
  return table.elements.flatMap((key, at, all): Export[] => {
    if (key?.type !== 'Literal' || typeof key.value !== 'string') return [];
    const [getter, value] = [all[at + 1], all[at + 2]];
    const isValue = getter?.type === 'Literal' && getter.value === 0 && value;
    return [[isValue ? variableName(value) : returnedName(getter), key.value]];
  });
}

export function exportedNames(
  parsed: Pick<Parsed, 'body' | 'text'>,
  effects: readonly AnyNode[],
): Map<string, string[]> {
  const names = new Map<string, Set<string>>();
  const found = [
    ...parsed.body.flatMap(inStatement),
    ...getterTables(parsed, effects).flatMap(inTable),
    ...effects.flatMap(inEffect),
  ];
  for (const [variable, name] of found) {
    if (variable === undefined || name === undefined) continue;
    names.set(variable, (names.get(variable) ?? new Set<string>()).add(name));
  }
  return new Map([...names].map(([variable, all]) => [variable, [...all]]));
}
