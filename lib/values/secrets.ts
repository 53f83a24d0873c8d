// What one trace hides: values under secret names, and texts that it has hidden before.
import { types } from 'node:util';
import { getOwnPropertyDescriptor, isObject } from '../core/platform/intrinsics';
import { HiddenTexts } from './hidden-texts';
import {
  type IsSecret,
  isSecretFunction,
  isSecretOwner,
  MAY_BE_SECRET,
  namesASetting,
  type Redact,
  secretTest,
} from './names';

/** Shared by all traces with no `redact` option, as a secret may pass from one traced class to another. */
export const sharedHiddenTexts = /* @__PURE__ */ new HiddenTexts();

export const isPlainWord = (text: string): boolean => /^[A-Za-z][a-z]*$/.test(text);

const MOST_KEYS = 24;
const LONGEST_NAME = 40;

export interface CleanText {
  readonly text: string;
  /** How much of it has been searched. */
  readonly length: number;
  /** `HiddenTexts.version` when the text was searched. */
  readonly version: number;
}

export class Secrets {
  /** Whether a key marks its value as a secret. */
  readonly isSecret: IsSecret;
  readonly hidden: HiddenTexts;
  /** The long texts that were last found to have no secret. Programs pass the same ones from call to call. */
  cleanTexts: readonly CleanText[] = [];
  /**
   * True if only the built-in names mark secrets. Keys such as `'0'` and `'result'` then need no check, and
   * `isSecret` runs no user code.
   */
  readonly hasUsualNames: boolean;
  private readonly isAdded: IsSecret;

  constructor(
    private readonly redact?: Redact,
    also?: readonly string[],
  ) {
    this.isSecret = secretTest(redact, also);
    this.isAdded = secretTest([], also);
    this.hasUsualNames = !redact && !also?.length;
    this.hidden = redact ? new HiddenTexts() : sharedHiddenTexts;
  }

  /** False if no part of the text can be a secret's name. */
  mayBeNamedIn(text: string): boolean {
    return !this.hasUsualNames || MAY_BE_SECRET.test(text);
  }

  /** Whether the value is harmless though its name is a secret's, as an address under `tokenUrl` is. */
  spares(name: string, value: unknown): boolean {
    return !this.redact && this.isSecret(name, undefined) && !this.isSecret(name, value);
  }

  /**
   * Whether `name` is a setting, such as `COOKIE_DOMAIN`. A setting's value is hidden but not remembered, or
   * `localhost` would be hidden everywhere.
   */
  isSetting(name: string): boolean {
    return !this.redact && namesASetting(name) && !this.isAdded(name, undefined);
  }

  /** Like `isSecret`, but also remembers a secret value, so that it stays hidden elsewhere. */
  hides(key: string, value: unknown): boolean {
    if (!this.isSecret(key, value)) return false;
    this.remember(value, key);
    return true;
  }

  /**
   * Like `hides`, for a value that follows a name in a list, as in `['Cookie', value]`. The order may be
   * chance, as in `define('Token', 'string')`, so a plain word is hidden but not remembered.
   */
  hidesAfter(name: string, form: RegExp, value: unknown): boolean {
    // Whichever test is the quicker comes first.
    if (name.length > LONGEST_NAME || (this.hasUsualNames && !this.isSecret(name, value)))
      return false;
    if (!form.test(name) || !this.isSecret(name, value)) return false;
    if (typeof value !== 'string' || !isPlainWord(value)) this.remember(value, name);
    return true;
  }

  /**
   * Remembers a hidden string. In a hidden object, such as `credentials`, only the secret fields are
   * remembered: the password, but not the user's name.
   */
  remember(value: unknown, name = ''): void {
    if (typeof value === 'string') return this.isSetting(name) ? undefined : this.hidden.add(value);
    if (!isObject(value) || types.isProxy(value) || ArrayBuffer.isView(value)) return;
    const isList = Array.isArray(value);
    if (types.isModuleNamespaceObject(value) || (isList && value.length > MOST_KEYS)) return;
    const keys = Object.keys(value).slice(0, MOST_KEYS);
    const parts = keys.map((key): unknown => getOwnPropertyDescriptor(value, key)?.value);
    // Each string in a hidden list is a secret, unless the list has numbers or plain words, as a parser's
    // token does.
    const areAllSecrets =
      isList &&
      !this.isSetting(name) &&
      parts.every((part) => typeof part === 'string' && !isPlainWord(part));
    parts.forEach((part, at) => {
      if (typeof part === 'string' && (areAllSecrets || this.isSecret(keys[at], part)))
        this.remember(part, keys[at]);
    });
  }

  /** Whether a function handles a secret, by its own name or that of its class or file. */
  areHandledBy(name: string, owner: string): boolean {
    const { isSecret, redact } = this;
    return isSecretFunction(name, isSecret, redact !== undefined) || isSecretOwner(owner, isSecret);
  }
}
