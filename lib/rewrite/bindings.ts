// The variables of a file's top level, and of its top-level blocks, that may hold functions.
import type { AnyNode, FunctionExpression, Identifier, VariableDeclaration } from 'acorn';
import { exportedNames } from './exported';
import { ANONYMOUS, type BindingFacts, fingerprint, MODULE_EXPORTS, type Origin } from './manifest';
import { Origins, strongest } from './origins';
import type { Parsed } from './parse';
import type { Survey } from './survey';
import {
  holdsList,
  identifiersIn,
  isDefinition,
  isFunction,
  mayHoldFunctions,
  pathOf,
  sourcesOf,
  statementsIn,
} from './syntax';

export interface Declared {
  readonly facts: BindingFacts;
  readonly isAssignable: boolean;
  /** It belongs to a block, and can't be reached from the end of the file. */
  readonly isLocal: boolean;
}

interface Variable {
  readonly id: Identifier;
  readonly isAssignable?: boolean;
  readonly isHoisted?: true;
  readonly isLocal?: boolean;
}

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

/**
 * The statements nested in `outer` at any depth. `isListed` says that one is directly in a block or a `case`.
 */
function nestedIn(outer: AnyNode): [statement: AnyNode, isListed: boolean][] {
  return statementsIn(outer).flatMap((inner) => [[inner, holdsList(outer)], ...nestedIn(inner)]);
}

