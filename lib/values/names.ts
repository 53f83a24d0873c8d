// Which names stand for secrets.
import { types } from 'node:util';
import { getPrototypeOf, isObject } from '../core/platform/intrinsics';
import { isAt } from './spellings';

/**
 * Which values to hide: those under these key names, or those for which a function returns true.
 * An argument's keys are its position and its parameter's name, and a result's is `'result'`.
 *
 * @example
 * trace(Accounts, { redact: (key) => key === 'pin' || key === '1' });
 */
export type Redact = readonly string[] | ((key: string, value: unknown) => boolean);

export type IsSecret = (key: string, value: unknown) => boolean;

/** Matched against a key's words, in lower case with a space between them. */
const SECRET_WORDS = [
  // These also count inside a longer word, as in PGPASSWORD.
  'pass ?(?:word|wd|phrase|code|key)|secret(?!ar)|authori[sz]ation|cookie|credential',
  '(?:api|access|account|private|signing|encryption|master|licen[cs]e|session|client|ssh|hmac) ?key(?!word|board)',
  '(?:security|recovery|backup|verification|access|mfa) ?code|security ?answer|seed ?phrase|mnemonic',
  'card ?number|credit ?card|social ?security|(?:amz|goog) ?signature',
  '\\b(?:session ?id|[a-z]*sessid|jsessionid|connect ?sid)\\b',
  '\\b(?:pass|dbpass|pwd?|oldpwd|psk|pin|pin ?code|cvv|cvc|ssn|o?auth|jwt|t?otp|bearer)\\b',
].join('|');
const SECRET = new RegExp(SECRET_WORDS);
/** `_KEY`, `_PAT` and `PASS` end a secret's name in all capitals: `STRIPE_KEY`, `GH_PAT`, `SSHPASS`. */
const SECRET_VARIABLE = /^[A-Z\d_]*(?:_KEY|_PAT|(?<!BY|COM)PASS)[\d_]*$/;
const LOOKUP_KEY =
  /(?:^PRIMARY|(?:^|_)(?:SORT|FOREIGN|PARTITION|RANGE|ROW|UNIQUE|INDEX|LOOKUP|CACHE|OBJECT|ROUTING|IDEMPOTENCY|PUBLIC|PUBLISHABLE))_KEY[\d_]*$/;
/** Rules out most keys and texts before they are split into words, which takes thirty times as long. */
export const MAY_BE_SECRET = new RegExp(
  `token|_(?:key|pat)(?![a-z])|${SECRET_WORDS.replace(/\\b|\[a-z\]\*/g, '').replaceAll(' ?', '(?:%..|[^a-z]){0,8}')}`,
  'i',
);
const TOKEN = /token(?!i[sz]|s| (?:count|limit|usage)\b)/;
const TOKENS = /tokens/;
const COUNTING = /\b(?:max|min|num|total|count|limit|usage|used|prompt|completion|input|output)\b/;

const LONGEST_KEY = 256;
const MOST_REMEMBERED = 2000;

export function wordsOf(key: string): string {
  return key
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}]+/gu, ' ')
    .trim();
}

const LOCATION = /^(?:https?:\/\/|\/|[a-z]:[\\/]|\\\\)/i;
const CREDENTIALS_MODE = /^(?:include|omit|same-origin|use-credentials|true|false)$/;
/**
 * Names such as `tokenUrl`, whose URL or path is shown. A `secretUrl` or a `passwordResetUrl` does not match,
 * since such a URL may itself grant access.
 */
const NAMES_A_LOCATION =
  /^(?!.*(?:pass|secret|key|credential)).*(?:url|uri|endpoint|host|path|dir|sock)$/;

type HidesValue = (value: unknown) => boolean;

const isNoMode: HidesValue = (value) =>
  typeof value === 'string' ? !CREDENTIALS_MODE.test(value) : typeof value !== 'boolean';

const isNoLocation: HidesValue = (value) =>
  typeof value === 'string'
    ? !LOCATION.test(value)
    : !isObject(value) || types.isProxy(value) || getPrototypeOf(value) !== URL.prototype;

/** A test for which values to hide under `key`, or `false` if the key hides none. */
function judge(key: string): HidesValue | false {
  if (!MAY_BE_SECRET.test(key)) return false;
  if (key === 'PWD' || key === 'OLDPWD') return isNoLocation;
  if (SECRET_VARIABLE.test(key) && !LOOKUP_KEY.test(key)) return () => true;
  const words = wordsOf(key);
  // Odd capitals, as in passWord, must not split a word that is known.
  if (!SECRET.test(words) && !SECRET.test(key.toLowerCase()) && !TOKEN.test(words)) {
    return TOKENS.test(words) && !COUNTING.test(words) && ((value) => typeof value !== 'number');
  }
  if (words.endsWith('credentials')) return isNoMode;
  return NAMES_A_LOCATION.test(words) ? isNoLocation : () => true;
}

