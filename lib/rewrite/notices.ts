// Inserts a notice after each part of the top level that may give a binding new functions.
import type {
  AnyNode,
  Class,
  ExportDefaultDeclaration,
  ReturnStatement,
  VariableDeclaration,
} from 'acorn';
import { tokenizer, tokTypes } from 'acorn';
import { type Bindings, type Declared, declarationIn, isAnonymousDefault } from './bindings';
import { changesBy } from './changes';
import type { Edits } from './edits';
import { ANONYMOUS } from './manifest';
import { marked } from './marks';
import type { Parsed } from './parse';
import type { Survey } from './survey';
import {
  holdsList,
  identifiersIn,
  isFunction,
  keyName,
  mayHoldFunctions,
  nameGivenBy,
  pathOf,
  sourcesOf,
  statementsIn,
} from './syntax';

/**
 * The `get` and `set` of a `Reference`, as text. `notify` is a safe prefix: no name in the file starts with
 * it.
 */
function accessors(name: string, notify: string, isAssignable = true): string {
  return `get:()=>${name}${isAssignable ? `,set:${notify}_=>{${name}=${notify}_}` : ''}`;
}

/** Makes `export default …` a declaration, in the room that the keywords took. */
function nameDefault(statement: ExportDefaultDeclaration, text: string, edits: Edits): void {
  const { start, declaration } = statement;
  const tokens = tokenizer(text.slice(start, statement.end), { ecmaVersion: 'latest' });
  const isHoisted = declaration.type === 'FunctionDeclaration';
  let token = tokens.getToken();
  while (token.type !== (isHoisted ? tokTypes.parenL : tokTypes._default))
    token = tokens.getToken();
  if (!isHoisted) {
    edits.overwrite(start, start + token.end, `let ${ANONYMOUS}=`);
    if (!declaration.type.startsWith('Class')) return;
    // `{default: class {}}.default` names the class `default` from the start, as static initializers and
    // stack traces need.
    edits.insert(declaration.start, '{default:');
    return edits.insert(declaration.end, '}.default');
  }
  if (edits.keepsFunctionTexts) return edits.insert(start + token.start, marked(ANONYMOUS));
  const keyword = `${declaration.async ? 'async ' : ''}function${declaration.generator ? '*' : ' '}`;
  edits.overwrite(start, start + token.start, keyword + ANONYMOUS);
}

