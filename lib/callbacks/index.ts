// The entry `after-do/callbacks`. Its code is in chains/.
export { Callbacks } from '../chains/callbacks';
export type { Kind } from '../chains/settings';
export { HALT } from '../chains/halt';
export type {
  CallbackOptions,
  CallbackStatics,
  ChainOptions,
  RunsCallbacks,
  WithCallbacks,
} from '../chains/types';
