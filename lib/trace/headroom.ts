// Checks of how much stack is left, by passing that many bytes of arguments. Each throws a RangeError.
import { apply } from '../core/platform/intrinsics';

const nothing = (): void => {};

function needing(bytes: number): () => void {
  const filler = Array.from({ length: bytes / 8 }, () => 0); // Without holes, which is faster.
  return () => void apply(nothing, null, filler);
}

/**
 * Before values are searched. V8 ends the process if the stack runs out while it compiles a regular
 * expression, which it may do at any early use of one.
 */
export const assertHeadroom = needing(48_000);

/** Before the method, so that an overflow comes in place of the call, and never in place of its result. */
export const assertWayOut = needing(800);

// `assertHeadroom` takes a microsecond, which would double the cost of many a call.
const SHALLOW = 32;
export const DEEP = 256;
const WARM_SEARCHES = 1000;

let searches = 0;

/** `assertHeadroom`, left out where the end of the stack is unlikely to be near. Returns whether it ran. */
export function checkHeadroom(depth: number): boolean {
  const isDue =
    ++searches <= WARM_SEARCHES || depth >= DEEP || (depth >= SHALLOW && depth % 8 === 0);
  if (isDue) assertHeadroom();
  return isDue;
}
