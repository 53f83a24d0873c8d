// The `call` that hook callbacks get. It is a report: writing to it changes nothing.
import type { Key } from '../core/platform/intrinsics';
import { copyOf } from '../core/platform/lists';
import type { Describe } from './enter';
import type { Copy } from './passing';
import type { Run } from './run';

export interface Report {
  target: unknown;
  method: Key;
  args: unknown[];
  result: unknown;
  error: unknown;
}

export function reporting(method: Key, copy: Copy): Describe {
  return (target, args): Report => ({
    target,
    method,
    args: copy(args),
    result: undefined,
    error: undefined,
  });
}

/** Makes the stage's way to change the arguments. `copy` takes `count` of them. */
export function redirecting(
  count: number,
  copy: Copy,
): (run: Run, args: readonly unknown[]) => void {
  return (run, args) => {
    const report = run.subject as Report | null;
    run.current = args;
    if (report) report.args = args.length === count ? copy(args) : copyOf(args);
  };
}

export function noteError(run: Run, error: unknown): void {
  run.outcome = error;
  run.failure = { error };
  if (run.subject) (run.subject as Report).error = error;
}
