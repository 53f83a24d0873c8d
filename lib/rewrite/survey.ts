// One walk over a whole file, for what its declarations alone don't show.
import type {
  AnyNode,
  FunctionExpression,
  Identifier,
  NewExpression,
  Node,
  ReturnStatement,
} from 'acorn';
import { ancestor } from 'acorn-walk';
import { analyze } from 'eslint-scope';
import { isHelper } from './helpers';
import { fieldDefinedBy, Makers } from './makers';
import { fingerprint } from './manifest';
import type { Parsed } from './parse';
import { isScaffolding } from './scaffolding';
import {
  holderOf,
  identifiersIn,
  isDefinition,
  isFunction,
  mayClaimNames,
  keyName,
  pathOf,
  sourcesOf,
} from './syntax';

type Uses = Map<string, Identifier[]>;

/** A function of the file, and where it stands. */
export interface Written {
  readonly node: AnyNode;
  readonly fingerprint: number;
  /** The declarator, assignment, property or class member whose value it is. */
  readonly holder: AnyNode | undefined;
  /** No function, class or `with` is around it. */
  readonly isTopLevel: boolean;
  /** It may be made more than once. */
  readonly isRepeated: boolean;
  /** The field's name, if the function is the value in a compiler's `_defineProperty(this, 'send', …)`. */
  readonly field: string | undefined;
}

function note(uses: Uses, node: AnyNode | null | undefined): void {
  for (const identifier of identifiersIn(node)) {
    if (!uses.has(identifier.name)) uses.set(identifier.name, []);
    uses.get(identifier.name)!.push(identifier);
  }
}

/** Whether a function is called where it stands, or is the factory of a UMD wrapper that is. */
export function runsOnce(fn: AnyNode, parent: AnyNode | undefined, grandparent?: AnyNode): boolean {
  if (parent?.type === 'MemberExpression') {
    return grandparent?.type === 'CallExpression' && keyName(parent.property, false) !== 'bind';
  }
  if (parent?.type !== 'CallExpression') return false;
  return parent.callee === fn || isFunction(parent.callee);
}

/** Whether the node at `ancestors.at(-1)` may be evaluated more than once. */
export function isRepeated(ancestors: readonly AnyNode[]): boolean {
  return ancestors.slice(0, -1).some((node, at) => {
    if (isFunction(node)) return !runsOnce(node, ancestors[at - 1], ancestors[at - 2]);
    if (node.type === 'PropertyDefinition') return !node.static;
    return /^(?:For|While|DoWhile)/.test(node.type);
  });
}

const endsTopLevel = (node: AnyNode): boolean => isDefinition(node) || mayClaimNames(node);

export class Survey {
  /** The fingerprint of each function and class. */
  readonly fingerprints = new Map<AnyNode, number>();
  readonly makers = new Makers();
  /** The user's functions, without what a compiler has added. */
  readonly functions: Written[] = [];
  /** Where a compiler declares the names of its own functions. */
  readonly compilersNames = new Set<AnyNode>();
  /**
   * The assignments, calls, object literals and class bodies that the top level runs itself, in the
   * order of their ends.
   */
  readonly effects: AnyNode[] = [];
  /** The effects inside which nothing can be inserted. */
  readonly effectsInWith = new Set<AnyNode>();
  /** Each `new class { … }` of the top level, with the holder of its instance. */
  readonly instantiated: [Class: AnyNode, holder: AnyNode | undefined][] = [];
  /** The `return` statements that end the file, as CommonJS allows. */
  readonly returns: ReturnStatement[] = [];
  /** The expressions whose values are bound, passed to a call or put in a list. */
  readonly copied: AnyNode[] = [];
  private readonly assigned: Uses = new Map();
  private readonly constructed: Uses = new Map();
  private readonly read: Uses = new Map();
  private readonly called = new Set<string>();
  private declarations: Map<unknown, readonly unknown[] | undefined> | undefined = undefined;

