// Notices the end of a stream that a call has returned. It never starts, reads, locks or subscribes to
// it, and adds no listener, so an error that nobody handles is still fatal.
import {
  apply,
  type Callable,
  getPrototypeOf,
  isObject,
  type Key,
} from '../core/platform/intrinsics';
import { isPlainPromise, then } from '../core/platform/promises';
import { findDescriptor, peek, type Properties } from '../core/platform/properties';
import { type Ended, watchObservable } from './observables';
import { canOverlay, isWatchableIterator, overlay, watchIterator } from './watchers';

export type StreamKind = 'node' | 'web' | 'observable' | 'iterator' | 'async iterable';

/** Node keeps the promise of a web stream's end here, for its own `finished`. The standard has no way. */
const CLOSED = Symbol.for('nodejs.webstream.isClosedPromise');

const has = (object: object, key: Key): boolean => typeof peek(object, key) === 'function';

/** Runs no getter. */
export function streamKind(value: object): StreamKind | undefined {
  if (has(value, 'pipe') && has(value, 'emit') && has(value, 'on')) return 'node';
  if (has(value, 'getReader') && has(value, 'pipeTo')) return 'web';
  // A Redux store has `subscribe` too, and it takes no observer.
  if (has(value, 'subscribe') && (has(value, 'pipe') || has(value, 'forEach'))) return 'observable';
  const isAsync = has(value, Symbol.asyncIterator);
  if (!has(value, 'next')) return isAsync ? 'async iterable' : undefined;
  // An instance with a `next` of its own meaning, such as a parser, is no iterator.
  const isPlain = getPrototypeOf(getPrototypeOf(value) ?? value) === null;
  return isAsync || isPlain || has(value, Symbol.iterator) ? 'iterator' : undefined;
}

/** A stream that can be read has ended when all has been read, and any other when all is written. */
function watchNodeStream(stream: Properties, ended: Ended): boolean {
  const isReadable = typeof stream.read === 'function' || !findDescriptor(stream, 'write');
  const isOver = isReadable ? stream.readableEnded : stream.writableFinished;
  const { errored } = stream;
  if (isOver || stream.destroyed) return (ended(!!errored, errored), true);
  if (!canOverlay(stream, ['emit'])) return false;
  const emit = stream.emit as Callable;
  const restore = overlay(stream, 'emit', function (this: unknown, event: unknown, error: unknown) {
    if (event === 'error' || event === 'close' || event === (isReadable ? 'end' : 'finish')) {
      restore();
      // An HTTP response that was aborted emits no error unless somebody listens.
      const failure = event === 'error' ? error : stream.errored;
      ended(event === 'error' || !!failure, failure);
    }
    return apply(emit, this, arguments);
  });
  return true;
}

function watchWebStream(stream: Properties, ended: Ended): boolean {
  const closed = (stream[CLOSED] as Properties | undefined)?.promise;
  if (!isPlainPromise(closed)) return false;
  void then(
    closed,
    () => ended(false),
    (error) => ended(true, error),
  );
  return true;
}

function watchSteps(iterator: unknown, ended: Ended): boolean {
  if (!isWatchableIterator(iterator)) return false;
  watchIterator(iterator, (failed, value) => {
    ended(failed, value);
    if (failed) throw value;
    return value;
  });
  return true;
}

function watchAsyncIterable(iterable: Properties, ended: Ended): boolean {
  if (!canOverlay(iterable, [Symbol.asyncIterator])) return false;
  const iterate = iterable[Symbol.asyncIterator] as Callable;
  const restore = overlay(iterable, Symbol.asyncIterator, function (this: unknown) {
    restore();
    try {
      const iterator = apply(iterate, this, arguments);
      if (!watchSteps(iterator, ended)) ended(false);
      return iterator;
    } catch (error) {
      ended(true, error);
      throw error;
    }
  });
  return true;
}

/** Tells `ended`, at most once, when `value` ends. Returns false if it is no stream, or can't be watched. */
export function watchStream(value: unknown, ended: Ended): boolean {
  if (!isObject(value)) return false;
  const stream = value as Properties;
  let isOver = false;
  const once: Ended = (failed, error) => {
    if (isOver) return;
    isOver = true;
    ended(failed, error);
  };
  switch (streamKind(value)) {
    case 'node':
      return watchNodeStream(stream, once);
    case 'web':
      return watchWebStream(stream, once);
    case 'observable':
      return canOverlay(value, ['subscribe']) && (watchObservable(stream, once), true);
    case 'iterator':
      return watchSteps(value, once);
    case 'async iterable':
      return watchAsyncIterable(stream, once);
    default:
      return false;
  }
}
