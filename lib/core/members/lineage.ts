import { NotHookableError } from '../errors/errors';
import { defineProperty, getPrototypeOf } from '../platform/intrinsics';
import { nameOf } from '../errors/naming';
import { WeakList } from '../platform/weak-list';

/** A class's place among its parents and subclasses, with one feature's state. Subclasses are held weakly. */
export class ClassNode<State> {
  readonly subclasses = new WeakList<ClassNode<State>>();
  readonly state: State;

  constructor(
    readonly prototype: object,
    readonly parent: ClassNode<State> | undefined,
    createState: (node: ClassNode<State>) => State,
  ) {
    this.state = createState(this);
    parent?.subclasses.add(this);
  }

  /** This class and every subclass that has a node, parents first. */
  family(): ClassNode<State>[] {
    return [this, ...this.subclasses.items().flatMap((subclass) => subclass.family())];
  }
}

/** One feature's state for every class. */
export class Lineage<State> {
  private readonly nodes = new WeakMap<object, ClassNode<State>>();

  constructor(
    /** Under this hidden property an instance finds its nearest class's state. V8 reads a name faster than a symbol. */
    readonly key: string,
    private readonly createState: (node: ClassNode<State>) => State,
  ) {}

  /** Gives a class state to find, unless it inherits some. */
  adopt(prototype: object): void {
    if (!(this.key in prototype)) this.ownNodeOf(prototype);
  }

  nodeOf(prototype: object): ClassNode<State> {
    const known = this.nodes.get(prototype);
    if (known) return known;
    const parent = getPrototypeOf(prototype);
    const node = new ClassNode(
      prototype,
      parent ? this.nodeOf(parent) : undefined,
      this.createState,
    );
    this.nodes.set(prototype, node);
    return node;
  }

  /** The node of a class that is about to differ from its parent. */
  ownNodeOf(prototype: object): ClassNode<State> {
    const node = this.nodeOf(prototype);
    if (defineProperty(prototype, this.key, { value: node.state })) return node;
    throw new NotHookableError(
      `The prototype of ${nameOf(prototype)} takes no new properties. Add its callbacks before it is frozen or sealed.`,
    );
  }
}
