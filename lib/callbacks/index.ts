export { Callbacks } from './callbacks';
export type { Kind } from './chain';
export { HALT } from './halt';
export type {
  CallbackOptions,
  CallbackStatics,
  ChainOptions,
  RunsCallbacks,
  WithCallbacks,
} from './types';
