// One walk over a whole file, for what its declarations alone don't show.
import type { AnyNode, Identifier, Node } from 'acorn';
import { ancestor } from 'acorn-walk';
import { analyze } from 'eslint-scope';
import { fingerprint } from '../loader/manifest';
import type { Parsed } from './parse';
import { identifiersIn, isDefinition, keyName } from './syntax';

type Uses = Map<string, Identifier[]>;

function note(uses: Uses, node: AnyNode | null | undefined): void {
  for (const identifier of identifiersIn(node)) {
    if (!uses.has(identifier.name)) uses.set(identifier.name, []);
    uses.get(identifier.name)!.push(identifier);
  }
}

export class Survey {
  readonly fingerprints = new Set<number>();
  /** The assignments, calls and object literals that the top level runs itself, in the order of their ends. */
  readonly effects: AnyNode[] = [];
  private readonly assigned: Uses = new Map();
  private readonly constructed: Uses = new Map();
  private declarations: Map<unknown, readonly unknown[] | undefined> | undefined = undefined;

  constructor(private readonly parsed: Parsed) {
    const { assigned, constructed } = this;
    const print = ({ start, end }: Node): void =>
      void this.fingerprints.add(fingerprint(parsed.text, start, end));
    const effect = (node: AnyNode, _: unknown, ancestors: Node[]): void => {
      if (!(ancestors as AnyNode[]).some(isDefinition)) this.effects.push(node);
    };
    for (const statement of parsed.body) {
      ancestor(statement, {
        Function: print,
        Class(node) {
          print(node);
          note(constructed, node.superClass);
        },
        // A method's text starts at its key.
        Property: (node) => node.method && print(node),
        AssignmentExpression(node, state, ancestors) {
          note(assigned, node.left);
          effect(node, state, ancestors);
        },
        CallExpression: effect,
        ObjectExpression: effect,
        UpdateExpression: (node) => note(assigned, node.argument),
        ForInStatement: (node) => note(assigned, node.left),
        ForOfStatement: (node) => note(assigned, node.left),
        NewExpression: (node) => note(constructed, node.callee),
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

  /** An inner variable may have the same name. Most files never raise the question, and so skip the scopes. */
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
