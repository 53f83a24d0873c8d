// Lets the `after-do` command unwrap the wrappers made by another copy of this package, such as the copy that
// Jest loads for each test file. Copies share their wrappers only under the command.
import { defineProperty, NativeWeakMap, weakMapGet, weakMapSet } from '../core/platform/intrinsics';
import { peek } from '../core/platform/properties';

/** Maps each wrapper to the function that it stands for. */
type Models = WeakMap<object, object>;

const SHARED = /* @__PURE__ */ Symbol.for('after-do.wrappers');

const sharedModels = (): Models | undefined => peek(globalThis, SHARED) as Models | undefined;

/** From now on, the copies in this realm and in `realm` tell each other of their wrappers. */
export function shareWrappersWith(realm: object): void {
  const value = sharedModels() ?? new NativeWeakMap();
  defineProperty(globalThis, SHARED, { value, configurable: true });
  defineProperty(realm, SHARED, { value, configurable: true });
}

export function noteWrapper(wrapper: object, model: object): void {
  const models = sharedModels();
  if (models) weakMapSet(models, wrapper, model);
}

/** The function beneath the wrappers of all copies. */
export function beneathAllWrappers(fn: object): object {
  const models = sharedModels();
  const model = models && weakMapGet(models, fn);
  return model ? beneathAllWrappers(model) : fn;
}
