// Turns the `if` and `unless` options into one list of tests.
import { NONE } from '../platform/lists';

/** One `if` or `unless`. */
export interface Requirement {
  readonly test: unknown;
  readonly expected: boolean;
  /** Whether `test` is an internal function, which is called with the `Run` as its only argument. */
  readonly seesRun: boolean;
}

function requirements(given: unknown, expected: boolean): Requirement[] {
  return [given]
    .flat(Infinity)
    .filter((test) => test !== null && test !== undefined)
    .map((test) => ({ test, expected, seesRun: false }));
}

export function readConditions(ifs: unknown, unlesses: unknown): readonly Requirement[] {
  if (ifs === undefined && unlesses === undefined) return NONE;
  return requirements(ifs, true).concat(requirements(unlesses, false));
}
