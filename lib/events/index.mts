export type * from './index.js';
export { Attachable } from './index.js';
