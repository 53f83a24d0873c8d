// What `AfterDo.all` stands for.
import { methodLabel } from '../core/errors/naming';
import { ownValues } from '../core/members/method-names';
import { isClass } from '../core/platform/functions';
import { getPrototypeOf, hasOwn, isObject, toText } from '../core/platform/intrinsics';
import { isClassPrototype, peek } from '../core/platform/properties';
import { isBuiltinClass } from '../patch/builtin-exports';
import { unwrapped } from '../patch/layer';
import { GROUP, type Group, isGroup, type Member } from './group';
import { HOLDER, holderOf, kindIn } from './holder';

const isBuiltinPrototype = (object: object): boolean =>
  isClassPrototype(object) && isBuiltinClass(peek(object, 'constructor') as object);

/** The objects that have the functions, each with the name under which it is held. */
function holdersIn(targets: readonly object[]): Map<object, string | undefined> {
  const holders = new Map<object, string | undefined>();
  function add(given: object, name?: string): void {
    const holder = unwrapped(given);
    if (holders.has(holder) || Array.isArray(holder) || ArrayBuffer.isView(holder)) return;
    if (!isBuiltinPrototype(holder)) holders.set(holder, name);
    if (isClass(holder)) add(holder.prototype);
  }
  for (const target of targets) add(target);
  for (const holder of [...holders.keys()]) {
    if (kindIn(holder) === 'method') continue;
    for (const [key, value] of ownValues(holder)) {
      if (typeof value === 'function' ? isClass(value) && !isBuiltinClass(value) : isObject(value))
        add(value as object, toText(key));
    }
  }
  return holders;
}

function membersIn(targets: readonly object[]): Member[] {
  const holders = holdersIn(targets);
  const members: Member[] = [];
  holders.forEach((heldAs, holder) => {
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
        // What it inherits from another of the holders is hooked there.
        const isHere = !seen.has(key) && (owner === holder || !holders.has(owner));
        seen.add(key);
        if (!isHere || typeof value !== 'function' || isClass(value, key)) continue;
        const label =
          heldAs && kind === 'function' ? `${heldAs}.${toText(key)}` : methodLabel(holder, key);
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
