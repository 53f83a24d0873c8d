// What the checks use. The browser gets it with URLs in place of the names.
export { AfterDo, CallbackError, hook, NotHookableError, provision } from 'after-do';
export { Callbacks, HALT } from 'after-do/callbacks';
export { Attachable } from 'after-do/events';
export { ModelCallbacks } from 'after-do/model';
