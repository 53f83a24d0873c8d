// Finds the value that follows a name in a text, as in `password=x`. The value runs to the end of its line,
// unless the surrounding syntax ends it sooner. A search takes linear time: each pattern either reads a
// bounded stretch, or the search resumes after what the pattern has read.

/** The ways to write a name before its value. Each pattern captures the name, as one group of `NAMED`. */
const SPELLINGS = [
  // "password": … and 'password' => …, also escaped inside another string, and name="password" value=…
  /["'`]([\w .:$@/[\]-]{1,64})\\{0,15}["'`](?:\s{0,8}(?:=>|:|=(?!=))|[\s,\\"']{1,64}value[\\"']{0,16}\s{0,8}[=:]|\r\n\r\n)\s{0,40}/,
  // --password x
  /(?<![\w-])--(?!no-)([a-z][\w-]{0,63})[ \t]{1,8}(?!-)/,
  // <password>x</password>
  /<([\w:.-]{1,64})(?: [^<>]{0,200})?(?<!\/)>(?:<!\[CDATA\[)?/,
  // password=x, password = x and password := x
  /(?<![\w%+.[\]-])([\w%+.[\]-]{1,64})(?:=(?![=>]{1,2} )|[ \t]{1,40}[:?]?=(?![=>])[ \t]{0,40})/,
  // password: x, but not a file's line, a URL or an error's class
  /(?<![\w./-])([\w.-]{1,64})(?<!Error|Exception|Warning)[ \t]{0,40}:(?!:|\/\/)(?!(?<=\.\w{1,4}:)\d)[ \t]{0,40}/,
  // name: PASSWORD with value: x after it, as in Kubernetes
  /(?<=[=:] ?)([\w.-]{1,64})(?:[\s,]|\\[rn]){1,64}[Vv]alue ?[=:][ \t]{0,40}/,
  // ENV PASSWORD x, as in a Dockerfile
  /(?<=\bENV )(\w{1,64})[ \t]{1,40}/,
];

export const NAMED = new RegExp(SPELLINGS.map(({ source }) => source).join('|'), 'g');

/** Pairs of patterns: the context before a name, and what ends the value there. The first match wins. */
const SYNTAXES: readonly (readonly [before: RegExp, end: RegExp])[] = [
  // A URL's query or fragment, and a form's body.
  [/(?<=\?|[^\s#]#|[?#]\S{0,500}&)(?=[^=:]{1,64}=)/y, /[&#\s]/g],
  [/(?<==\S{0,500}&)/y, /&[\w%.[\]-]{1,64}=|[\r\n]/g],
  // A connection string.
  [/(?<=; ?)/y, /;(?: ?[\w ]{1,40}=|$)|[\r\n]/g],
  // An object or an argument list. Cookie and Authorization headers are excluded: their values are lists.
  [
    /(?=["'`])|(?<=[{(,]\s{0,16})(?![\w-]{0,16}(?:cookie|authori))/iy,
    /,\s{0,16}[\\"']{0,16}[\w$-]{1,64}[\\"']{0,16} ?[:=]| ?[}\])]{1,16}(?![^\s,;\\"'])|,?[\r\n]/g,
  ],
  // A header or an assignment in quotes, as on a command line.
  [/(?<=")/y, /(?<!\\)"(?![^\s,;)\]}])|[\r\n]/g],
  [/(?<=')/y, /(?<!\\)'(?![^\s,;)\]}])|[\r\n]/g],
  [/(?=--)/y, / --?[a-z]|[\r\n]/g],
];
const LINE_END = /[\r\n]/g;
const PART_END = /\r\n--/g;

/** Prose, not a value: `Invalid password: must have 8 characters`, `auth: user signed in`, `auth:login`. */
const PROSE =
  /(?<=: )(?:must|should|is|was|has|cannot|does|not|too|expected) [a-z]{1,30}\b|(?<=(?<![\w-])auth:)[a-z]{1,30}(?![^\s"'])|(?<=(?<![\w-])auth: )[A-Za-z]{1,30} [a-z]{1,30}\b/y;
const NO_VALUE = /(?<!\w=)(?:null|true|false|undefined|None)(?= ?[,;)}\]\r\n]|$)/y;
const QUOTE = /\\{0,15}["'`]/y;
/** What may follow a value's closing quote, including the end of an enclosing string or sentence. */
const AFTER_QUOTE = /(?:\\{0,15}["'`])?(?:[,;)\]}&|]|[/?]?>|\\{1,15}[rnt]|[.:]{0,3}(?:\s|$))/y;
const AFTER_LAST_QUOTE = /(?<=["'`])[\r\n]/g;
const INDENT = /[ \t]*/y;
const NEXT_LINE = /(?:\r?\n[ \t]*)+/y;

export const isAt = (pattern: RegExp, text: string, index: number): boolean => (
  (pattern.lastIndex = index),
  pattern.test(text)
);

const lengthAt = (pattern: RegExp, text: string, index: number): number =>
  isAt(pattern, text, index) ? pattern.lastIndex - index : 0;

/** Where the pattern next matches, or else where the text ends. */
export function indexOf(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? text.length;
}

/**
 * The index after a string's closing quote, which is escaped like the opening quote and is not doubled.
 * `opening` is the length of the opening quote with its backslashes.
 */
function endOfString(text: string, start: number, opening: number): number {
  const quote = text[start + opening - 1];
  for (let at = start + opening, slashes = 0; at < text.length; at++) {
    if (text[at] === quote && slashes % (2 * opening) === opening - 1) {
      if (text[at + 1] === quote) at++;
      else return at + 1;
    }
    slashes = text[at] === '\\' ? slashes + 1 : 0;
  }
  return text.length;
}

/** A shell joins `'it'\''s'` into one word. Such a value lasts until a quote ends a line. */
function endOfQuoted(text: string, start: number, opening: number): number {
  const end = endOfString(text, start, opening);
  return isAt(AFTER_QUOTE, text, end) ? end : indexOf(AFTER_LAST_QUOTE, text, end);
}

function endOfBrackets(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    const opening = lengthAt(QUOTE, text, at);
    if (opening > 0) at = endOfString(text, at, opening) - 1;
    else if ('[{('.includes(text[at])) depth++;
    else if (']})'.includes(text[at]) && --depth === 0) return at + 1;
  }
  return text.length;
}

/** A value goes on after a backslash, and in lines that are indented further, as in YAML. */
function endOfLines(text: string, nameAt: number, lineEnd: number): number {
  const indent = lengthAt(INDENT, text, text.lastIndexOf('\n', nameAt) + 1);
  const isList = text[lineEnd - 1] === ':';
  for (let end = lineEnd; ;) {
    const next = end + lengthAt(NEXT_LINE, text, end);
    if (next === end || next === text.length) return end;
    const isDeeper = next - text.lastIndexOf('\n', next) - 1 > indent;
    const isFrame = text.startsWith('    at ', next - 4);
    const goesOn =
      text[end - 1] === '\\' || (isList && text[next] === '-') || (isDeeper && !isFrame);
    if (!goesOn) return end;
    end = indexOf(LINE_END, text, next);
  }
}

/** Where the value ends that starts right after a match of `NAMED`. */
export function endOfValue(match: RegExpExecArray, nameAt: number, text: string): number {
  const { 0: whole, 3: element, index } = match;
  const start = index + whole.length;
  if (element) {
    const end = text.indexOf(whole.endsWith('[') ? ']]>' : `</${element}`, start);
    return end === -1 ? text.length : end;
  }
  if (whole.includes('\r\n\r\n')) return indexOf(PART_END, text, start);
  if (isAt(PROSE, text, start) || isAt(NO_VALUE, text, start)) return start;
  const opening = lengthAt(QUOTE, text, start);
  if (opening > 0) return endOfQuoted(text, start, opening);
  const ending = SYNTAXES.find(([before]) => isAt(before, text, nameAt))?.[1] ?? LINE_END;
  const isBracketed = start < text.length && '[{('.includes(text[start]);
  const end = indexOf(ending, text, isBracketed ? endOfBrackets(text, start) : start);
  return text[end] === '\n' || text[end] === '\r' ? endOfLines(text, nameAt, end) : end;
}
