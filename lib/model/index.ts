export {
  ModelCallbacks,
  type ModelOptions,
  type ModelStatics,
  type WithModelCallbacks,
} from './model-callbacks';