const SETTINGS = [
  'mode|type|kind|method|scheme|strategy|provider|algorithm|format|encoding|version|policy|enabled',
  'name|prefix|user|username|issuer|audience|scopes?|domain|host|region|dir|directory|path|file',
  'ttl|timeout|lifetime|expiry|expiration|expires|in|at|age|ms|seconds|length|size|count|limit',
].join('|');
/** A quick check that a name ends in one of `SETTINGS`, so that most names are never split into words. */
const AFTER_SETTING = new RegExp(`(?<=${SETTINGS})`, 'iy');
/** Words that end in one of `SETTINGS` and have no preposition: `tokenForUser` is a token, not a user. */
const SETTING = new RegExp(`^(?!.* (?:for|by|of|from|with) ).* (?:${SETTINGS})$`);

/** Whether the last word says that the value is only about a secret, as in `AUTH_MODE` and `cookieDomain`. */
export const namesASetting = (name: string): boolean =>
  name.length <= LONGEST_KEY &&
  isAt(AFTER_SETTING, name, name.length) &&
  SETTING.test(wordsOf(name));

function usualSecrets(): IsSecret {
  const known = new Map<string, HidesValue | false>();
  return (key, value) => {
    let hides = known.get(key);
    if (hides === undefined) {
      if (key.length > LONGEST_KEY) return typeof value !== 'function';
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(key, (hides = judge(key)));
    }
    return hides !== false && typeof value !== 'function' && hides(value);
  };
}

function named(names: readonly string[]): IsSecret {
  const exact = new Set(names.map((name) => name.toLowerCase()));
  return (key) => key.length <= LONGEST_KEY && exact.has(key.toLowerCase());
}

/** Added names match as the usual ones do: `iban` also hides `payerIBAN`. */
function containing(names: readonly string[]): IsSecret {
  const phrases = names.map(wordsOf).filter(Boolean);
  const isNamed = named(names);
  return (key, value) => {
    if (isNamed(key, value)) return true;
    const words = ` ${wordsOf(key.slice(0, LONGEST_KEY))} `;
    return phrases.some((phrase) => words.includes(` ${phrase} `));
  };
}

function asked(redact: (key: string, value: unknown) => boolean): IsSecret {
  return (key, value) => {
    try {
      return !!redact(key, value);
    } catch {
      return true; // In doubt, hide it.
    }
  };
}

export function secretTest(redact: Redact | undefined, also: readonly string[] = []): IsSecret {
  const isSecret =
    typeof redact === 'function' ? asked(redact) : redact ? named(redact) : usualSecrets();
  if (also.length === 0) return isSecret;
  const isAdded = containing(also);
  return (key, value) => isAdded(key, value) || isSecret(key, value);
}

/** Harmless starts of function names: `pass` or `pin` as a verb, and a parser's token, as in `nextToken`. */
const NOT_ABOUT_SECRETS =
  /^(?:pass|pin)\b(?! (?:word|phrase|code|key))|^(?:next|peek|scan|lex|eat|expect|skip|emit|push|finish|render) token\b|^tokens\b/;
const SECRET_OWNER = /password|secret(?!ar)|credential/g;

/** Each run of consecutive words, in snake case and camel case, as `redact` may list either spelling. */
function partsOf(words: readonly string[]): string[] {
  const runs = words.flatMap((_, from) =>
    words.slice(from).map((_, more) => words.slice(from, from + more + 1)),
  );
  return runs.flatMap((run) => [
    run.join('_'),
    run.join(' ').replace(/ (.)/g, (_, first: string) => first.toUpperCase()),
  ]);
}

/** Whether a function's name marks a secret. With `byParts`, a part will do: `apiKey` in `getApiKey`. */
export function isSecretFunction(name: string, isSecret: IsSecret, byParts: boolean): boolean {
  if (name === 'Token' && !byParts) return false; // A parser's constructor.
  const words = wordsOf(name.slice(0, LONGEST_KEY));
  const names = byParts
    ? partsOf(words.split(' ').slice(0, 8))
    : [words.replace(NOT_ABOUT_SECRETS, '')];
  return names.some((one) => isSecret(one, undefined));
}

/** Whether the name of a class or a file says that it handles passwords, secrets or credentials. */
export function isSecretOwner(name: string, isSecret: IsSecret): boolean {
  return (
    name
      .toLowerCase()
      .match(SECRET_OWNER)
      ?.some((word) => isSecret(word, undefined)) ?? false
  );
}
