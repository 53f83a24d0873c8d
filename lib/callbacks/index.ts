export { Callbacks } from './callbacks';
export type { Kind } from './settings';
export { HALT } from './halt';
export type {
  CallbackOptions,
  CallbackStatics,
  ChainOptions,
  RunsCallbacks,
  WithCallbacks,
} from './types';
