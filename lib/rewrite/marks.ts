// What is inserted into a function or a class stands between two comments, so that it can be taken out again.

/** The space keeps a division before it from turning into a line comment. */
const START = ' /*$<*/';
const END = '/*>$*/';

export const marked = (code: string): string => START + code + END;

/**
 * Removes the marked insertions from a function's text. An arrow may start with our `(` or end with our `}`,
 * and its text then lacks the opening or closing mark.
 */
export function withoutInsertions(text: string): string {
  let kept = '';
  let from = text.startsWith(`(${END}`) ? END.length + 1 : 0;
  for (let start; (start = text.indexOf(START, from)) !== -1;) {
    const end = text.indexOf(END, start);
    kept += text.slice(from, start);
    from = end === -1 ? text.length : end + END.length;
  }
  return from === 0 ? text : kept + text.slice(from);
}
