// Notices the end of a Node stream, or of one from a library that follows Node's, by what it emits.
import { nameOf } from '../core/errors/naming';
import { apply, type Callable, getPrototypeOf, isObject } from '../core/platform/intrinsics';
import { each, push } from '../core/platform/lists';
import { peek, type Properties } from '../core/platform/properties';
import { coveredMethod, type Ended, overlay } from './overlay';

const has = (object: object, key: string): boolean => typeof peek(object, key) === 'function';

const field = (holder: unknown, key: string): unknown =>
  isObject(holder) ? peek(holder, key) : undefined;

/** `pipe` alone is not enough: an emitter may have an unrelated `pipe` method, and would never end. */
export function isNodeStream(value: object): boolean {
  if (!has(value, 'pipe') || !has(value, 'emit') || !has(value, 'on')) return false;
  if (has(value, 'destroy') && (has(value, 'read') || has(value, 'write'))) return true;
  for (let owner: object | null = value; owner; owner = getPrototypeOf(owner)) {
    if (nameOf(owner) === 'Stream') return true;
  }
  return false;
}

/**
 * Whether `error` is the AbortError that Node creates when a reader stops early, as with `break` or `take`.
 * An AbortError from an aborted signal differs by having a `cause`.
 */
export function isEarlyStop(error: unknown): boolean {
  return field(error, 'code') === 'ABORT_ERR' && field(error, 'cause') === undefined;
}

function isFailure(stream: Properties, error: unknown): boolean {
  switch (field(error, 'code')) {
    case 'ECONNRESET':
      // Leaving a loop over an HTTP response aborts its request.
      return field(peek(stream, 'req'), 'aborted') !== true;
    case 'ERR_STREAM_PREMATURE_CLOSE':
      return !isUnpiped(stream);
    default:
      return !isEarlyStop(error);
  }
}

/**
 * Whether the stream is paused and has no reader. `pipeline` destroys its source in that state once the
 * destination has closed, which is not a failure of the source.
 */
function isUnpiped(stream: Properties): boolean {
  const isHeard = (event: string): boolean =>
    apply(stream.listenerCount as Callable, stream, [event]) !== 0;
  const isPaused = stream.readableFlowing === false && has(stream, 'listenerCount');
  return isPaused && !isHeard('data') && !isHeard('readable');
}

/** A duplex that has no reader left, as winston's logger at its end, never emits 'end'. */
function isDrained({ _readableState, readableLength, readableFlowing }: Properties): boolean {
  const hasEnded = (_readableState as Properties | undefined)?.ended === true;
  return hasEnded && readableLength === 0 && readableFlowing === false;
}

/** The event that the stream has yet to end with, if any. */
function lastEventOf(stream: Properties): string | undefined {
  if (stream.destroyed) return undefined;
  const canWrite = has(stream, 'write');
  const canRead = has(stream, 'read') || stream.readable === true || !canWrite;
  // The fallbacks are for readable-stream 3, Minipass and streams of the oldest kind.
  // A duplex without a readable side, such as a child's stdin, counts as read from the start.
  const isRead =
    stream.readableEnded ??
    field(stream._readableState, 'endEmitted') ??
    stream.emittedEnd ??
    stream.readable === false;
  if (canRead && !isRead) return 'end';
  const isWritten =
    stream.writableFinished ??
    field(stream._writableState, 'finished') ??
    stream.writable === false;
  return canWrite && !isWritten ? 'finish' : undefined;
}

/** With `emitClose: false`, and in some libraries, a stream is destroyed without a word. */
const mayCloseSilently = (stream: Properties): boolean =>
  has(stream, 'destroy') &&
  !((stream._readableState ?? stream._writableState) as Properties | undefined)?.emitClose;

export function watchNodeStream(stream: Properties, ended: Ended): void {
  const restorers: (() => void)[] = [];
  function end(hasError: boolean, error: unknown): void {
    each(restorers, (restore) => restore());
    ended(hasError && isFailure(stream, error), error);
  }
  // An HTTP response that was aborted emits no error unless somebody listens.
  const endAsItStands = (): void => end(!!stream.errored, stream.errored);
  const lastEvent = lastEventOf(stream);
  if (lastEvent === undefined) return endAsItStands();

  const emit = coveredMethod(stream, 'emit');
  const destroy = coveredMethod(stream, 'destroy');
  function onEmit(this: unknown, event: unknown, error: unknown): unknown {
    if (event === 'error') end(true, error);
    else if (event === 'close' || event === lastEvent || (event === 'finish' && isDrained(stream)))
      endAsItStands();
    return apply(emit(), this, arguments);
  }
  function onDestroy(this: unknown, error: unknown): unknown {
    const result = apply(destroy(), this, arguments);
    if (!error && stream.destroyed) endAsItStands();
    return result;
  }
  if (mayCloseSilently(stream)) push(restorers, overlay(stream, 'destroy', onDestroy));
  push(restorers, overlay(stream, 'emit', onEmit));
}
