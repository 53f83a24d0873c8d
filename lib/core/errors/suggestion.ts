// The "Did you mean…" of an error about a misspelt name.
import type { Key } from '../platform/intrinsics';
import { quote } from './naming';

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (from[i] === to[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[to.length];
}

/** ` Did you mean 'bark'?`, or nothing when no name is close. */
export function suggestion(wanted: unknown, names: readonly Key[]): string {
  if (typeof wanted !== 'string') return '';
  let nearest: string | undefined;
  let bound = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const name of names) {
    if (typeof name !== 'string' || Math.abs(name.length - wanted.length) >= bound) continue;
    const distance = editDistance(wanted.toLowerCase(), name.toLowerCase());
    if (distance < bound) [nearest, bound] = [name, distance];
  }
  return nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
}
