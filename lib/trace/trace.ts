import { types } from 'node:util';
import { FUNCTION, readOptions, type Rules } from '../core/registration/options';
import { hook, type Receiver, type Selector, type Until } from '../index';
import { isUntraced } from './span';
import { Tracer } from './tracer';
import type { TraceHandle, TraceOptions } from './types';

const RULES: Rules = {
  log: FUNCTION,
  redact: {
    expected: 'an array of key names or a function',
    accepts: (value) =>
      typeof value === 'function' ||
      (Array.isArray(value) && value.every((name) => typeof name === 'string')),
  },
  slowerThanMs: {
    expected: 'a number, 0 or more',
    accepts: (value) => typeof value === 'number' && value >= 0,
  },
  until: { expected: 'a string', accepts: (value) => typeof value === 'string' }, // `hook` knows which.
};

const EVERY_METHOD = /(?:)/;

function isOptions(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !types.isRegExp(value)
  );
}

/**
 * Logs each call of a target's methods, all of them unless a selector says which.
 *
 * @example
 * const tracing = trace(OrderService);
 * await new OrderService().place({ item: 'tea' });
 * console.table(tracing.summary());
 */
export function trace<Target extends object>(
  target: Target,
  selector?: Selector<Receiver<Target>> | ((name: string) => boolean),
  options?: TraceOptions,
): TraceHandle;
export function trace(target: object, options: TraceOptions): TraceHandle;
export function trace(target: object, second?: unknown, third?: unknown): TraceHandle {
  const [selector = EVERY_METHOD, given] =
    isOptions(second) && third === undefined ? [undefined, second] : [second, third];
  const options = readOptions<TraceOptions>(given, RULES, 'trace');
  const tracer = new Tracer(target, options);
  const handle = hook<object, RegExp, Until>(target, selector as RegExp, {
    around: (call, proceed) => tracer.around(call, proceed),
    error: (call) => tracer.noteFailure(call),
    finally: (call) => tracer.finish(call),
    unless: isUntraced,
    until: options.until,
    errors: (error) => tracer.warn(error.cause),
    reentrant: false,
  });
  return Object.assign(handle, { summary: () => tracer.summary() });
}