/** Whether a static field or block may take a reference to one of the class's functions. */
function mayTakeReferences(element: Class['body']['body'][number], text: string): boolean {
  if (element.type === 'MethodDefinition') return false;
  if (element.type === 'PropertyDefinition') {
    const { value } = element;
    return element.static && !!value && !isFunction(value) && !/Literal$/.test(value.type);
  }
  return !/^static\s*\{\s*__name\(/.test(text.slice(element.start, element.end)); // esbuild's
}

export class Notices {
  /** How many of the effects have had their notices. */
  private seen = 0;

  constructor(
    private readonly parsed: Parsed,
    private readonly survey: Survey,
    private readonly bindings: Bindings,
    private readonly edits: Edits,
    private readonly notify: string,
  ) {}

  insertAll(): void {
    const { bindings, edits, notify } = this;
    for (const { start } of bindings.loosened)
      edits.overwrite(start, start + 'const'.length, 'let');
    // Turns each function expression into a declaration, whose text is the same but whose name is assignable.
    for (const { id, start, end } of bindings.selfNamed) {
      edits.insert(start, ` ${notify}.named(()=>{`);
      edits.insert(end, `return{${accessors(id!.name, notify)}}})`);
    }
    for (const [Class, holder] of this.survey.instantiated) this.aroundClass(Class, holder);
    for (const node of this.survey.effects) {
      if (node.type !== 'AssignmentExpression' || this.survey.effectsInWith.has(node)) continue;
      this.inClasses(node.right, bindings.indexOf(pathOf(node.left).join()), nameGivenBy(node));
    }
    for (const statement of this.survey.returns) this.inReturn(statement);
    for (const statement of this.parsed.body) this.inStatement(statement, true);
  }

  /** A `return` skips the notice at the file's end, so it gives that notice itself, once it has its value. */
  private inReturn({ start, end, argument }: ReturnStatement): void {
    const { edits, notify, parsed } = this;
    const hasSemicolon = parsed.text[end - 1] === ';';
    edits.insert(start + 'return'.length, argument ? '[(' : '[(void 0');
    edits.insert(hasSemicolon ? end - 1 : end, `),${notify}()][0]${hasSemicolon ? '' : ';'}`);
  }

  /** With `isListed`, a statement can be added after this one. */
  private inStatement(statement: AnyNode, isListed: boolean): void {
    const { bindings, edits } = this;
    const node = declarationIn(statement);
    const declared: (number | undefined)[] = [];
    if (isAnonymousDefault(statement)) {
      nameDefault(statement as ExportDefaultDeclaration, this.parsed.text, edits);
      if (node.type !== 'FunctionDeclaration') declared.push(bindings.indexOf(ANONYMOUS));
      this.inClasses(node, bindings.indexOf(ANONYMOUS), 'default');
    } else if (node.type === 'ClassDeclaration') {
      declared.push(bindings.declaredBy(node.id));
      this.inClasses(node, declared[0], node.id!.name);
    } else if (node.type === 'VariableDeclaration' && !node.kind.endsWith('using')) {
      this.inDeclarators(node, statement.end);
    } else {
      this.inBlock(node);
    }
    const notices = isListed && this.upTo(statement.end, declared);
    if (notices) edits.insert(statement.end, `;${notices};`);
  }

  private inBlock(block: AnyNode): void {
    const statements = statementsIn(block);
    // A block's functions have their values from its start.
    const hoisted = statements.map((one) =>
      one.type === 'FunctionDeclaration' ? this.bindings.declaredBy(one.id) : undefined,
    );
    const notices = holdsList(block) && this.upTo(-1, hoisted);
    if (notices) this.edits.insert(statements[0].start, `${notices};`);
    for (const statement of statements) this.inStatement(statement, holdsList(block));
  }

  /**
   * Adds each notice as `,{}=(notice)`, which declares nothing and runs before the next declarator can copy
   * the function.
   */
  private inDeclarators({ declarations }: VariableDeclaration, statementEnd: number): void {
    for (const { id, init, end } of declarations) {
      const isData = id.type === 'Identifier' && !mayHoldFunctions(init);
      const declared = isData ? [] : identifiersIn(id).map((one) => this.bindings.declaredBy(one));
      if (id.type === 'Identifier' && init?.type !== 'AssignmentExpression') {
        this.inClasses(init, declared[0], id.name);
      }
      const notices = this.upTo(end, declared);
      // Without a semicolon, the next line might be parsed as continuing our insertion.
      if (notices) this.edits.insert(end, `,{}=(${notices})${end === statementEnd ? ';' : ''}`);
    }
  }

  /** The constructor of a `new class { … }` may call or bind a method before any variable holds the class. */
  private aroundClass({ start, end }: AnyNode, holder: AnyNode | undefined): void {
    const { bindings, edits, notify } = this;
    const target =
      holder && ('left' in holder ? holder.left : 'id' in holder ? holder.id : undefined);
    const args = [bindings.indexOf(pathOf(target).join()), (holder && nameGivenBy(holder)) ?? ''];
    edits.insert(start, `(${notify}.instantiating(`);
    edits.insert(end, `,${JSON.stringify(args).slice(1, -1)}))`);
  }

  /** A static initializer runs before the class has been declared, so its notice has to go inside. */
  private inClasses(value: AnyNode | null | undefined, binding?: number, name?: string): void {
    const { notify, edits, parsed } = this;
    if (value?.type === 'AssignmentExpression' || (binding ?? name) === undefined) return;
    for (const node of sourcesOf(value)) {
      if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') continue;
      /** The static fields since the last notice. The first notice is for the whole class. */
      let keys: string[] | undefined;
      for (const element of node.body.body) {
        if (keys?.length !== 0 && mayTakeReferences(element, parsed.text)) {
          const args = JSON.stringify([binding ?? null, name ?? '', ...(keys ? [keys] : [])]);
          const call = `${notify}.statics(this,${args.slice(1, -1)})`;
          // The `typeof` check is for a class whose text is evaluated elsewhere, without our variable.
          edits.insert(element.start, marked(`;static{typeof ${notify}=="function"&&${call}}`));
          keys = [];
        }
        if (element.type === 'StaticBlock') keys = undefined;
        if (element.type !== 'PropertyDefinition' || !element.static) continue;
        const key = keyName(element.key, element.computed);
        if (key === undefined) keys = undefined;
        else if (mayHoldFunctions(element.value)) keys?.push(key);
      }
    }
  }

  /** The calls that tell of what has been declared, and of the effects so far. */
  private upTo(end: number, declared: readonly (number | undefined)[]): string {
    const { bindings, notify } = this;
    const { effects } = this.survey;
    const calls = new Set<string>();
    for (const index of declared) {
      if (index !== undefined) calls.add(this.declaring(index, bindings.list[index]));
    }
    while (effects[this.seen]?.end <= end) {
      for (const [name, keys] of changesBy(effects[this.seen++], bindings)) {
        const index = bindings.indexOf(name);
        const args = keys === undefined ? [index] : [index, JSON.stringify(keys)];
        if (index !== undefined) calls.add(`${notify}(${args})`);
      }
    }
    return [...calls].join(',');
  }

  private declaring(index: number, { facts, isAssignable, isLocal }: Declared): string {
    const { notify } = this;
    if (!isLocal) return `${notify}(${index})`;
    return `${notify}.local(${index},{${accessors(facts.name, notify, isAssignable)}})`;
  }
}
