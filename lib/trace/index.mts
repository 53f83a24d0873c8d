export type * from './index.js';
export { trace } from './index.js';
