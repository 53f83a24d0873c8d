import { CallbackList } from '../core/registration/callback-list';
import type { Callable } from '../core/platform/intrinsics';
import { each } from '../core/platform/lists';
import type { Behaviour, Traits } from '../patch/layer';
import { Patch } from '../patch/patch';
import type { Slot } from '../patch/slot';
import { fastPath, MOST_FAST_CALLBACKS } from './fast-paths';
import { Invocation } from './invocation';
import { type HookCallback, Plan } from './plan';

/** The callbacks on one method of one holder, whichever API added them. As a behaviour, it is the general path. */
export class MethodHooks implements Behaviour {
  readonly patch: Patch;
  private readonly list = new CallbackList<HookCallback>();
  private count = 0;
  private currentPlan: Plan | undefined = undefined;

  constructor(slot: Slot) {
    this.patch = new Patch(slot);
  }

  get callbacks(): readonly HookCallback[] {
    return this.list.all;
  }

  /** Made on demand, so that a run of additions costs constant time each. */
  private get plan(): Plan {
    return (this.currentPlan ??= new Plan(this.patch, this.list.all));
  }

  add(callbacks: readonly HookCallback[], prepend: boolean | undefined): void {
    each(callbacks, (callback) => this.list.add(callback, prepend));
    this.count += callbacks.length;
    this.currentPlan = undefined;
    this.patch.install(this.chooseBehaviour());
  }

  /** To be called when a registration that added `count` callbacks has ended. */
  noteRemoval(count: number): void {
    this.list.noteRemoval();
    this.count -= count;
    this.currentPlan = undefined;
    if (this.count === 0) this.patch.uninstall();
    else this.patch.update(this.chooseBehaviour());
  }

  wrap(original: Callable, { declaredAsync }: Traits): Callable {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the run has its own `this`
    const hooks = this;
    return function (this: unknown, ...args: unknown[]): unknown {
      return new Invocation(hooks.plan, original, declaredAsync, this, args).start();
    };
  }

  /** Running a guard twice is safer than not at all. */
  wrapAgain(original: Callable, { declaredAsync }: Traits): Callable {
    const guardsOnly = (): Plan => new Plan(this.patch, this.plan.guards);
    return function (this: unknown, ...args: unknown[]): unknown {
      return new Invocation(guardsOnly(), original, declaredAsync, this, args).start();
    };
  }

  private chooseBehaviour(): Behaviour {
    if (this.count > MOST_FAST_CALLBACKS) return this;
    const { plan } = this;
    return {
      wrap: (original, traits) => fastPath(plan, original, traits) ?? this.wrap(original, traits),
      wrapAgain: (original, traits) => this.wrapAgain(original, traits),
    };
  }
}