  constructor(private readonly parsed: Parsed) {
    const { assigned, constructed, copied } = this;
    const print = (node: Node, start = node.start): number => {
      const hash = fingerprint(parsed.text.slice(start, node.end));
      this.fingerprints.set(node as AnyNode, hash);
      return hash;
    };
    const effect = (node: AnyNode, _: unknown, ancestors: Node[]): void => {
      if ((ancestors as AnyNode[]).some(isDefinition)) return;
      this.effects.push(node);
      if ((ancestors as AnyNode[]).some(mayClaimNames)) this.effectsInWith.add(node);
    };
    const copy = (nodes: readonly (AnyNode | null)[]): void => {
      for (const node of nodes) if (node && pathOf(node).length > 0) copied.push(node);
    };
    for (const statement of parsed.body) {
      ancestor(statement, {
        Function: (node, _, ancestors) => this.addFunction(node, ancestors as AnyNode[], print),
        Class: (node, _, ancestors) => {
          print(node);
          note(constructed, node.superClass);
          effect(node.body, _, ancestors.slice(0, -1));
        },
        Identifier: (node) => note(this.read, node),
        AssignmentExpression(node, state, ancestors) {
          note(assigned, node.left);
          effect(node, state, ancestors);
        },
        CallExpression: (node, state, ancestors) => {
          const { callee } = node;
          if (callee.type === 'Identifier') this.called.add(callee.name);
          if (callee.type === 'MemberExpression' && keyName(callee.property, false) === 'bind') {
            copied.push(callee.object);
          }
          if (!/^(?:__|Object$)/.test(pathOf(callee)[0] ?? '')) copy(node.arguments);
          effect(node, state, ancestors);
        },
        ArrayExpression: (node) => copy(node.elements),
        ObjectExpression: effect,
        ReturnStatement: (node, _, ancestors) => {
          if (!(ancestors as AnyNode[]).some(endsTopLevel)) this.returns.push(node);
          this.makers.addReturn(node.argument, ancestors as AnyNode[]);
        },
        UpdateExpression: (node) => note(assigned, node.argument),
        ForInStatement: (node) => note(assigned, node.left),
        ForOfStatement: (node) => note(assigned, node.left),
        NewExpression: (node, _, ancestors) => {
          note(constructed, node.callee);
          copy(node.arguments);
          this.addInstantiation(node, ancestors as AnyNode[]);
        },
        VariableDeclarator: (node, _, ancestors) => {
          if (isHelper(node, parsed.text)) this.compilersNames.add(node.id);
          this.makers.addVariable(node, ancestors as AnyNode[]);
        },
        BinaryExpression: (node) => node.operator === 'instanceof' && note(constructed, node.right),
        MemberExpression: (node) =>
          keyName(node.property, node.computed) === 'prototype' && note(constructed, node.object),
      });
    }
  }

  isAssigned(declared: Identifier): boolean {
    return this.refersTo(declared, this.assigned);
  }

  isConstructed(declared: Identifier): boolean {
    return this.refersTo(declared, this.constructed);
  }

  /** Whether a function expression uses its own name. */
  namesItself({ id, start, end }: FunctionExpression): boolean {
    const uses = id && this.read.get(id.name);
    return !!uses?.some((use) => start < use.start && use.end < end);
  }

  /**
   * Whether a variable of this name is called, or read more than once. One read may merely export its
   * function.
   */
  isUsedBesides(name: string): boolean {
    return this.called.has(name) || (this.read.get(name)?.length ?? 0) > 1;
  }

  private addInstantiation(node: NewExpression, ancestors: AnyNode[]): void {
    const { callee } = node;
    const isWritten = sourcesOf(callee).some(({ type }) => type === 'ClassExpression');
    if (!isWritten || ancestors.some(endsTopLevel)) return;
    this.instantiated.push([callee, holderOf(node, ancestors)]);
  }

  private addFunction(
    node: Node,
    ancestors: AnyNode[],
    print: (node: Node, start: number) => number,
  ): void {
    const holder = holderOf(node as AnyNode, ancestors);
    const isMethod = holder?.type === 'MethodDefinition' || (holder as { method?: true })?.method;
    // As in `toString()`, a method's text starts at its key or a modifier such as `async`, without `static`.
    const skipped = holder?.type === 'MethodDefinition' && holder.static;
    const start = isMethod ? holder!.start : node.start;
    const prefix = skipped ? /^static\s*/.exec(this.parsed.text.slice(start, node.start))![0] : '';
    const fingerprint = print(node, start + prefix.length);
    const { text } = this.parsed;
    if (ancestors.some((one) => isHelper(one, text)) || isScaffolding(ancestors, text)) {
      const declaration =
        holder?.type === 'VariableDeclarator' ? holder : (node as FunctionExpression);
      if (declaration.id) this.compilersNames.add(declaration.id);
      return;
    }
    const repeats = isRepeated(ancestors);
    if (repeats) this.makers.addFunction(ancestors);
    this.functions.push({
      node: node as AnyNode,
      fingerprint,
      holder,
      isTopLevel: ancestors.findIndex(endsTopLevel) === ancestors.length - 1,
      isRepeated: repeats,
      field: fieldDefinedBy(ancestors),
    });
  }

  /**
   * Whether any of `uses` means `declared`, and not an inner variable of the same name. Scopes are analyzed
   * lazily, since most files never need them.
   */
  private refersTo(declared: Identifier, uses: Uses): boolean {
    return (uses.get(declared.name) ?? []).some((use) => {
      this.declarations ??= this.resolveReferences();
      return this.declarations.get(use)?.includes(declared) ?? true;
    });
  }

  private resolveReferences(): Map<unknown, readonly unknown[] | undefined> {
    const { program, isModule } = this.parsed;
    const { scopes } = analyze(program as Parameters<typeof analyze>[0], {
      ecmaVersion: 2025,
      sourceType: isModule ? 'module' : 'commonjs',
      ignoreEval: true,
    });
    const references = scopes.flatMap((scope) => scope.references);
    return new Map(
      references.map(({ identifier, resolved }) => [identifier, resolved?.identifiers]),
    );
  }
}
