export type { Redact } from './redact';
export { trace } from './trace';
export type { MethodSummary, TraceHandle, TraceOptions, TraceRecord } from './types';
