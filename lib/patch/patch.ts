// Puts our wrapper into a slot and takes it out again, beside whatever other libraries do there.
import { type NotHookableError, refusal } from '../core/errors/errors';
import { type Callable, hasOwn } from '../core/platform/intrinsics';
import { appended, each, NONE } from '../core/platform/lists';
import { addAlias, removeAlias } from './alias';
import { handBack } from './disguise';
import { isRestored, passesCallsOn } from './foreign';
import { addForwarders, dropIdleForwarders, inheritedFunction, isForwarder } from './inherited';
import { type Behaviour, Layer, layerOf, type Patched, unwrapped } from './layer';
import { isPlainAccess, turnBackIntoData, turnIntoAccessor } from './plain-property';
import { ABOVE_ALL, Sandwich } from './sandwich';
import { ownFunction, put, putVisibly, type Slot, slotLabel } from './slot';

/**
 * Replaces the function in one slot, and puts it back. The `Patch` is kept after `uninstall`, so that an old
 * wrapper which someone still holds also runs hooks that are added later.
 */
export class Patch implements Patched {
  height = 0;
  sandwich: Sandwich | undefined = undefined;
  /** The outermost layer. It is remembered after `uninstall`, for reuse. */
  #layer: Layer | undefined;
  /** Whether that layer may still be in the slot, or under another patcher's function. */
  #isInPlace = false;
  #built: readonly Layer[] = NONE;
  #hasAlias = false;

  constructor(
    public slot: Slot,
    readonly behaviour: Behaviour,
  ) {}

  /** Someone else's function is in the slot, so the behaviour runs only if that calls through. */
  get isCovered(): boolean {
    return !this.#layerOn(ownFunction(this.slot));
  }

  /** Whether the patch is on an inherited method. `undefined` if it is not in place. */
  get isInherited(): boolean | undefined {
    let layer = this.#isInPlace ? this.#layer : undefined;
    while (layer?.under) layer = layer.under;
    return layer?.isInherited;
  }

  /** What the method is now, without the behaviour. */
  get method(): Callable | undefined {
    const top = ownFunction(this.slot);
    if (!top || isForwarder(top)) return unwrapped(inheritedFunction(this.slot));
    const ours = this.#layerOn(top);
    return ours ? this.#methodBeneath(ours) : this.#methodBehind(top, this.#layerUnder(top));
  }

  /** Makes sure that calls go through the behaviour, wrapping whatever function is in the slot now. */
  install(height: number): void {
    const { holder, key, part } = this.slot;
    if (part !== 'value') turnIntoAccessor(holder, key);
    if (!hasOwn(holder, key)) addForwarders(this.slot);
    const top = ownFunction(this.slot);
    if (!top) throw this.#refusal();
    const ours = this.#layerOn(top);
    this.#switchTo(ours ?? this.#layerAround(top, height));
    if (ours) return this.#renew(ours, top);
    if (!putVisibly(this.slot, this.#layer!.createWrapper())) throw this.#refusal();
  }

  /** To be called when the behaviour has changed. Another patcher's function stays on top if one is there. */
  refresh(): void {
    const top = ownFunction(this.slot);
    const ours = this.#layerOn(top);
    this.#switchTo(ours ?? this.#layer!);
    if (ours) this.#renew(ours, top!);
  }

  /** Puts the original back. A wrapper that can't be taken out passes calls through from now on. */
  uninstall(): void {
    const top = ownFunction(this.slot);
    const ours = this.#layerOn(top);
    this.#outdate();
    this.height = 0;
    if (ours) {
      this.#retire(ours, top!);
      put(this.slot, ours.original);
      // A plain property's accessor is never used again, and would keep its last value alive.
      this.#layer = isPlainAccess(ours.original) ? undefined : ours;
      this.#isInPlace = ours.under !== undefined;
    }
    const isDataAgain = turnBackIntoData(this.slot.holder, this.slot.key);
    if (isDataAgain || isForwarder(ownFunction(this.slot))) dropIdleForwarders(this.slot);
  }

  showAlias(isWanted: boolean): void {
    if (this.#hasAlias && !isWanted) removeAlias(this.slot);
    this.#hasAlias = isWanted && (this.#hasAlias || addAlias(this.slot, this));
  }

  /** A standard decorator patches a temporary object. This moves the patch once the real class is known. */
  moveTo(holder: object): void {
    const hasAlias = this.#hasAlias;
    this.showAlias(false);
    this.slot = { ...this.slot, holder };
    this.showAlias(hasAlias);
    if (this.height > 0) this.refresh();
  }

  noteBuilt(layer: Layer): void {
    this.#built = appended(this.#built, layer);
  }

  #layerOn(fn: Callable | undefined): Layer | undefined {
    const layer = layerOf(fn);
    return layer?.patch === this ? layer : undefined;
  }

  /** Our layer that `fn`, another patcher's function, may be wrapping. */
  #layerUnder(fn: Callable): Layer | undefined {
    let layer = this.#isInPlace && !isForwarder(fn) ? this.#layer : undefined;
    while (layer && isRestored(fn, layer.original, this.slot.key)) layer = layer.under;
    return layer;
  }

  #layerAround(fn: Callable, height: number): Layer {
    const last = this.#layer;
    if (last && (last.original === fn || (last.isInherited && isForwarder(fn)))) return last;
    if (isPlainAccess(fn)) return new Layer(this, fn, height, undefined, true);
    if (last) this.#expectSandwich();
    return new Layer(this, fn, height, this.#layerUnder(fn), this.height === 0);
  }

  #expectSandwich(): Sandwich {
    if (this.sandwich) return this.sandwich;
    this.#outdate();
    return (this.sandwich = new Sandwich(() => {
      const top = ownFunction(this.slot);
      return this.#layerOn(top) ?? top;
    }));
  }

  #methodBeneath({ isInherited, isFirst, model, under }: Layer): Callable {
    return isInherited ? unwrapped(model) : this.#methodBehind(model, under, isFirst);
  }

  /**
   * The function to call for the method without callbacks. If `fn` looks like another patcher's wrapper
   * around our hooks, it is skipped. Otherwise `fn` itself counts as the method.
   */
  #methodBehind(fn: Callable, under: Layer | undefined, cameFirst = false): Callable {
    if (!under) return fn;
    if (!cameFirst && passesCallsOn(fn)) return this.#methodBeneath(under);
    return this.#expectSandwich().descending(ABOVE_ALL, true, fn);
  }

  #outdate(): void {
    const built = this.#built;
    this.#built = NONE;
    each(built, (layer) => layer.outdate());
  }

  #switchTo(layer: Layer): void {
    this.#outdate();
    this.#layer = layer;
    this.height = layer.height;
    this.#isInPlace = true;
  }

  #renew(layer: Layer, wrapper: Callable): void {
    if (!layer.needsWrapper) return;
    this.#retire(layer, wrapper);
    put(this.slot, layer.createWrapper());
  }

  #retire(layer: Layer, wrapper: Callable): void {
    // What was put on a subclass's wrapper must not reach the parent's method.
    if (!layer.isInherited) handBack(wrapper, layer.original);
  }

  #refusal(): NotHookableError {
    return refusal(
      slotLabel(this.slot),
      'the object refuses or ignores the change, as a proxy or a web storage may. Hook its class, or the object behind it',
    );
  }
}
