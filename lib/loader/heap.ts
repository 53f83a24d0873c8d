// Refuses a text whose syntax tree might not fit in the heap, since running out ends the process.

/**
 * Heap per token at the peak of a rewrite. Minified code with scope analysis has used up to two thirds of it.
 */
const BYTES_PER_TOKEN = 450;
const ALWAYS_FITS = 50_000;

export class TooLarge extends Error {}

/** Counts each word and each other visible character, and so errs on the high side. */
function tokensIn(text: string, end: number): number {
  let count = 0;
  let isInWord = false;
  for (let at = 0; at < end; at++) {
    const code = text.charCodeAt(at);
    const isLetter =
      (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57);
    if (code > 32 && !(isLetter && isInWord)) count++;
    isInWord = isLetter;
  }
  return count;
}

export function assertRoomFor(text: string): void {
  if (text.length < ALWAYS_FITS) return;
  const inlineMap = text.lastIndexOf('//# sourceMappingURL=data:');
  const needed = tokensIn(text, inlineMap === -1 ? text.length : inlineMap) * BYTES_PER_TOKEN;
  const { total_available_size: left } = process.getBuiltinModule('node:v8').getHeapStatistics();
  if (needed <= left) return;
  const [size, heap] = [text.length, needed].map((bytes) => Math.ceil(bytes / 2 ** 20));
  throw new TooLarge(`it is too large: parsing its ${size} MB may take ${heap} MB of heap`);
}
