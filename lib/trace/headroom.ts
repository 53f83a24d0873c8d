// Checks of how much stack is left, by passing that many bytes of arguments. Each throws a RangeError.
import { apply } from '../core/platform/intrinsics';

const nothing = (): void => {};

function needing(bytes: number): () => void {
  const filler = Array.from({ length: bytes / 8 }, () => 0); // Without holes, which is faster.
  return () => void apply(nothing, null, filler);
}

/**
 * Called before values are searched for secrets. V8 ends the process if the stack runs out while it compiles
 * a regular expression, which it may do at any of the expression's first uses.
 */
export const assertHeadroom = needing(48_000);

/**
 * Called before the method, to check that there is enough stack to finish the call afterwards. An overflow
 * then prevents the call, and never replaces its result.
 */
export const assertWayOut = needing(800);

// `assertHeadroom` takes a microsecond, which would double the cost of many calls. These limits say when
// `checkHeadroom` skips it.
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
