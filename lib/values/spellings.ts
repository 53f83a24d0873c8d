// Finds the value that a name marks inside a text, in the usual ways of writing one. Each pattern looks
// at a bounded stretch, or else what it has looked at is passed over, so a search takes linear time.

/** The groups of `NAMED` are the name in each of these spellings. */
const SPELLINGS = [
  // "password": … and 'password' => …, also escaped inside another string, and name="password" value=…
  /["'`]([\w .:$@/[\]-]{1,64})\\{0,15}["'`](?:\s{0,8}(?:=>|:|=(?!=))|[\s,\\"']{1,16}value[\\"']{0,16}\s{0,8}[=:]|\r\n\r\n)\s{0,8}/,
  // --password x
  /(?<![\w-])--(?!no-)([a-z][\w-]{0,63})[ \t]{1,8}(?!-)/,
  // <password>x</password>
  /<([\w:.-]{1,64})(?: [^<>]{0,200})?(?<!\/)>(?:<!\[CDATA\[)?/,
  // password=x, password = x and password := x
  /(?<![\w%+.[\]-])([\w%+.[\]-]{1,64})(?:=(?![=>])|[ \t]{1,8}:?=(?![=>])[ \t]{0,8})/,
  // password: x, but not a file's line, a URL or an error's class
  /(?<![\w./-])([\w.-]{1,64})(?<!Error|Exception|Warning):(?![:/])(?!(?<=\.\w{1,4}:)\d)[ \t]{0,8}/,
];

export const NAMED = new RegExp(SPELLINGS.map(({ source }) => source).join('|'), 'g');

export interface Marked {
  readonly name: string;
  /** Where a search goes on if the name is no secret's, as there may be another name inside the match. */
  readonly resumeAt: number;
  /** The length of the value, which starts at the match's end. It is 0 if the text is only a sentence. */
  measure(): number;
}

const QUOTE = /\\{0,15}["'`]/y;
const IN_QUERY = /[^&#;\s]*/y;
const IN_CODE = /(?!(?:null|true|false|undefined|None)\b)[^\s,;)}\]]*/y;
const IN_FLAG = /\S*/y;
const IN_ELEMENT = /(?:(?!\]\]>|<)[^])*/y;
const IN_CDATA = /(?:(?!\]\]>)[^])*/y;
const IN_LINE = /(?:(?!\\+[rn])[^\r\n])*/y;
const IN_QUOTED_LINE = /(?:(?!\\+[rn"'])[^\r\n"'])*/y;

/** As in `password: must have 8 characters`. */
const SENTENCE = /[A-Za-z][a-z']{0,30} [a-z]{1,30}(?![\w=])/y;
/** As in the event `auth:login`. */
const SCOPED_WORD = /[a-z]{1,30}(?![\w=])/y;
/** Their values have spaces. */
const TAKES_A_LINE = /authori[sz]ation|cookie|phrase|mnemonic/i;

export function lengthAt(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index;
  return pattern.test(text) ? pattern.lastIndex - index : 0;
}

/** A string ends at a quote that is escaped as often as the one that it started with. */
function quotedLength(text: string, start: number, opening: number): number {
  const quote = text[start + opening - 1];
  for (let at = start + opening, slashes = 0; at < text.length; at++) {
    if (text[at] === quote && slashes % (2 * opening) === opening - 1) return at + 1 - start;
    slashes = text[at] === '\\' ? slashes + 1 : 0;
  }
  return text.length - start;
}

function bracketedLength(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    const opening = text[at] === '\\' || text[at] === '"' ? lengthAt(QUOTE, text, at) : 0;
    if (opening > 0) at += quotedLength(text, at, opening) - 1;
    else if ('[{'.includes(text[at])) depth++;
    else if (']}'.includes(text[at]) && --depth === 0) return at + 1 - start;
  }
  return text.length - start;
}

function literalLength(text: string, start: number, otherwise: RegExp): number {
  const opening = lengthAt(QUOTE, text, start);
  if (opening > 0) return quotedLength(text, start, opening);
  const isBracketed = otherwise !== IN_QUERY && (text[start] === '{' || text[start] === '[');
  return isBracketed ? bracketedLength(text, start) : lengthAt(otherwise, text, start);
}

function lengthAfterColon(text: string, name: string, nameAt: number, start: number): number {
  const before = text.slice(Math.max(nameAt - 16, 0), nameAt);
  const isInObject = /[{,]\s*$/.test(before);
  if (lengthAt(QUOTE, text, start) > 0) return literalLength(text, start, IN_CODE);
  if (!TAKES_A_LINE.test(name)) {
    const isWord = text[start - 1] === ':' && !/pass|secret/i.test(name) && !isInObject;
    if (lengthAt(isWord ? SCOPED_WORD : SENTENCE, text, start) > 0) return 0;
    const startsLine = /(?:^|\n)[ \t-]*$/.test(before) && text[start - 1] !== ':';
    if (!startsLine || '{['.includes(text[start])) return literalLength(text, start, IN_CODE);
  }
  return lengthAt(/["']$/.test(before) ? IN_QUOTED_LINE : IN_LINE, text, start);
}

export function markedBy(match: RegExpExecArray, text: string): Marked {
  const { 0: whole, 1: quoted, 2: flag, 3: element, 4: assigned, 5: labelled, index } = match;
  const start = index + whole.length;
  function measure(): number {
    if (flag) return literalLength(text, start, IN_FLAG);
    if (element) return lengthAt(whole.endsWith('[') ? IN_CDATA : IN_ELEMENT, text, start);
    if (labelled) return lengthAfterColon(text, labelled, index, start);
    if (quoted && whole.endsWith('\r\n\r\n')) return lengthAt(IN_LINE, text, start);
    return literalLength(text, start, whole.at(-1) === '=' && assigned ? IN_QUERY : IN_CODE);
  }
  const name = quoted ?? flag ?? element ?? labelled ?? assigned.replace(/%[\da-f]{2}/gi, ' ');
  return { name, resumeAt: quoted || element ? index + 1 : start, measure };
}