export class Bindings {
  readonly list: Declared[] = [];
  readonly origins: Origins;
  /** The `const` statements that have to become `let`. */
  readonly loosened: VariableDeclaration[] = [];
  /** The function expressions whose own names have to become variables. */
  readonly selfNamed = new Set<FunctionExpression>();
  /** The variables that are taken for a compiler's. */
  readonly passedOver: Identifier[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly byDeclaration = new Map<AnyNode, number>();
  private readonly exported: Map<string, string[]>;
  /** Each variable, with the values that the top level gives it. */
  private readonly values = new Map<string, AnyNode[]>();

  constructor(
    private readonly parsed: Parsed,
    private readonly survey: Survey,
  ) {
    const { body, isModule } = parsed;
    const nested = body.flatMap(nestedIn);
    const declarations = [...body.map(declarationIn), ...nested.map(([node]) => node)];
    this.origins = new Origins(declarations);
    this.exported = exportedNames(parsed, survey.effects);
    this.collectValues(declarations);
    for (const statement of body) this.addFrom(statement);
    for (const [statement, isListed] of nested) this.addFromBlock(statement, isListed);
    this.findSelfNamed();
    if (isModule) return;
    if (!this.values.has('module')) {
      this.add({ name: MODULE_EXPORTS, origin: this.originOf(MODULE_EXPORTS), exportedAs: [] });
    }
    // `exports` may hold an exported function, as after `exports = module.exports = fn`.
    this.add({ name: 'exports', origin: 'borrowed', exportedAs: [] });
  }

  indexOf(name: string | undefined): number | undefined {
    return this.indexes.get(name!);
  }

  /** The binding that an identifier in a declaration stands for, if it is one of ours. */
  declaredBy(id: AnyNode | null | undefined): number | undefined {
    return this.byDeclaration.get(id!);
  }

  /** The values that the top level gives a variable. */
  valuesOf(name: string | undefined): readonly AnyNode[] {
    return this.values.get(name!) ?? [];
  }

  private collectValues(declarations: readonly AnyNode[]): void {
    const { values } = this;
    const give = (name: string, value: AnyNode | null | undefined): void => {
      if (!values.has(name)) values.set(name, []);
      if (value) values.get(name)!.push(value);
    };
    for (const node of declarations) {
      if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
        if (node.id) give(node.id.name, node);
      } else if (node.type === 'VariableDeclaration') {
        for (const { id, init } of node.declarations) {
          // In `const { a } = make()`, `a` counts as made. Destructured from anything else, its origin is
          // unknown.
          const isWhole = id.type === 'Identifier' || this.origins.of(init) === 'made';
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
    const { origins } = this;
    const values = this.valuesOf(name);
    const origin = strongest(...new Set(values.map((value) => origins.of(value))));
    if (origin !== 'made' || name === MODULE_EXPORTS || this.exported.has(name)) return origin;
    // `memoize(add)` counts as the file's own function because `add` is one. `debug('app')` does not.
    const isOwn = (node: AnyNode): boolean =>
      isDefinition(node) || this.valuesOf(pathOf(node)[0]).flatMap(sourcesOf).some(isDefinition);
    const calls = values.flatMap((value) => origins.callsBehind(value));
    return calls.some((call) => [call.callee, ...call.arguments].some(isOwn)) ? 'made' : 'borrowed';
  }

  private addFrom(statement: AnyNode): void {
    const node = declarationIn(statement);
    const isHoisted = node.type === 'FunctionDeclaration' || undefined;
    if (isAnonymousDefault(statement)) {
      const origin = this.origins.of(node);
      this.add({ name: ANONYMOUS, origin, exportedAs: ['default'], isHoisted });
    } else if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
      this.addVariable({ id: node.id!, isHoisted });
    } else if (node.type === 'VariableDeclaration') {
      const isWanted = (values: readonly AnyNode[]): boolean =>
        node.kind !== 'const' || values.some(mayHoldFunctions);
      this.addVariables(node, isWanted, false);
    }
  }

  private addFromBlock(node: AnyNode, isListed: boolean): void {
    if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
      const variable = { id: node.id! };
      // In sloppy mode, a block's function is copied to a variable of the top level.
      if (isFunction(node) && !this.parsed.isModule) this.addVariable(variable);
      if (isListed) this.addVariable({ ...variable, isLocal: true });
    } else if (node.type === 'VariableDeclaration') {
      const isLocal = node.kind !== 'var';
      const isWanted = (values: readonly AnyNode[]): boolean =>
        values.some(isLocal ? (value) => sourcesOf(value).some(isDefinition) : mayHoldFunctions);
      this.addVariables(node, isWanted, isLocal);
    }
  }

  private addVariables(
    node: VariableDeclaration,
    isWanted: (values: readonly AnyNode[]) => boolean,
    isLocal: boolean,
  ): void {
    if (node.kind.endsWith('using')) return;
    const isConst = node.kind === 'const';
    const all = node.declarations.flatMap(({ id }) => identifiersIn(id));
    const wanted = all.filter(({ name }) => isWanted(this.valuesOf(name)));
    if (wanted.length === 0) return;
    // Assigning to a `const` has to go on failing.
    const isAssignable = !isConst || !all.some((id) => this.survey.isAssigned(id));
    if (isConst && isAssignable) this.loosened.push(node);
    for (const id of wanted) this.addVariable({ id, isAssignable, isLocal });
  }

  private addVariable({ id, isAssignable, isHoisted, isLocal }: Variable): void {
    const { name } = id;
    const { origins, parsed, survey } = this;
    const exportedAs = this.exported.get(name) ?? [];
    if (exportedAs.length === 0 && survey.compilersNames.has(id)) {
      this.passedOver.push(id);
      return;
    }
    const origin = this.originOf(name);
    const values = this.valuesOf(name);
    const mayBePlain =
      origin !== 'borrowed' && !values.every(({ type }) => /^(?:Class|New)/.test(type));
    const callbacks = values
      .flatMap((value) => origins.callsBehind(value))
      .flatMap((call) => call.arguments.filter(isFunction))
      .map(({ start, end }) => fingerprint(parsed.text.slice(start, end)));
    const facts: BindingFacts = {
      name,
      origin,
      exportedAs,
      isHoisted,
      isConstructor: (mayBePlain && survey.isConstructed(id)) || undefined,
      isImport: (origin === 'borrowed' && origins.imports.has(name)) || undefined,
      callbackFingerprints: callbacks.length > 0 ? callbacks : undefined,
    };
    this.byDeclaration.set(id, this.add(facts, isAssignable, isLocal));
  }

  private add(facts: BindingFacts, isAssignable = true, isLocal = false): number {
    const known = this.indexes.get(facts.name);
    if (known !== undefined && !isLocal && !this.list[known].isLocal) return known;
    const index = this.list.push({ facts, isAssignable, isLocal }) - 1;
    if (known === undefined || !isLocal) this.indexes.set(facts.name, index);
    return index;
  }

  private findSelfNamed(): void {
    const { survey } = this;
    for (const { node, holder, isTopLevel } of survey.functions) {
      if (node.type !== 'FunctionExpression' || !holder || !isTopLevel) continue;
      if (!survey.namesItself(node)) continue;
      // A constructor is never replaced, and assigning to the name has to stay without effect.
      if (!survey.isConstructed(node.id!) && !survey.isAssigned(node.id!)) this.selfNamed.add(node);
    }
  }
}
