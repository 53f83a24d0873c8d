import { NotHookableError } from '../core/errors/errors';
import {
  type Callable,
  defineProperty,
  deleteProperty,
  hasOwn,
  toText,
} from '../core/platform/intrinsics';
import { ALIAS_PREFIX } from '../core/members/members';
import { methodLabel } from '../core/errors/naming';
import { syncBuiltinExports } from './builtin-exports';
import { addForwarders, dropIdleForwarders, isForwarder } from './inherited';
import { type Behaviour, Layer, layerOf, type Stack, unwrapped } from './layer';
import { ownFunction, type Slot, slotName } from './slot';

/** Replaces the function in one slot, and puts it back. It lives on after that, so that old wrappers follow. */
export class Patch implements Stack {
  behaviour: Behaviour | undefined = undefined;
  version = 0;
  outermost: Layer | undefined = undefined;
  descending: Layer | undefined = undefined;
  /** The layer around the real method, for as long as it is in the slot or under a foreign wrapper. */
  innermost: Layer | undefined = undefined;
  private height = 0;
  private ownsAlias = false;

  constructor(public slot: Slot) {}

  /** Makes sure that calls go through `behaviour`, wrapping whatever function is in the slot now. */
  install(behaviour: Behaviour): void {
    if (!hasOwn(this.slot.holder, this.slot.key)) addForwarders(this.slot);
    const top = ownFunction(this.slot);
    if (!top) throw this.refusal();
    const ours = this.layerOn(top);
    if (ours && ours === this.outermost && behaviour === this.behaviour) return;
    const layer = ours ?? this.layerAround(top);
    ours?.retire(top);
    this.switchTo(behaviour, layer);
    if (!this.put(layer.createWrapper())) throw this.refusal();
    this.innermost ??= layer;
    this.addAlias();
  }

  /** Changes the behaviour, and leaves another patcher's function on top if one is there. */
  update(behaviour: Behaviour): void {
    if (behaviour === this.behaviour) return;
    const top = ownFunction(this.slot);
    const ours = this.layerOn(top);
    this.switchTo(behaviour, ours ?? this.outermost);
    ours?.retire(top!);
    if (ours) this.put(ours.createWrapper());
  }

  /** Puts the original back. A wrapper that can't be taken out passes calls through from now on. */
  uninstall(): void {
    const top = ownFunction(this.slot);
    const ours = this.layerOn(top);
    this.switchTo(undefined, ours ?? this.outermost);
    ours?.retire(top!);
    if (ours) this.put(ours.original);
    if (ours === this.innermost || top === this.innermost?.original) this.innermost = undefined;
    if (isForwarder(ownFunction(this.slot))) dropIdleForwarders(this.slot);
    if (this.ownsAlias) deleteProperty(this.slot.holder, this.aliasName());
    this.ownsAlias = false;
  }

  /** For a patch made on a stand-in, whose wrapper has since been put on the real holder. */
  moveTo(holder: object): void {
    this.slot = { holder, key: this.slot.key, part: this.slot.part };
    this.ownsAlias = false;
    if (this.behaviour) this.addAlias();
  }

  private layerOn(fn: Callable | undefined): Layer | undefined {
    const layer = layerOf(fn);
    return layer?.stack === this ? layer : undefined;
  }

  private layerAround(fn: Callable): Layer {
    const last = this.outermost;
    const fits = last && (last.original === fn || (isForwarder(last.original) && isForwarder(fn)));
    return fits ? last : new Layer(this, fn, this.height++);
  }

  private switchTo(behaviour: Behaviour | undefined, outermost: Layer | undefined): void {
    this.outermost?.forgetRun();
    this.innermost?.forgetRun();
    this.behaviour = behaviour;
    this.outermost = outermost;
    this.version++;
  }

  /** Changes the function alone, so the descriptor's flags stay. */
  private put(fn: Callable): boolean {
    const { holder, key, part } = this.slot;
    const done = defineProperty(holder, key, { [part]: fn }) && ownFunction(this.slot) === fn;
    syncBuiltinExports(holder);
    return done;
  }

  private aliasName(): string {
    return ALIAS_PREFIX + toText(slotName(this.slot));
  }

  private addAlias(): void {
    // One that exists is ours, or a second copy's, and so is closer to the real method.
    if (hasOwn(this.slot.holder, this.aliasName())) return;
    const layer = this.innermost!;
    const descriptor = isForwarder(layer.original)
      ? { get: () => unwrapped(layer.model), configurable: true }
      : { value: layer.original, writable: true, configurable: true };
    this.ownsAlias = defineProperty(this.slot.holder, this.aliasName(), descriptor);
  }

  private refusal(): NotHookableError {
    const label = methodLabel(this.slot.holder, slotName(this.slot));
    return new NotHookableError(
      `${label} can't be hooked: the object refused the change, as a proxy may. Hook the object behind it.`,
    );
  }
}
