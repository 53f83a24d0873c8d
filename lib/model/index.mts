export type * from './index.js';
export { ModelCallbacks } from './index.js';
