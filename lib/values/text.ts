// Masks the secrets inside a string. Every search takes linear time.
import { REDACTED, SHORTEST } from './hidden-texts';
import { isPlainWord, type Secrets } from './secrets';
import { endOfValue, indexOf, isAt, NAMED } from './spellings';

const MAY_HOLD_ONE = /[=:<]|--|bearer|env /i;

/** How many lines of a secret are remembered one by one: enough for a private key. */
const MOST_LINES = 60;

const PRIVATE_KEY = /-{4} ?BEGIN[^-]{1,40}PRIVATE[^-]{1,3}KEY[^-]{0,8}-{4,5}/g;
const KEY_END = /-{4,5} ?END/g;

const BEARER = /\bbearer\s{1,8}/gi;
const BEARER_END = /[\s"']|[,;](?!\S)/g;

/**
 * Matches `://user:`, before a URL's password. `host:port` looks the same, and is excluded only where the
 * path is likely to hold an @: before `/@`, and in web URLs whose host is `localhost` or has a dot.
 */
const USER =
  /:\/\/[^\s/:[]{0,256}:(?!\d{1,5}\/@|(?<=(?:http|ws)s?:\/\/(?:localhost|[\w-]*\.[\w.-]*):)\d{1,5}[/?])/g;
const PORT = /\d{1,5}(?!\w)/y;
const URL_END = /\s|"[,}\]]/g;
const AT_OR_LINE_END = /[@\r\n]/g;

const WORD_BEFORE = /(?<=\b([a-z]{1,20}) )/iy;
/** Last words that leave a name secret: `Secret Key` is still a secret, but `password length` is not. */
const FILLER = /^(?:key|code|value|string|hash|confirm.*)$/i;
const FIRST_WORD = /[\\"']{0,16}((?:[a-z]:\\)?[^\s\\"',;}]{0,64})/iy;

/** As in a parser's `Unexpected token: foo` and `Bad token: "function"`. */
const PARSERS_TOKEN = /(?<=expected )token|(?<=[a-z] )token: ["'`][a-z]{1,20}["'`]/iy;

/**
 * Says what to do after a match. A number: mask up to that index, and remember the secret. `hideTo`: mask
 * without remembering. `resumeAt`: mask nothing, and search on from that index.
 */
type Measure = (
  match: RegExpExecArray,
  start: number,
) => number | { readonly hideTo: number } | { readonly resumeAt: number };

/**
 * Remembers a masked value. The mask may cover more than the secret, so the likely parts are remembered too:
 * each line, the first word, and the `x` of `Basic x`.
 */
function remember(value: string, { hidden }: Secrets): void {
  const unquoted = value.replace(/^\\{0,15}["'`]|\\{0,15}["'`]$/g, '');
  const lines = unquoted.split(/\r?\n|\\n/, MOST_LINES).map((line) => line.trim());
  const start = unquoted.slice(0, indexOf(/[\s&#;,@"'\\)}\]]/g, unquoted, 0));
  const credentials = /^[A-Za-z]+ (\S+)$/.exec(unquoted)?.[1] ?? '';
  if (unquoted !== value) {
    hidden.add(unquoted);
    if (unquoted.includes('\\')) hidden.add(unquoted.replace(/\\(["'\\])/g, '$1'));
  }
  // A label or a key's armour is no secret.
  const parts = [...lines, start, credentials].filter((part) => !/^----|:$/.test(part));
  for (const part of [unquoted, ...parts]) {
    // A plain word after a name is as likely to be `required` or `missing` as a secret.
    if (!isPlainWord(part) && !part.includes(REDACTED)) hidden.add(part);
  }
}

function maskAfter(text: string, pattern: RegExp, secrets: Secrets, measure: Measure): string {
  let masked = '';
  let copied = 0;
  for (let from = 0; ;) {
    pattern.lastIndex = from;
    const match = pattern.exec(text);
    if (!match) return masked + text.slice(copied);
    const start = pattern.lastIndex;
    const end = measure(match, start);
    if (typeof end !== 'number' && 'resumeAt' in end) {
      from = end.resumeAt;
      continue;
    }
    from = typeof end === 'number' ? end : end.hideTo;
    if (from === start) continue;
    if (typeof end === 'number') remember(text.slice(start, end), secrets);
    masked += text.slice(copied, start) + REDACTED;
    copied = from;
  }
}

/** A password may hold any character, so it lasts to the URL's last @. */
function maskPasswords(text: string, isCut: boolean, secrets: Secrets): string {
  let nextAt = -1;
  return maskAfter(text, USER, secrets, (_, start) => {
    if (nextAt < start) nextAt = indexOf(AT_OR_LINE_END, text, start);
    // A password may contain spaces, so go on to the line's next @, unless the text looks like a port.
    const from = text[nextAt] === '@' && !isAt(PORT, text, start) ? nextAt : start;
    const end = indexOf(URL_END, text, from);
    if (isCut && end === text.length) return end; // Its @ may be further on.
    return text[nextAt] === '@' && nextAt < end ? text.lastIndexOf('@', end) : { resumeAt: end };
  });
}

/** Where the secret's name starts, or -1 if `name` marks no secret. The word before may count: `API Key`. */
function startOfName(name: string, index: number, text: string, { isSecret }: Secrets): number {
  if (isSecret(name, undefined)) return index;
  WORD_BEFORE.lastIndex = index;
  const word = WORD_BEFORE.exec(text)?.[1];
  if (word === undefined || !isSecret(`${word} ${name}`, undefined)) return -1;
  return FILLER.test(name) || !isSecret(word, undefined) ? index - word.length - 1 : -1;
}

function maskNamed(text: string, secrets: Secrets): string {
  return maskAfter(text, NAMED, secrets, (match, start) => {
    const {
      1: quoted,
      2: flag,
      3: element,
      4: assigned,
      5: labelled,
      6: paired,
      7: variable,
      index,
    } = match;
    const name =
      quoted ??
      flag ??
      element ??
      labelled ??
      paired ??
      variable ??
      assigned.replace(/%[\da-f]{2}/gi, ' ');
    const nameAt = startOfName(name, index, text, secrets);
    // There may be another name inside the match.
    if (nameAt === -1) return { resumeAt: quoted || element || paired ? index + 1 : start };
    // A URL's password has been masked, and what follows it is the host.
    if (text.startsWith(`${REDACTED}@`, start)) return start;
    FIRST_WORD.lastIndex = start;
    // In a connection string, PWD is the password.
    const isSpared = text[index - 1] !== ';' && secrets.spares(name, FIRST_WORD.exec(text)![1]);
    if (isSpared) return start;
    const end = endOfValue(match, nameAt, text);
    return secrets.isSetting(name) || isAt(PARSERS_TOKEN, text, index) ? { hideTo: end } : end;
  });
}

/** Most strings are short keys and names, for which a loop is quicker than a pattern. */
function mayHoldSecret(text: string): boolean {
  if (text.length > 16) return MAY_HOLD_ONE.test(text);
  for (let index = 0; index < text.length; index++) {
    // Every spelling has one of these marks, or else a space after `Bearer` or after `ENV` and a name.
    const code = text.charCodeAt(index);
    const isMark = code === 45 || (code >= 58 && code <= 61);
    if (isMark || (index >= 6 && (code <= 32 || code > 126))) return MAY_HOLD_ONE.test(text);
  }
  return false;
}

function maskMarked(text: string, isCut: boolean, secrets: Secrets): string {
  if (!mayHoldSecret(text)) return text;
  const withoutKeys = maskAfter(text, PRIVATE_KEY, secrets, (_, at) => indexOf(KEY_END, text, at));
  const withoutPasswords = maskPasswords(withoutKeys, isCut, secrets);
  if (!secrets.mayBeNamedIn(text)) return withoutPasswords;
  const rest = maskNamed(withoutPasswords, secrets);
  return maskAfter(rest, BEARER, secrets, (_, at) => indexOf(BEARER_END, rest, at));
}

const LONG_TEXT = 200;
const MOST_CLEAN_TEXTS = 4;
/** A longer text is not cached in `cleanTexts`, since the cache keeps its texts in memory. */
const LONGEST_NOTED = 1_000_000;

function isKnownClean(text: string, length: number, { cleanTexts, hidden }: Secrets): boolean {
  return cleanTexts.some(
    (one) => one.length >= length && one.version === hidden.version && one.text === text,
  );
}

function noteClean(text: string, length: number, secrets: Secrets): void {
  if (text.length > LONGEST_NOTED) return;
  const others = secrets.cleanTexts
    .filter((one) => one.text !== text)
    .slice(0, MOST_CLEAN_TEXTS - 1);
  secrets.cleanTexts = [{ text, length, version: secrets.hidden.version }, ...others];
}

/** The text with its secrets masked, and cut off after about `longest` characters. */
export function masked(text: string, secrets: Secrets, longest: number): string {
  if (text.length < SHORTEST && !mayHoldSecret(text)) return text;
  const isCut = text.length > longest;
  const searched = isCut ? text.slice(0, longest) : text;
  const isLong = searched.length >= LONG_TEXT;
  let result = searched;
  if (!isLong || !isKnownClean(text, searched.length, secrets)) {
    const unmarked = maskMarked(searched, isCut, secrets);
    result = secrets.hidden.removeFrom(
      unmarked,
      unmarked === searched ? text : unmarked + text.slice(searched.length),
    );
    if (isLong && result === searched) noteClean(text, searched.length, secrets);
  }
  return isCut ? `${result}[…]` : result;
}

/** Like `masked`, for a key. A plain word is shown, even if that word is also somebody's password. */
export function maskedKey(key: string, secrets: Secrets, longest: number): string {
  const result = masked(key, secrets, longest);
  return result !== key && key.length <= longest && isPlainWord(key) ? key : result;
}
