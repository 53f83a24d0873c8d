// A thin entry over the CommonJS build, so that `import` and `require` share one instance.
export type * from './index.js';
export {
  AfterDo,
  ALIAS_PREFIX,
  CallbackError,
  hook,
  listCallbacks,
  NonExistingMethodError,
  NotHookableError,
  provision,
} from './index.js';
