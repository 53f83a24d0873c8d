export { trace } from './trace';
export type { MethodSummary, PendingCall, TraceHandle, TraceOptions, TraceRecord } from './types';
export type { Redact } from '../values/names';
