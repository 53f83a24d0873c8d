// One function's arguments and outcomes, made safe to show.
import { types } from 'node:util';
import { NONE } from '../core/platform/lists';
import { formatBare, formatList, formatValue } from './format';
import { REDACTED } from './hidden-texts';
import { QUOTED_REDACTED, quoted, toJson } from './json';
import type { Parameters } from './parameters';
import { redacted } from './redact';
import { findSecretsIn, type Scope } from './search';
import type { Secrets } from './secrets';

type Args = readonly unknown[];

/** What tells whether a function handles secrets. */
export interface Signature {
  readonly name: string;
  /** The names of its class and its file, as far as they are known. */
  readonly owner: string;
  parameters(): Parameters;
}

/** An argument that may name the next, as in `setHeader('authorization', value)`. Messages have spaces. */
const NAME_AS_ARGUMENT = /^[\w.:-]{1,40}$/;

const MOST_IN_BRIEF = 10;

const isText = (value: unknown): boolean => typeof value === 'string' || types.isUint8Array(value);

export class CallValues {
  readonly secrets: Secrets;
  private parameters: Parameters | undefined = undefined;
  /** An accessor's property name, which serves as the key of the value that is set or returned. */
  private readonly property: string | undefined;
  private hidesTexts: boolean | undefined = undefined;

  constructor(
    private readonly signature: Signature,
    private readonly scope: Scope,
  ) {
    this.secrets = scope.secrets;
    this.property = /^[gs]et (.*)/s.exec(signature.name)?.[1];
  }

  /** Remembers the secrets in `args` early, since the calls nested in this call may be shown first. */
  findSecrets(args: Args): void {
    const hidden = this.hiddenAmong(args);
    args.forEach((arg, index) => hidden?.[index] || findSecretsIn(arg, this.secrets));
  }

  argumentsAsData(args: Args): unknown[] {
    const hidden = this.hiddenAmong(args);
    return args.map((arg, index) => (hidden?.[index] ? REDACTED : redacted(arg, this.scope)));
  }

  argumentsAsText(args: Args): string {
    const hidden = this.hiddenAmong(args);
    return formatList(args.length, (index) =>
      hidden?.[index] ? REDACTED : formatValue(args[index], this.secrets),
    );
  }

  argumentsAsJson(args: Args): string {
    return this.jsonList(args, args.length, (arg) => toJson(arg, this.scope));
  }

  /** A short JSON array of the first arguments. Numbers, booleans and null stay; the rest become strings. */
  argumentsInBrief(args: Args): string {
    return this.jsonList(args, Math.min(args.length, MOST_IN_BRIEF), (arg) => {
      if (arg == null || typeof arg === 'number' || typeof arg === 'boolean') return toJson(arg);
      const { secrets } = this;
      return quoted(
        typeof arg === 'string' ? formatBare(arg, secrets) : formatValue(arg, secrets, 1),
      );
    });
  }

  outcomeAsData(failed: boolean, value: unknown): unknown {
    return this.hidesOutcome(failed, value) ? REDACTED : redacted(value, this.scope);
  }

  outcomeAsText(failed: boolean, value: unknown): string {
    return this.hidesOutcome(failed, value) ? REDACTED : formatValue(value, this.secrets);
  }

  outcomeAsJson(failed: boolean, value: unknown): string {
    return this.hidesOutcome(failed, value) ? QUOTED_REDACTED : toJson(value, this.scope);
  }

  private jsonList(args: Args, count: number, write: (arg: unknown) => string): string {
    const hidden = this.hiddenAmong(args);
    let text = '';
    for (let index = 0; index < count; index++) {
      text += `${index > 0 ? ',' : ''}${hidden?.[index] ? QUOTED_REDACTED : write(args[index])}`;
    }
    return `[${text}]`;
  }

  private hidesOutcome(failed: boolean, value: unknown): boolean {
    const { secrets } = this;
    if (!secrets.hasUsualNames && secrets.hides(failed ? 'error' : 'result', value)) return true;
    return !failed && value !== undefined && this.isHiddenByName(value);
  }

  /** Whether the name of the function, its class or its file makes this argument or result a secret. */
  private isHiddenByName(value: unknown): boolean {
    const { secrets, signature, property } = this;
    if (property !== undefined && secrets.hides(property, value)) return true;
    this.hidesTexts ??= secrets.areHandledBy(signature.name, signature.owner);
    if (!this.hidesTexts || !isText(value) || secrets.spares(signature.name, value)) return false;
    // `getAuthMode` returns a setting, which is not remembered. `readPasswordFile` returns the password.
    secrets.remember(value, signature.name.startsWith('get') ? signature.name : '');
    return true;
  }

  /** The indexes of the arguments to hide, or `undefined` if there are none. */
  private hiddenAmong(args: Args): Record<number, boolean> | undefined {
    let hidden: Record<number, boolean> | undefined;
    for (let index = 0; index < args.length; index++) {
      const last = index > 0 && !hidden?.[index - 1] && args[index - 1];
      if (this.isHidden(args[index], index, last)) (hidden ??= {})[index] = true;
    }
    return hidden;
  }

  private isHidden(arg: unknown, index: number, last: unknown): boolean {
    const { secrets } = this;
    const { names, hasRest } = (this.parameters ??= this.signature.parameters());
    const ofParameter = index < names.length ? names[index] : hasRest ? names.at(-1)! : NONE;
    if (!secrets.hasUsualNames && secrets.hides(`${index}`, arg)) return true;
    for (let at = 0; at < ofParameter.length; at++) {
      if (secrets.hides(ofParameter[at], arg)) return true;
    }
    if (this.isHiddenByName(arg)) return true;
    return typeof last === 'string' && secrets.hidesAfter(last, NAME_AS_ARGUMENT, arg);
  }
}
