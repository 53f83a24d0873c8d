import { type AnyNode, parse as parseProgram, type Program } from 'acorn';

export interface Parsed {
  readonly text: string;
  readonly program: Program;
  readonly isModule: boolean;
  /** The statements of the top level. */
  readonly body: readonly AnyNode[];
  /** Where code can go that is to run before all the rest. */
  readonly start: number;
  /** Where the top level ends. */
  readonly end: number;
}

/** These run nothing. After them, an insertion most often falls at the end of a line. */
function isInert(node: AnyNode): boolean {
  if (node.type === 'ExpressionStatement') return node.directive !== undefined;
  if (node.type === 'ExportNamedDeclaration') return !node.declaration || isInert(node.declaration);
  return ['ImportDeclaration', 'ExportAllDeclaration', 'FunctionDeclaration'].includes(node.type);
}

function programIn(text: string, format: string | undefined): Program {
  const read = (sourceType: 'module' | 'commonjs'): Program =>
    parseProgram(text, { ecmaVersion: 'latest', sourceType, ranges: true });
  if (format?.startsWith('module')) return read('module');
  try {
    return read('commonjs');
  } catch (error) {
    if (format?.startsWith('commonjs')) throw error;
    try {
      return read('module');
    } catch (other) {
      // The attempt that got further is the likelier one.
      throw (other as { pos: number }).pos > (error as { pos: number }).pos ? other : error;
    }
  }
}

/** tsx writes CommonJS as `__filename="…";(()=>{ … })()`. */
function wrappedBody({ body }: Program, text: string): (AnyNode & { body: AnyNode[] }) | undefined {
  const last = body.at(-1);
  if (!text.startsWith('__filename=') || last?.type !== 'ExpressionStatement') return undefined;
  if (last.expression.type !== 'CallExpression') return undefined;
  const { callee } = last.expression;
  const isWrapper =
    callee.type === 'ArrowFunctionExpression' && callee.body.type === 'BlockStatement';
  return isWrapper ? (callee.body as AnyNode & { body: AnyNode[] }) : undefined;
}

export function parse(text: string, format: string | undefined): Parsed {
  const program = programIn(text, format);
  const block = wrappedBody(program, text);
  const body = block?.body ?? program.body;
  const afterShebang = /^#!.*(?:\r\n|[\n\r\u2028\u2029])?/.exec(text)?.[0].length ?? 0;
  let start = block ? block.start + 1 : afterShebang;
  for (let index = 0; index < body.length && isInert(body[index]); index++) start = body[index].end;
  const end = block ? block.end - 1 : text.length;
  return { text, program, isModule: program.sourceType === 'module', body, start, end };
}
