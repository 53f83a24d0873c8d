// Keeps a feature's state for each class, and knows each class's parents and subclasses.
import { NotHookableError } from '../errors/errors';
import { nameOf } from '../errors/naming';
import { getPrototypeOf, isExtensible, weakMapGet, weakMapSet } from '../platform/intrinsics';
import { type Membership, WeakList } from '../platform/weak-list';

/** A class's place among its parents and subclasses, with one feature's state. Subclasses are held weakly. */
export class ClassNode<State> {
  readonly subclasses = new WeakList<ClassNode<State>>();
  readonly membership: Membership<ClassNode<State>> | undefined;
  readonly state: State;
  isChanged = false;

  constructor(
    readonly prototype: object,
    readonly parent: ClassNode<State> | undefined,
    createState: (node: ClassNode<State>) => State,
  ) {
    this.state = createState(this);
    this.membership = parent?.subclasses.add(this);
  }

  /** This class and every subclass that has a node, parents first. */
  family(): ClassNode<State>[] {
    return [this, ...this.subclasses.items().flatMap((subclass) => subclass.family())];
  }
}

/** One feature's state for every class. None is kept on a prototype, where Vue and MobX would find it. */
export class Lineage<State> {
  private readonly nodes = new WeakMap<object, ClassNode<State>>();

  constructor(private readonly createState: (node: ClassNode<State>) => State) {}

  nodeOf(prototype: object): ClassNode<State> {
    return weakMapGet(this.nodes, prototype) ?? this.addNode(prototype);
  }

  /**
   * `nodeOf`, for a class whose state is about to change. Throws if the prototype was frozen or sealed before
   * its first change.
   */
  ownNodeOf(prototype: object): ClassNode<State> {
    const node = this.nodeOf(prototype);
    if ((node.isChanged ||= isExtensible(prototype))) return node;
    throw new NotHookableError(
      `The prototype of ${nameOf(prototype)} takes no new properties. Add its callbacks before it is frozen or sealed.`,
    );
  }

  private addNode(prototype: object): ClassNode<State> {
    const parent = getPrototypeOf(prototype);
    const node = new ClassNode(
      prototype,
      parent ? this.nodeOf(parent) : undefined,
      this.createState,
    );
    weakMapSet(this.nodes, prototype, node);
    return node;
  }
}
