// Reads a date with saved copies of the `Date.prototype` methods, which tests often stub to fix the time.
import { uncurry } from '../core/platform/intrinsics';

export const timeOf = uncurry<(date: object) => number>(Date.prototype.getTime);

const toIsoText = uncurry<(date: object) => string>(Date.prototype.toISOString);

/** `undefined` for an invalid date. */
export function isoTextOf(date: object): string | undefined {
  return Number.isNaN(timeOf(date)) ? undefined : toIsoText(date);
}
