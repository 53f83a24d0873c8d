export { Attachable } from './attachable';
export type { EventMap, EventMethods, EventStatics, WithEvents } from './types';
