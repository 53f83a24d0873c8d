// The tree's output, for one thread among several.
import { type Output, painter } from '../trace/output';

/** Ends each line with the tag of its thread, if that has one. */
export function taggedOutput(
  write: (line: string) => void,
  inColour: boolean,
  tag: string,
): Output {
  const paint = painter(() => inColour);
  const ending = tag && `  ${paint('faint', tag)}`;
  return { paint, writeLine: (line) => write(line + ending) };
}
