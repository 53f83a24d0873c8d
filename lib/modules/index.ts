export { modules, type Modules } from './modules';
