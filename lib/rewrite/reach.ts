// The parts of a manifest by which `modules()` tells of calls that may get past a hook.
import type { AnyNode, FunctionExpression } from 'acorn';
import type { Bindings } from './bindings';
import type { Located, NamedFunction, Reach } from './manifest';
import type { Locator } from './positions';
import type { Survey, Written } from './survey';
import { keyName, nameGivenBy, pathOf, returnedName } from './syntax';

export class ReachFacts {
  constructor(
    private readonly survey: Survey,
    private readonly bindings: Bindings,
    private readonly locator: Locator,
  ) {}

  /** Every function that has a name, wherever it stands. */
  named(): NamedFunction[] {
    return this.survey.functions.flatMap((written): NamedFunction[] => {
      const { node, holder, fingerprint, field } = written;
      const isDeclared = node.type === 'FunctionDeclaration';
      const own = holder || isDeclared ? (node as FunctionExpression).id?.name : undefined;
      const name = (holder && nameGivenBy(holder)) ?? field ?? own;
      if (name === undefined || name === 'constructor') return [];
      const facts = [
        name,
        this.placeOf(holder ?? node),
        fingerprint,
        this.reachOf(written),
      ] as const;
      const maker = this.survey.makers.of(node);
      return [maker ? [...facts, this.survey.fingerprints.get(maker)] : facts];
    });
  }

  helpers(): Located[] {
    return this.bindings.passedOver.map((id) => [id.name, this.placeOf(id)]);
  }

  /** The first place where each name that may stand for a hooked function is copied. */
  copies(): Located[] {
    const { bindings } = this;
    const firsts = new Map<string, AnyNode>();
    for (const node of this.survey.copied) {
      const [root] = pathOf(node);
      const isTopLevel =
        bindings.indexOf(root) !== undefined || bindings.origins.imports.has(root!);
      const isMember = node.type === 'MemberExpression';
      if (!isTopLevel && !(isMember && node.object.type === 'ThisExpression')) continue;
      const name = isMember ? keyName(node.property, node.computed) : root;
      if (name !== undefined && !firsts.has(name)) firsts.set(name, node);
    }
    return [...firsts].map(([name, node]) => [name, this.placeOf(node)]);
  }

  private reachOf({ node, holder, isRepeated }: Written): Reach {
    const { bindings, survey } = this;
    if (isRepeated) return 'repeated';
    const variable = node.type === 'FunctionDeclaration' ? node.id : variableOf(holder);
    const isLoose =
      variable?.type === 'Identifier' &&
      (holder?.type === 'AssignmentExpression'
        ? bindings.indexOf(variable.name)
        : bindings.declaredBy(variable)) === undefined &&
      survey.isUsedBesides(variable.name);
    const namesItself =
      node.type === 'FunctionExpression' &&
      survey.namesItself(node) &&
      !bindings.selfNamed.has(node);
    if (isLoose || namesItself) return 'aliased';
    return holder?.type === 'Property' && returnedName(node) ? 'getter' : 'whole';
  }

  private placeOf({ start }: AnyNode): Located[1] {
    return this.locator.placeOf(start);
  }
}

function variableOf(holder: AnyNode | undefined): AnyNode | undefined {
  if (holder?.type === 'VariableDeclarator') return holder.id;
  return holder?.type === 'AssignmentExpression' ? holder.left : undefined;
}
