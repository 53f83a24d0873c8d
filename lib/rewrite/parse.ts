// Parses a file, and finds its top level.
import { type AnyNode, type Options, Parser, type Program, tokTypes } from 'acorn';
import importPhases from 'acorn-import-phases';
import { FUNCTION_BODY } from '../loader/types';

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

/**
 * Statements that run no code. Our first insertion goes after them, where it usually ends a line and so moves
 * no column.
 */
function isInert(node: AnyNode): boolean {
  if (node.type === 'ExpressionStatement') return node.directive !== undefined;
  if (node.type === 'ExportNamedDeclaration') return !node.declaration || isInert(node.declaration);
  return ['ImportDeclaration', 'ExportAllDeclaration', 'FunctionDeclaration'].includes(node.type);
}

/** The parts of acorn that its plugins use. */
interface Internals {
  type: unknown;
  isContextual(name: string): boolean;
  canInsertSemicolon(): boolean;
  parseWithClause(): unknown;
  scopeStack: Record<'var' | 'lexical' | 'functions', string[]>[];
  enterScope(flags: number): void;
  toAssignable(node: AnyNode | null, ...rest: unknown[]): unknown;
  checkLValSimple(node: AnyNode, ...rest: unknown[]): void;
  validateRegExpPattern(): void;
}

/**
 * A list of names with a constant-time `indexOf`. acorn calls that at each declaration, only to test
 * membership.
 */
class Names extends Array<string> {
  private readonly all = new Set<string>();

  override push(name: string): number {
    this.all.add(name);
    return super.push(name);
  }

  override indexOf(name: string): number {
    return this.all.has(name) ? 0 : -1;
  }
}

class NodeParser extends (Parser.extend(importPhases()) as unknown as new () => Internals) {
  /** The top level, also inside a bundler's wrapper, may have very many names. */
  override enterScope(flags: number): void {
    super.enterScope(flags);
    if (this.scopeStack.length > 2) return;
    const lists = { var: new Names(), lexical: new Names(), functions: new Names() };
    Object.assign(this.scopeStack.at(-1)!, lists);
  }

  /** Node 20 also runs `import … assert { type: 'json' }`, the earlier spelling of `with`. */
  override parseWithClause(): unknown {
    if (this.isContextual('assert') && !this.canInsertSemicolon()) this.type = tokTypes._with;
    return super.parseWithClause();
  }

  /** V8 compiles `f() = 1` and `f()++`, and throws only if they are reached. */
  override toAssignable(node: AnyNode | null, ...rest: unknown[]): unknown {
    return node?.type === 'CallExpression' ? node : super.toAssignable(node, ...rest);
  }

  override checkLValSimple(node: AnyNode, ...rest: unknown[]): void {
    if (node.type !== 'CallExpression') super.checkLValSimple(node, ...rest);
  }

  /** V8 checks patterns itself, and may know Unicode properties that acorn does not. */
  override validateRegExpPattern(): void {}
}

const MODULE = { sourceType: 'module' } as const;
const COMMONJS = { sourceType: 'commonjs' } as const;
const ASYNC_BODY = { allowAwaitOutsideFunction: true, allowReturnOutsideFunction: true };

function programIn(text: string, format: string | undefined): Program {
  const read = (options: Partial<Options>): Program =>
    Parser.parse.call(NodeParser, text, { ecmaVersion: 'latest', ranges: true, ...options });
  if (format?.startsWith('module')) return read(MODULE);
  // A script may use `await` as a name, and so would read `await (x)` as a call.
  const isAsyncBody = format === FUNCTION_BODY && text.includes('__vite_ssr_');
  try {
    return read(isAsyncBody ? ASYNC_BODY : COMMONJS);
  } catch (error) {
    if (format?.startsWith('commonjs')) throw error;
    try {
      return read(format === FUNCTION_BODY ? ASYNC_BODY : MODULE);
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

/** Code for the end of the top level goes on a line of its own, since the last may end in a comment. */
export const lastLine = ({ end, text }: Parsed, code: string): string =>
  end === text.length ? `\n${code}` : code;
