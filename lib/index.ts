export { CallbackError, NonExistingMethodError, NotHookableError, type Phase } from './core/errors';
export { ALIAS_PREFIX } from './core/members';
export type { Condition, Options } from './core/options';
export type { Handle } from './core/registration';
export type { SourceLocation } from './core/stack-frame';
export {
  type AddCallback,
  AfterDo,
  type AfterDoMethods,
  type AfterDoView,
  type MethodOptions,
  type Observer,
} from './hooks/after-do';
export { type Call, hook, type Hooks, type Until } from './hooks/hook';
export { type CallbackInfo, listCallbacks } from './hooks/list-callbacks';
export { type Provision, provision, type Provisioner } from './hooks/provision';
export type { HookableName, Receiver, Selector } from './hooks/types';
