// Which keys stand for secrets.

/**
 * Which values to hide: those under these key names, or those for which a function returns true.
 * An argument's keys are its position and its parameter's name, and a result's is `'result'`.
 *
 * @example
 * trace(Accounts, { redact: (key) => key === 'pin' || key === '1' });
 */
export type Redact = readonly string[] | ((key: string, value: unknown) => boolean);

export type IsSecret = (key: string, value: unknown) => boolean;

export const REDACTED = '[redacted]';

/** Matched against a key's words, in lower case with a space between them. */
const SECRET = new RegExp(
  [
    // These also count inside a longer word, as in PGPASSWORD.
    'pass(?:word|wd|phrase)|secret(?!ar)|authori[sz]ation|cookie|credential',
    '(?:api|access|private|signing|encryption) ?key|card ?number|credit ?card',
    '\\b(?:session ?id|[a-z]*sessid|jsessionid)\\b',
    '\\b(?:pass|pwd|pin|cvv|cvc|ssn|o?auth|jwt|t?otp|bearer)\\b',
  ].join('|'),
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

/** `'unless a number'` is for `tokens`, which may be a count. */
type Judgement = boolean | 'unless a number';

function judge(key: string): Judgement {
  const words = wordsOf(key);
  // Odd capitals, as in passWord, must not split a word that is known.
  if (SECRET.test(words) || SECRET.test(key.toLowerCase()) || TOKEN.test(words)) return true;
  return TOKENS.test(words) && !COUNTING.test(words) && 'unless a number';
}

function usualSecrets(): IsSecret {
  const known = new Map<string, Judgement>();
  return (key, value) => {
    let judgement = known.get(key);
    if (judgement === undefined) {
      if (key.length > LONGEST_KEY) return true;
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(key, (judgement = judge(key)));
    }
    return judgement === 'unless a number' ? typeof value !== 'number' : judgement;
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
