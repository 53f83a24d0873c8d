// Builds the group for `AfterDo.all`, by finding the functions of the given classes and objects.
import { functionName, methodLabel } from '../core/errors/naming';
import { ownValues } from '../core/members/method-names';
import { builtinName } from '../core/platform/builtin-modules';
import { isClass } from '../core/platform/functions';
import { type Callable, getPrototypeOf, hasOwn, toText } from '../core/platform/intrinsics';
import { isClassPrototype, peek } from '../core/platform/properties';
import { isBuiltinClass } from '../patch/builtin-exports';
import { unwrapped } from '../patch/layer';
import { GROUP, type Group, isGroup, type Member } from './group';
import { HOLDER, holderOf, kindIn } from './holder';

const isBuiltinPrototype = (object: object): boolean =>
  isClassPrototype(object) && isBuiltinClass(peek(object, 'constructor') as object);

/** Whether a name is so short that it probably comes from a minifier. */
const isUninformative = (name = ''): boolean => name.length <= 2;

const isWeakKey = (key: string): boolean => key === 'default' || isUninformative(key);

/**
 * The objects to search for functions. Each maps to a label prefix, such as `Lexer#` or `orders.`, if it has
 * no useful name of its own.
 */
function holdersIn(targets: readonly object[]): Map<object, string | undefined> {
  const holders = new Map<object, string | undefined>();
  function add(given: object, prefix?: string): void {
    const holder = unwrapped(given);
    if (holders.has(holder) || Array.isArray(holder) || ArrayBuffer.isView(holder)) return;
    if (!isBuiltinPrototype(holder)) holders.set(holder, prefix);
    if (isClass(holder)) add(holder.prototype);
  }

  const keysOfClasses = new Map<object, string>();
  function addClass(Class: Callable, key: string): void {
    add(Class);
    const earlier = keysOfClasses.get(Class);
    // A class may be held under several keys, as in `{ default: a, Lexer: a }`.
    const isBetter = !earlier || (isWeakKey(earlier) && !isWeakKey(key));
    if (!isUninformative(functionName(Class)) || !isBetter) return;
    keysOfClasses.set(Class, key);
    holders.set(Class, `${key}.`).set(Class.prototype, `${key}#`);
  }

  for (const target of targets) add(target);
  for (const holder of [...holders.keys()]) {
    if (kindIn(holder) === 'method') continue;
    for (const [key, value] of ownValues(holder)) {
      if (isClass(value) && !isBuiltinClass(value)) addClass(unwrapped(value), toText(key));
      if (typeof value !== 'object' || value === null) continue;
      const hasName = kindIn(value) !== 'function' || (builtinName(holder) && builtinName(value));
      add(value, hasName ? undefined : `${toText(key)}.`);
    }
  }
  return holders;
}

function membersIn(targets: readonly object[]): Member[] {
  const holders = holdersIn(targets);
  const members: Member[] = [];
  holders.forEach((prefix, holder) => {
    const kind = kindIn(holder);
    const inherits = typeof holder === 'object' && !isClassPrototype(holder);
    const seen = new Set();
    for (
      let owner: object | null = holder;
      owner;
      owner = inherits ? getPrototypeOf(owner) : null
    ) {
      if (isBuiltinPrototype(owner)) break;
      for (const [key, value] of ownValues(owner)) {
        // A function inherited from another of the holders is hooked on that holder instead.
        const isHere = !seen.has(key) && (owner === holder || !holders.has(owner));
        seen.add(key);
        if (!isHere || typeof value !== 'function' || isClass(value, key)) continue;
        const label = prefix ? prefix + toText(key) : methodLabel(holder, key);
        members.push({ name: key, holder, key, label, kind });
      }
    }
  });
  return members;
}

export function groupOfAll(given: readonly object[]): Group {
  if (given.length === 0) throw new TypeError('AfterDo.all needs at least one class or object.');
  const anchors = given.map((target) => {
    const holder = holderOf(target, 'AfterDo.all');
    if (isGroup(holder) && holder.follow) {
      throw new TypeError('AfterDo.all takes what is loaded. Give modules(…) to AfterDo.of.');
    }
    return hasOwn(target, HOLDER) ? holder : target;
  });
  const targets = anchors.flatMap((one) => (isGroup(one) ? one.anchors : [one]));
  return { [GROUP]: true, anchors: targets, handles: new Set(), members: () => membersIn(targets) };
}
