// Inserts a notice after each part of the top level that may give a binding new functions.
import { type AnyNode, type ExportDefaultDeclaration, tokenizer, tokTypes } from 'acorn';
import { ANONYMOUS, MODULE_EXPORTS } from '../loader/manifest';
import { type Bindings, declarationIn, isAnonymousDefault } from './bindings';
import type { Edits } from './edits';
import { isExports } from './exported';
import type { Parsed } from './parse';
import { identifiersIn, keyName, mayHoldFunctions, pathOf } from './syntax';

/** A variable, and the one property of its value that is meant. */
type Change = readonly [name: string | undefined, key?: string];

function changeAt([root, ...keys]: readonly (string | undefined)[]): Change {
  const name = keys.length > 0 && isExports(root) ? MODULE_EXPORTS : root;
  return [name, keys[0] === 'prototype' ? keys[1] : keys[0]];
}

function changesBy(effect: AnyNode): Change[] {
  if (effect.type === 'AssignmentExpression') {
    return mayHoldFunctions(effect.right) ? [changeAt(pathOf(effect.left))] : [];
  }
  if (effect.type !== 'CallExpression') return [];
  // As in `Object.assign(api, …)`, `mixin(Cart.prototype)` and `__decorate([…], Cart, 'create')`.
  const changesAny = /^Object\.(?:assign|defineProp)|decorate/.test(
    pathOf(effect.callee).join('.'),
  );
  return effect.arguments.flatMap((argument, index): Change[] => {
    const path = pathOf(argument);
    if (!changesAny && path.at(-1) !== 'prototype' && !isExports(path.join('.'))) return [];
    const next = effect.arguments.at(index + 1);
    return [changeAt([...path, next && keyName(next, true)])];
  });
}

/** Makes `export default …` a declaration, in the room that the keywords took. */
function nameDefault(statement: ExportDefaultDeclaration, text: string, edits: Edits): void {
  const { start, declaration } = statement;
  const tokens = tokenizer(text.slice(start, statement.end), { ecmaVersion: 'latest' });
  const isHoisted = declaration.type === 'FunctionDeclaration';
  let token = tokens.getToken();
  while (token.type !== (isHoisted ? tokTypes.parenL : tokTypes._default))
    token = tokens.getToken();
  if (!isHoisted) return edits.overwrite(start, start + token.end, `let ${ANONYMOUS}=`);
  const keyword = `${declaration.async ? 'async ' : ''}function${declaration.generator ? '*' : ' '}`;
  edits.overwrite(start, start + token.start, keyword + ANONYMOUS);
}

export function insertNotices(
  { body, text }: Parsed,
  effects: readonly AnyNode[],
  bindings: Bindings,
  edits: Edits,
  notify: string,
): void {
  let seen = 0;
  /** The calls that tell of what has been declared, and of the effects so far. */
  function noticesUpTo(end: number, declared: readonly string[]): string {
    const changes = declared.map((name): Change => [name]);
    while (effects[seen]?.end <= end) changes.push(...changesBy(effects[seen++]));
    const calls = changes.flatMap(([name, key]) => {
      const index = bindings.indexOf(name);
      const args = key === undefined ? [index] : [index, JSON.stringify(key)];
      return index === undefined ? [] : [`${notify}(${args})`];
    });
    return [...new Set(calls)].join(',');
  }

  for (const { start } of bindings.loosened) edits.overwrite(start, start + 'const'.length, 'let');
  for (const statement of body) {
    const node = declarationIn(statement);
    const declared = node.type === 'ClassDeclaration' && node.id ? [node.id.name] : [];
    if (isAnonymousDefault(statement)) {
      nameDefault(statement as ExportDefaultDeclaration, text, edits);
      if (node.type !== 'FunctionDeclaration') declared.push(ANONYMOUS);
    } else if (node.type === 'VariableDeclaration' && !node.kind.endsWith('using')) {
      // An empty pattern declares nothing, and runs before the next declarator can take the function.
      for (const { id, init, end } of node.declarations) {
        const isData = id.type === 'Identifier' && !mayHoldFunctions(init);
        const names = isData ? [] : identifiersIn(id).map(({ name }) => name);
        const notices = noticesUpTo(end, names);
        // Without a semicolon, the next line might now be read as going on.
        if (notices) edits.insert(end, `,{}=(${notices})${end === statement.end ? ';' : ''}`);
      }
    }
    const notices = noticesUpTo(statement.end, declared);
    if (notices) edits.insert(statement.end, `;${notices};`);
  }
}
