export type * from './index.js';
export { after, before, hook, provision } from './index.js';
