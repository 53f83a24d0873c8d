// Shows a web framework's large context, request or reply object by its HTTP method and path alone.
import { types } from 'node:util';
import { nameOf } from '../core/errors/naming';
import { getOwnPropertyDescriptor, isObject } from '../core/platform/intrinsics';
import { peek } from '../core/platform/properties';
import { heritageFrom } from './heritage';

/** Where Koa's context, Fastify's request and reply, and Hono's context and request keep the raw request. */
const PATHS = [['req'], ['raw'], ['request', 'raw'], ['env', 'incoming']];

const REQUEST_LINE = /^([A-Z-]+ )(?:https?:\/\/[^/]*)?(\/.*)/;

function own(holder: unknown, key: string): unknown {
  if (!isObject(holder) || types.isProxy(holder)) return undefined;
  return getOwnPropertyDescriptor(holder, key)?.value;
}

function requestLine(value: unknown): string | undefined {
  if (!isObject(value) || types.isProxy(value)) return undefined;
  try {
    const summary = heritageFrom(Object.getPrototypeOf(value), false).summarise?.(value);
    return typeof summary === 'string' ? REQUEST_LINE.exec(summary)?.slice(1).join('') : undefined;
  } catch {
    return undefined; // It only inherits from a request.
  }
}

/**
 * Without Node's server, Hono keeps the request in a private field. Its `req` getter is safe to run, since
 * the getter only wraps that field.
 */
function honosRequest(holder: object): unknown {
  const isHonos = typeof peek(holder, 'newResponse') === 'function' && 'finalized' in holder;
  try {
    return isHonos && nameOf(holder) === 'Context'
      ? own(Reflect.get(holder, 'req'), 'raw')
      : undefined;
  } catch {
    return undefined; // The class only looks like Hono's.
  }
}

/** As in `Context GET /posts/1`. A plain object is the program's own, and is shown as it is. */
export function requestHeldBy(holder: object): string | undefined {
  const prototype = Object.getPrototypeOf(holder);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return undefined;
  if (!('req' in holder || 'raw' in holder)) return undefined;
  let line: string | undefined;
  for (const path of PATHS) line ??= requestLine(path.reduce(own, holder));
  line ??= requestLine(honosRequest(holder));
  // Koa's context has no class, and Fastify's are called _Request and _Reply.
  return (
    line &&
    `${nameOf(holder)
      .replace(/^_/, '')
      .replace(/^Object$/, 'Context')} ${line}`
  );
}
