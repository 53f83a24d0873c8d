export type * from './index.js';
export { Callbacks, HALT } from './index.js';
