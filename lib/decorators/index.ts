export { after, before, type Decorator, hook, provision } from './decorators';
