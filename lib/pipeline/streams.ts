// Notices the end of a stream that a call has returned. It never starts, reads, locks or subscribes to
// it, and adds no listener, so an error that nobody handles is still fatal.
import { apply, isObject, type Key } from '../core/platform/intrinsics';
import { isPlainPromise, derive } from '../core/platform/promises';
import { isClassPrototype, peek, type Properties } from '../core/platform/properties';
import { isEarlyStop, isNodeStream, watchNodeStream } from './node-streams';
import { isObservable, watchObservable } from './observables';
import { canOverlay, coveredMethod, type Ended, isOverlay, overlay } from './overlay';
import { toAll, waitingRoom } from './waiting';
import { isWatchableIterator, watchIterator, type WatchPromise } from './watchers';

export type StreamKind = 'node' | 'web' | 'observable' | 'iterator' | 'async iterable';

/** Node keeps the promise of a web stream's end here, for its own `finished`. The standard has no way. */
const CLOSED = Symbol.for('nodejs.webstream.isClosedPromise');

const has = (object: object, key: Key): boolean => typeof peek(object, key) === 'function';

/**
 * Whether the object seems to be its own iterator, so that a loop would call its `next`. Having `next` is not
 * enough: a parser is not iterable, and a database cursor iterates through a separate generator.
 */
function isOwnIterator(object: object, key: Key): boolean {
  const iterate = peek(object, key);
  if (typeof iterate !== 'function' || isOverlay(iterate) || !has(object, 'next')) return false;
  const tag = peek(iterate, Symbol.toStringTag);
  return tag !== 'GeneratorFunction' && tag !== 'AsyncGeneratorFunction';
}

/** Runs no getter. */
export function streamKind(value: object): StreamKind | undefined {
  if (isNodeStream(value)) return 'node';
  if (has(value, 'getReader') && has(value, 'pipeTo')) return 'web';
  if (isObservable(value)) return 'observable';
  if (!has(value, Symbol.asyncIterator))
    return isOwnIterator(value, Symbol.iterator) ? 'iterator' : undefined;
  return isOwnIterator(value, Symbol.asyncIterator) ? 'iterator' : 'async iterable';
}

function watchSteps(iterator: unknown, ended: Ended, watch?: WatchPromise): boolean {
  return (
    isWatchableIterator(iterator) &&
    watchIterator(
      iterator,
      (failed, value) => {
        // `Readable.from` throws Node's AbortError into its generator when a reader leaves.
        ended(failed && !isEarlyStop(value), value);
        if (failed) throw value;
        return value;
      },
      watch,
    )
  );
}

function watchAsyncIterable(
  iterable: Properties,
  ended: Ended,
  onStart: () => void,
  watch?: WatchPromise,
): void {
  const iterate = coveredMethod(iterable, Symbol.asyncIterator);
  const restore = overlay(iterable, Symbol.asyncIterator, function (this: unknown) {
    restore();
    onStart();
    try {
      const iterator = apply(iterate(), this, arguments);
      if (!watchSteps(iterator, ended, watch)) ended(false);
      return iterator;
    } catch (error) {
      ended(true, error);
      throw error;
    }
  });
}

const wait = /* @__PURE__ */ waitingRoom<Ended>();

function watchByKind(stream: Properties, waiter: Ended, watch?: WatchPromise): boolean {
  const share = (start: typeof watchAsyncIterable): boolean =>
    wait(stream, waiter, (party) => start(stream, toAll(party), party.close, watch));
  switch (streamKind(stream)) {
    case 'node':
      return canOverlay(stream, ['emit']) && share(watchNodeStream);
    case 'web': {
      const closed = (stream[CLOSED] as Properties | undefined)?.promise;
      return isPlainPromise(closed) && share((_, ended) => watchClosed(closed, ended));
    }
    case 'observable':
      return canOverlay(stream, ['subscribe']) && share(watchObservable);
    case 'iterator':
      return watchSteps(stream, waiter, watch);
    case 'async iterable':
      return canOverlay(stream, [Symbol.asyncIterator]) && share(watchAsyncIterable);
    default:
      return false;
  }
}

function watchClosed(closed: Promise<unknown>, ended: Ended): void {
  void derive(
    closed,
    () => ended(false),
    (error) => ended(true, error),
  );
}

/**
 * Calls `ended`, at most once, when the stream `value` ends. Returns false if `value` is no known kind of
 * stream, can't be watched, or has too many calls waiting for it. With `watch`, an async iterator's methods
 * return their original promises.
 */
export function watchStream(value: unknown, ended: Ended, watch?: WatchPromise): boolean {
  try {
    // An overlay on a class's prototype would lie on all of its streams.
    return (
      isObject(value) && !isClassPrototype(value) && watchByKind(value as Properties, ended, watch)
    );
  } catch {
    return false; // A getter or a proxy of the program's has thrown.
  }
}
