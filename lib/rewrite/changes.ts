// Which binding an assignment or a call at the top level may give new functions.
import type { AnyNode, CallExpression } from 'acorn';
import type { Bindings } from './bindings';
import { isExports } from './exported';
import { type Keys, MODULE_EXPORTS } from './manifest';
import { keyName, mayHoldFunctions, pathOf } from './syntax';

/** A variable, and the properties of its value that are meant. Without keys, all are. */
export type Change = readonly [name: string | undefined, keys?: Keys];

/** As in `Object.assign(api, …)` and `__decorate([…], Cart, 'create')`. */
const CHANGES_ITS_ARGUMENT = /^Object\.(?:assign|defineProp)|decorate/;
const COPIES_PROPERTIES = /^Object\.(?:assign|defineProperties)$|__exportStar$|__reExport$/;

function changeAt([root, ...keys]: readonly (string | undefined)[]): Change {
  const name = keys.length > 0 && isExports(root) ? MODULE_EXPORTS : root;
  return [name, keys[0] === 'prototype' ? keys[1] : keys[0]];
}

/** The keys of an object that is copied from, if the text or a binding can tell them. */
function keysOf(source: AnyNode, bindings: Bindings): Keys | undefined {
  if (source.type === 'Identifier') return bindings.indexOf(source.name);
  if (source.type !== 'ObjectExpression') return undefined;
  const keys = source.properties.map((one) =>
    one.type === 'Property' ? keyName(one.key, one.computed) : undefined,
  );
  return keys.every((key) => key !== undefined) ? keys : undefined;
}

/** Lists the copied keys, so that a file with many such calls does not rescan all its exports after each. */
function changesByCopying(call: CallExpression, bindings: Bindings): Change[] {
  // An import has no function of this file's, so its copies can wait for the file's end.
  const [target, ...sources] = call.arguments.filter((one) => !bindings.origins.isImport(one));
  const [name, key] = changeAt([...pathOf(target), undefined]);
  return sources.map((source) => [name, key ?? keysOf(source, bindings)]);
}

export function changesBy(effect: AnyNode, bindings: Bindings): Change[] {
  if (effect.type === 'AssignmentExpression') {
    return mayHoldFunctions(effect.right) ? [changeAt(pathOf(effect.left))] : [];
  }
  if (effect.type !== 'CallExpression') return [];
  const callee = pathOf(effect.callee).join('.');
  if (COPIES_PROPERTIES.test(callee)) return changesByCopying(effect, bindings);
  const changesAny = CHANGES_ITS_ARGUMENT.test(callee);
  return effect.arguments.flatMap((argument, index): Change[] => {
    const path = pathOf(argument);
    // Any call may change a prototype or the exports, as in `mixin(Cart.prototype)` or `register(exports)`.
    if (!changesAny && path.at(-1) !== 'prototype' && !isExports(path.join('.'))) return [];
    const next = effect.arguments.at(index + 1);
    return [changeAt([...path, next && keyName(next, true)])];
  });
}
