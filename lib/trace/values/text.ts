// Masks the secrets inside a string. Every pattern takes linear time.
import { type IsSecret, REDACTED } from './secrets';

const MAY_HOLD_ONE = /=|:\/\/|bearer|"\s{0,8}:/i;
const BEARER = /\b(bearer\s{1,8})[^\s"',;]+/gi;

/** Up to a URL's password. Digits and then a slash are a port. */
const USER = /:\/\/[^\s/:]{0,256}:(?!\d{1,5}(?:[/?#\s]|$))/g;
const WITHOUT_SPACE = /\S*/y;

/** `name=` as in a query or a connection string, and `"name":` as in JSON. */
const NAME = /(?<![\w%+.[\]-])([\w%+.[\]-]{1,64})=|"([^"\\]{1,64})"\s{0,8}:\s{0,8}(?=["\d])/g;
const IN_QUERY = /"[^"]*"?|'[^']*'?|[^&#;\s]*/y;
const IN_JSON = /"(?:[^"\\]|\\[^]?)*"?|\d*/y;

function matchAt(pattern: RegExp, text: string, index: number): string {
  pattern.lastIndex = index;
  return pattern.exec(text)![0];
}

/** Masks as many characters after each match as `lengthAfter` says. A negative count passes over that many. */
function maskAfter(
  text: string,
  pattern: RegExp,
  lengthAfter: (match: RegExpExecArray, index: number) => number,
): string {
  let masked = '';
  let copied = 0;
  for (let from = 0; ;) {
    pattern.lastIndex = from;
    const match = pattern.exec(text);
    if (!match) return masked + text.slice(copied);
    const start = pattern.lastIndex;
    const length = lengthAfter(match, start);
    from = start + Math.abs(length);
    if (length <= 0) continue;
    masked += text.slice(copied, start) + REDACTED;
    copied = from;
  }
}

function maskPasswords(text: string, isCut: boolean): string {
  return maskAfter(text, USER, (_, start) => {
    const rest = matchAt(WITHOUT_SPACE, text, start);
    if (isCut && start + rest.length === text.length) return rest.length; // Its @ may be further on.
    // A password may hold an @ or a slash, so it ends at the last @ before the path.
    const first = rest.indexOf('@');
    if (first === -1) return -rest.length;
    const path = rest.indexOf('/', first);
    return rest.lastIndexOf('@', path === -1 ? rest.length : path);
  });
}

function maskNamed(text: string, isSecret: IsSecret): string {
  return maskAfter(text, NAME, ([, inQuery, inJson], start) => {
    const name = inJson ?? inQuery.replace(/%[\da-f]{2}/gi, ' ');
    if (!isSecret(name, undefined)) return 0;
    return matchAt(inJson ? IN_JSON : IN_QUERY, text, start).length;
  });
}

/** Most strings are short keys and names, for which a loop is quicker than a pattern. */
function mayHoldSecret(text: string): boolean {
  if (text.length > 16) return MAY_HOLD_ONE.test(text);
  for (let index = 0; index < text.length; index++) {
    // A space, a colon or an equals sign is in every case, and they all come before the letters.
    const code = text.charCodeAt(index);
    if (code <= 61 || code > 126) return MAY_HOLD_ONE.test(text);
  }
  return false;
}

/** The text with its secrets masked, and cut off after about `longest` characters. */
export function masked(text: string, isSecret: IsSecret, longest: number): string {
  const isCut = text.length > longest;
  let searched = isCut ? text.slice(0, longest) : text;
  if (mayHoldSecret(searched)) {
    searched = maskNamed(maskPasswords(searched, isCut).replace(BEARER, `$1${REDACTED}`), isSecret);
  }
  return isCut ? `${searched}[…]` : searched;
}
