// An arrow has no `arguments`, so its probe gets its parameters, and a rest parameter for any more.
import type { AnyNode, ArrowFunctionExpression } from 'acorn';
import { keyName, skipSpace } from '../syntax';

/**
 * An expression that rebuilds a destructured argument from its variables, as the argument itself has no name.
 */
function rebuilt(pattern: AnyNode | null): string {
  switch (pattern?.type) {
    case 'Identifier':
      return pattern.name;
    case 'AssignmentPattern':
      return rebuilt(pattern.left);
    case 'ArrayPattern':
      return `[${pattern.elements.filter((one) => one?.type !== 'RestElement').map(rebuilt)}]`;
    case 'ObjectPattern':
      return `{${pattern.properties.flatMap((one) => {
        if (one.type === 'RestElement') return [`...${rebuilt(one.argument)}`];
        const key = keyName(one.key, one.computed);
        // The key may hold anything, such as the end of a comment or of a line.
        return key !== undefined && /^[\w$-]+$/.test(key)
          ? [`["${key}"]:${rebuilt(one.value)}`]
          : [];
      })}}`;
    default:
      return 'void 0';
  }
}

/** Inserts the rest parameter. Returns the arguments for `Enter`, and the place just after the `=>`. */
export function prepareArrow(
  { params, start, async, body }: ArrowFunctionExpression,
  text: string,
  restName: string,
  insert: (at: number, code: string) => void,
): { args: string; afterArrow: number } {
  const last = params.at(-1);
  let at = skipSpace(
    text,
    last ? last.end : skipSpace(text, start + (async ? 'async'.length : 0)) + 1,
  );
  const hasComma = text[at] === ',';
  if (hasComma) at = skipSpace(text, at + 1);
  const hasParentheses = text[at] === ')';
  const afterArrow = (hasParentheses ? skipSpace(text, at + 1) : at) + '=>'.length;
  if (last?.type === 'RestElement') {
    const rest = last.argument.type === 'ObjectPattern' ? '' : `,${rebuilt(last.argument)}`;
    return { args: `[${params.slice(0, -1).map(rebuilt)}]${rest}`, afterArrow };
  }
  const named = `[${params.map(rebuilt)}]`;
  // 'use strict' is not allowed after a rest parameter.
  const hasDirective =
    body.type === 'BlockStatement' && body.body.some((one) => 'directive' in one);
  if (hasDirective) return { args: named, afterArrow };
  if (hasParentheses) {
    insert(at, `${last && !hasComma ? ',' : ''}...${restName}`);
  } else {
    insert(last!.start, '(');
    insert(last!.end, `,...${restName})`);
  }
  return { args: `${named},${restName}`, afterArrow };
}
