// What the checks use. The browser gets this file as a bundle.
export { AfterDo, CallbackError, hook, NotHookableError, provision } from 'after-do';
export { Callbacks, HALT } from 'after-do/callbacks';
export { Attachable } from 'after-do/events';
export { ModelCallbacks } from 'after-do/model';
