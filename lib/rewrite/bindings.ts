// The top-level variables of a file that may hold functions.
import type { AnyNode, Identifier, VariableDeclaration } from 'acorn';
import {
  ANONYMOUS,
  type BindingFacts,
  fingerprint,
  MODULE_EXPORTS,
  type Origin,
} from '../loader/manifest';
import { exportedNames } from './exported';
import { callsBehind, originOf, strongest } from './origins';
import type { Parsed } from './parse';
import type { Survey } from './survey';
import {
  identifiersIn,
  isDefinition,
  isFunction,
  mayHoldFunctions,
  pathOf,
  sourcesOf,
} from './syntax';

export interface Declared {
  readonly facts: BindingFacts;
  readonly isAssignable: boolean;
}

/** What compilers add to a file: TypeScript and esbuild as `var`, Babel and SWC as functions. */
const HELPER_VARIABLE = /^__[a-z]/;
const HELPER_FUNCTION =
  /^(?:_(?:interop|get_?require|export(?:_star)?$|class_?(?:call|private)|create_?(?:class|super)|define_?propert|to_?(?:property|primitive)|type_?of$|async_?to_?gen|object_?(?:spread|without)|ts_)|asyncGeneratorStep$)/i;

/** The declaration in a statement, which may be exported. */
export function declarationIn(statement: AnyNode): AnyNode {
  return ('declaration' in statement && statement.declaration) || statement;
}

export function isAnonymousDefault(statement: AnyNode): boolean {
  if (statement.type !== 'ExportDefaultDeclaration') return false;
  const { declaration } = statement;
  if (!declaration.type.endsWith('Declaration')) return mayHoldFunctions(declaration);
  return !(declaration as { id?: unknown }).id;
}

export class Bindings {
  readonly list: Declared[] = [];
  /** The `const` statements that have to become `let`. */
  readonly loosened: VariableDeclaration[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly exported: Map<string, string[]>;
  /** Each top-level variable, with the values that the top level gives it. */
  private readonly values = new Map<string, AnyNode[]>();

  constructor(
    private readonly parsed: Parsed,
    private readonly survey: Survey,
  ) {
    this.exported = exportedNames(parsed.body, survey.effects);
    this.collectValues();
    for (const statement of parsed.body) this.addFrom(statement);
    if (parsed.isModule) return;
    if (!this.values.has('module')) {
      this.add({ name: MODULE_EXPORTS, origin: this.originOf(MODULE_EXPORTS), exportedAs: [] });
    }
    // It may be another name for an exported function.
    this.add({ name: 'exports', origin: 'borrowed', exportedAs: [] });
  }

  indexOf(name: string | undefined): number | undefined {
    return this.indexes.get(name!);
  }

  private collectValues(): void {
    const { values } = this;
    const give = (name: string, value: AnyNode | null | undefined): void => {
      if (!values.has(name)) values.set(name, []);
      if (value) values.get(name)!.push(value);
    };
    for (const node of this.parsed.body.map(declarationIn)) {
      if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
        if (node.id) give(node.id.name, node);
      } else if (node.type === 'VariableDeclaration') {
        for (const { id, init } of node.declarations) {
          // A part of what a call has made is made too, and a part of anything else may be anything.
          const isWhole = id.type === 'Identifier' || originOf(init) === 'made';
          for (const { name } of identifiersIn(id)) give(name, isWhole ? init : id);
        }
      }
    }
    for (const node of this.survey.effects) {
      if (node.type !== 'AssignmentExpression') continue;
      const [name, ...keys] = pathOf(node.left);
      if (keys.length === 0 && (values.has(name!) || name === MODULE_EXPORTS))
        give(name!, node.right);
    }
  }

  private originOf(name: string): Origin {
    const values = this.values.get(name) ?? [];
    const origin = strongest(...values.map(originOf));
    if (origin !== 'made' || name === MODULE_EXPORTS || this.exported.has(name)) return origin;
    // `memoize(add)` is as good as the file's own function, and `debug('app')` is not.
    const isOwn = (node: AnyNode): boolean =>
      isDefinition(node) ||
      (this.values.get(pathOf(node)[0]!)?.flatMap(sourcesOf).some(isDefinition) ?? false);
    const calls = values.flatMap(callsBehind);
    return calls.some((call) => [call.callee, ...call.arguments].some(isOwn)) ? 'made' : 'borrowed';
  }

  private addFrom(statement: AnyNode): void {
    const node = declarationIn(statement);
    const isHoisted = node.type === 'FunctionDeclaration' || undefined;
    if (isAnonymousDefault(statement)) {
      this.add({ name: ANONYMOUS, origin: originOf(node), exportedAs: ['default'], isHoisted });
    } else if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
      this.addVariable(node.id!, HELPER_FUNCTION, true, isHoisted);
    } else if (node.type === 'VariableDeclaration' && !node.kind.endsWith('using')) {
      this.addVariables(node);
    }
  }

  private addVariables(node: VariableDeclaration): void {
    const isConst = node.kind === 'const';
    const all = node.declarations.flatMap(({ id }) => identifiersIn(id));
    const wanted = all.filter(
      ({ name }) => !isConst || this.values.get(name)!.some(mayHoldFunctions),
    );
    if (wanted.length === 0) return;
    // Assigning to a `const` has to go on failing.
    const isAssignable = !isConst || !all.some((id) => this.survey.isAssigned(id));
    if (isConst && isAssignable) this.loosened.push(node);
    const helpers = node.kind === 'var' ? HELPER_VARIABLE : undefined;
    for (const id of wanted) this.addVariable(id, helpers, isAssignable);
  }

  private addVariable(
    id: Identifier,
    helpers: RegExp | undefined,
    isAssignable: boolean,
    isHoisted?: true,
  ): void {
    const { name } = id;
    const exportedAs = this.exported.get(name) ?? [];
    if (exportedAs.length === 0 && helpers?.test(name)) return;
    const origin = this.originOf(name);
    const values = this.values.get(name)!;
    const mayBePlain =
      origin !== 'borrowed' && !values.every(({ type }) => /^(?:Class|New)/.test(type));
    const isConstructor = (mayBePlain && this.survey.isConstructed(id)) || undefined;
    const handed = values.flatMap(callsBehind).flatMap((call) => call.arguments.filter(isFunction));
    const prints = handed.map(({ start, end }) => fingerprint(this.parsed.text, start, end));
    const handsOver = prints.length > 0 ? prints : undefined;
    this.add({ name, origin, exportedAs, isHoisted, isConstructor, handsOver }, isAssignable);
  }

  private add(facts: BindingFacts, isAssignable = true): void {
    if (this.indexes.has(facts.name)) return;
    this.indexes.set(facts.name, this.list.length);
    this.list.push({ facts, isAssignable });
  }
}
