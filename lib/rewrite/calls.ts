// Small questions about calls.
import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { keyName } from './syntax';

/** A call in the syntax tree, with or without `new`. */
export type Invocation = CallExpression | NewExpression;

export const isInvocation = (node: AnyNode | undefined): node is Invocation =>
  node?.type === 'CallExpression' || node?.type === 'NewExpression';

/** The names in a callee such as `it.each(rows)`, the last one first. */
export function namesInCallee(callee: AnyNode): string[] {
  switch (callee.type) {
    case 'Identifier':
      return [callee.name];
    case 'Super':
      return ['super'];
    case 'MemberExpression':
      return [
        keyName(callee.property, callee.computed) ?? '<computed>',
        ...namesInCallee(callee.object),
      ];
    case 'CallExpression':
      return namesInCallee(callee.callee);
    case 'TaggedTemplateExpression':
      return namesInCallee(callee.tag);
    case 'SequenceExpression':
      return namesInCallee(callee.expressions.at(-1)!);
    case 'ChainExpression':
      return namesInCallee(callee.expression);
    default:
      return [];
  }
}

/** The call that has `ancestors.at(-1)` as an argument. */
export function callTaking(ancestors: readonly AnyNode[]): Invocation | undefined {
  const [node, parent] = [ancestors.at(-1), ancestors.at(-2)];
  if (!isInvocation(parent) || parent.callee === node) return undefined;
  // esbuild passes each function through a helper that names it.
  return namesInCallee(parent.callee)[0] === '__name' ? callTaking(ancestors.slice(0, -1)) : parent;
}
