// Masks the secrets inside a string. Every search takes linear time.
import { REDACTED, SHORTEST } from './hidden-texts';
import { isPlainWord, type Secrets } from './secrets';
import { lengthAt, markedBy, NAMED } from './spellings';

const MAY_HOLD_ONE = /[=:<]|--|bearer/i;
const BEARER = /\bbearer\s{1,8}/gi;
const BEARER_TOKEN = /[^\s"',;]+/y;

/** Up to a URL's password. Digits and then a slash are a port. */
const USER = /:\/\/[^\s/:]{0,256}:(?!\d{1,5}(?:[/?#\s]|$))/g;
const WITHOUT_SPACE = /\S*/y;

/** How many characters to mask after a match, or else where the search goes on. */
type Measure = (match: RegExpExecArray, start: number) => number | { readonly resumeAt: number };

/** Unquoted, a plain word after a name is as likely to be `required` or `missing` as a secret. */
function remember(value: string, { hidden }: Secrets): void {
  const unquoted = value.replace(/^\\{0,15}["'`]|\\{0,15}["'`]$/g, '');
  if (unquoted === value && isPlainWord(value)) return;
  hidden.add(unquoted);
  if (/^[A-Za-z]+ \S+$/.test(unquoted)) hidden.add(unquoted.slice(unquoted.indexOf(' ') + 1));
}

function maskAfter(text: string, pattern: RegExp, secrets: Secrets, measure: Measure): string {
  let masked = '';
  let copied = 0;
  for (let from = 0; ;) {
    pattern.lastIndex = from;
    const match = pattern.exec(text);
    if (!match) return masked + text.slice(copied);
    const start = pattern.lastIndex;
    const length = measure(match, start);
    from = typeof length === 'number' ? start + length : length.resumeAt;
    if (typeof length !== 'number' || length === 0) continue;
    remember(text.slice(start, from), secrets);
    masked += text.slice(copied, start) + REDACTED;
    copied = from;
  }
}

function maskPasswords(text: string, isCut: boolean, secrets: Secrets): string {
  return maskAfter(text, USER, secrets, (_, start) => {
    const rest = text.slice(start, start + lengthAt(WITHOUT_SPACE, text, start));
    if (isCut && start + rest.length === text.length) return rest.length; // Its @ may be further on.
    // A password may hold an @ or a slash, so it ends at the last @ before the path.
    const first = rest.indexOf('@');
    if (first === -1) return { resumeAt: start + rest.length };
    const path = rest.indexOf('/', first);
    return rest.lastIndexOf('@', path === -1 ? rest.length : path);
  });
}

function maskBearers(text: string, secrets: Secrets): string {
  return maskAfter(text, BEARER, secrets, (_, start) => lengthAt(BEARER_TOKEN, text, start));
}

function maskNamed(text: string, secrets: Secrets): string {
  return maskAfter(text, NAMED, secrets, (match, start) => {
    const marked = markedBy(match, text);
    // A URL's password has been masked, and what follows it is the host.
    const isMasked = text.startsWith(`${REDACTED}@`, start);
    return !isMasked && secrets.isSecret(marked.name, undefined) ? marked.measure() : marked;
  });
}

/** Most strings are short keys and names, for which a loop is quicker than a pattern. */
function mayHoldSecret(text: string): boolean {
  if (text.length > 16) return MAY_HOLD_ONE.test(text);
  for (let index = 0; index < text.length; index++) {
    // Every spelling has a space or a punctuation mark that comes before the letters, and is no digit.
    const code = text.charCodeAt(index);
    if (code < 48 || (code > 57 && code <= 61) || code > 126) return MAY_HOLD_ONE.test(text);
  }
  return false;
}

function maskMarked(text: string, isCut: boolean, secrets: Secrets): string {
  if (!mayHoldSecret(text)) return text;
  const withoutPasswords = maskPasswords(text, isCut, secrets);
  const isNamed = secrets.mayBeNamedIn(text);
  return isNamed ? maskNamed(maskBearers(withoutPasswords, secrets), secrets) : withoutPasswords;
}

const LONG_TEXT = 200;
const MOST_CLEAN_TEXTS = 4;
/** A text that is noted stays in memory. */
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
    result = secrets.hidden.removeFrom(unmarked, unmarked === searched ? text : unmarked);
    if (isLong && result === searched) noteClean(text, searched.length, secrets);
  }
  return isCut ? `${result}[…]` : result;
}

/** The same for a key. One that is a plain word is a name, even if it is somebody's password too. */
export function maskedKey(key: string, secrets: Secrets, longest: number): string {
  const result = masked(key, secrets, longest);
  return result !== key && key.length <= longest && isPlainWord(key) ? key : result;
}
