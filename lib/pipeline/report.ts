// The `call` that hook callbacks get. It is a report: writing to it changes nothing.
import type { Key } from '../core/platform/intrinsics';
import { copyOf } from '../core/platform/lists';
import type { Describe } from './enter';
import type { Passing } from './passing';
import type { Run } from './run';

export interface Report {
  target: unknown;
  method: Key;
  args: unknown[];
  result: unknown;
  error: unknown;
}

export function reporting(method: Key, copy: Passing['copy']): Describe {
  return (target, args): Report => ({
    target,
    method,
    args: copy(args),
    result: undefined,
    error: undefined,
  });
}

export function noteArguments(run: Run, args: readonly unknown[]): void {
  run.current = args;
  if (run.subject) (run.subject as Report).args = copyOf(args);
}

export function noteError(run: Run, error: unknown): void {
  run.outcome = error;
  if (run.subject) (run.subject as Report).error = error;
}
