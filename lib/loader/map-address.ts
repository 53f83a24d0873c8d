// Where a text says that its source map is.
const MARK = 'sourceMappingURL=';

/** Only comments like `//# debugId=…` and our last line may follow the URL, or it may be inside a string. */
const ADDRESS = /^(\S+)(?:\s+\/\/[#@] .*)*\s*(?:\n;\$ad.*)?$/;

/** The URL in the comment that the text ends with, and where that URL starts. */
export function mapAddressIn(text: string): { address: string; start: number } | undefined {
  const at = text.lastIndexOf(MARK);
  if (at === -1 || !/(?:^|\s|;)\/\/[#@] $/.test(text.slice(Math.max(at - 5, 0), at))) return;
  const start = at + MARK.length;
  const address = ADDRESS.exec(text.slice(start))?.[1];
  return address === undefined ? undefined : { address, start };
}
