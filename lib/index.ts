// The main entry, `after-do`.
export {
  CallbackError,
  NonExistingMethodError,
  NotHookableError,
  type Phase,
} from './core/errors/errors';
export { ALIAS_PREFIX } from './core/members/members';
export type { Condition, Options } from './core/registration/options';
export type { Handle } from './core/registration/handle';
export type { SourceLocation } from './core/stack-frame';
export {
  type AddCallback,
  AfterDo,
  type AfterDoMethods,
  type AfterDoView,
  type Observer,
} from './after-do';
export { type Call, hook, type Hooks, type Until } from './hook';
export type { MethodOptions } from './hooks/add';
export { type CallbackInfo, listCallbacks } from './list-callbacks';
export { type Provision, provision, type Provisioner } from './provision';
export type { HookableName, MemberInfo, Receiver, Selector, Skipped } from './targets/types';
