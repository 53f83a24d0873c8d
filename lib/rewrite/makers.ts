// Finds the inner functions that escape: a factory returns them, or each instance of a class holds them.
import type { AnyNode, Function as FunctionNode, VariableDeclarator } from 'acorn';
import { holderOf, isDefinition, isFunction, pathOf, sourcesOf } from './syntax';

type Maybe = AnyNode | null | undefined;

/** The key `send`, if `ancestors.at(-1)` is the value in a compiler's `_defineProperty(this, 'send', …)`. */
export function fieldDefinedBy(ancestors: readonly AnyNode[]): string | undefined {
  const call = ancestors.at(-2);
  if (call?.type !== 'CallExpression' || call.arguments[2] !== ancestors.at(-1)) return undefined;
  const [target, key] = call.arguments;
  return target.type === 'ThisExpression' && key.type === 'Literal' ? String(key.value) : undefined;
}

/** The nodes and the names of variables that a value consists of. */
function contentsOf(value: Maybe): (AnyNode | string)[] {
  return sourcesOf(value).flatMap((node) => {
    if (node.type === 'Identifier') return [node.name];
    if (node.type === 'NewExpression') return contentsOf(node.callee);
    if (node.type !== 'ObjectExpression') return [node];
    return node.properties.flatMap((one) => contentsOf('value' in one ? one.value : one.argument));
  });
}

/** The function or class at `ancestors.at(-1)`. For a constructor, its class. */
function definitionAt(ancestors: readonly AnyNode[]): AnyNode | undefined {
  const parent = ancestors.at(-2);
  const isConstructor = parent?.type === 'MethodDefinition' && parent.kind === 'constructor';
  return ancestors.at(isConstructor ? -4 : -1);
}

export class Makers {
  private readonly returned = new Map<AnyNode, Set<AnyNode | string>>();
  /**
   * For each inner function, the function or class that creates it. The function escapes if `maker` returns
   * one of its `carriers`. An instance field always escapes, and has no carriers.
   */
  private readonly made = new Map<AnyNode, { maker: AnyNode; carriers?: (AnyNode | string)[] }>();
  /** The object literals in each function's variables, by their names. */
  private readonly variables = new Map<AnyNode, Map<string, Maybe>>();

  addVariable({ id, init }: VariableDeclarator, ancestors: readonly AnyNode[]): void {
    const maker = init?.type === 'ObjectExpression' && ancestors.findLast(isFunction);
    if (!maker || id.type !== 'Identifier') return;
    const known = this.variables.get(maker) ?? new Map<string, Maybe>();
    this.variables.set(maker, known.set(id.name, init));
  }

  addReturn(value: Maybe, ancestors: readonly AnyNode[]): void {
    const maker = ancestors.findLast(isFunction);
    if (!maker) return;
    const returned = this.returnedBy(maker);
    const parts = new Set(contentsOf(value));
    for (const part of parts) {
      returned.add(part);
      const held = typeof part === 'string' ? this.variables.get(maker)?.get(part) : undefined;
      for (const inner of contentsOf(held)) parts.add(inner);
    }
  }

  /** Records the function at `ancestors.at(-1)`. */
  addFunction(ancestors: readonly AnyNode[]): void {
    const fn = ancestors.at(-1)!;
    const around = (isWanted: (node: AnyNode) => boolean): AnyNode[] =>
      ancestors.slice(0, ancestors.slice(0, -1).findLastIndex(isWanted) + 1);
    const holder = holderOf(fn, ancestors);
    const target = holder?.type === 'AssignmentExpression' ? holder.left : undefined;
    if (holder && 'key' in holder && holder.key.type === 'PrivateIdentifier') return;
    const isField =
      holder?.type === 'PropertyDefinition' ||
      (target?.type === 'MemberExpression' && target.object.type === 'ThisExpression') ||
      fieldDefinedBy(ancestors) !== undefined;
    const maker = definitionAt(around(isField ? isDefinition : isFunction));
    if (maker) this.made.set(fn, { maker, carriers: isField ? undefined : carriersOf(ancestors) });
  }

  /** The function or class that hands an inner function out, if one does. */
  of(fn: AnyNode): AnyNode | undefined {
    const { maker, carriers } = this.made.get(fn) ?? {};
    if (!maker || !carriers) return maker;
    return carriers.some((one) => this.returnedBy(maker).has(one)) ? maker : undefined;
  }

  private returnedBy(maker: AnyNode): Set<AnyNode | string> {
    if (!this.returned.has(maker)) {
      this.returned.set(maker, new Set(contentsOf((maker as FunctionNode).body)));
    }
    return this.returned.get(maker)!;
  }
}

/**
 * The node at `ancestors.at(-1)`, the objects and classes that contain it, and the variable that holds them.
 */
function carriersOf(ancestors: readonly AnyNode[]): (AnyNode | string)[] {
  const node = ancestors.at(-1)!;
  if (node.type.endsWith('Declaration')) return [(node as FunctionNode).id?.name ?? node];
  const holder = holderOf(node, ancestors);
  if (!holder) return [node];
  if ('key' in holder) {
    const end = ancestors.lastIndexOf(holder) - (holder.type === 'Property' ? 0 : 1);
    return [node, ...carriersOf(ancestors.slice(0, end))];
  }
  const target = 'left' in holder ? holder.left : 'id' in holder ? holder.id : undefined;
  return [node, pathOf(target)[0] ?? node];
}
