// One method's arguments and outcomes, made safe to show.
import type { Callable, Key } from '../../core/platform/intrinsics';
import { push } from '../../core/platform/lists';
import { formatList, formatValue } from './format';
import { type Parameters, parametersOf } from './parameters';
import { redacted, type Scope } from './redact';
import { type IsSecret, REDACTED } from './secrets';

type Args = readonly unknown[];

/** As in `setHeader('authorization', value)`. With a space it is more likely a message. */
const NAME_AS_ARGUMENT = /^[\w.:-]{1,40}$/;

const MOST_IN_BRIEF = 10;

export class CallValues {
  private readonly isSecret: IsSecret;
  private parameters: Parameters | undefined = undefined;
  /** For an accessor, whose name is the key of what it takes and gives. */
  private readonly property: string | undefined;

  constructor(
    method: Key,
    private readonly fn: Callable,
    private readonly scope: Scope,
  ) {
    this.isSecret = scope.isSecret;
    const isAccessor = typeof method === 'string' && ['get ', 'set '].includes(method.slice(0, 4));
    this.property = isAccessor ? method.slice(4) : undefined;
  }

  argumentsAsData(args: Args): unknown[] {
    const hidden = this.hiddenAmong(args);
    return args.map((arg, index) => (hidden[index] ? REDACTED : redacted(arg, this.scope)));
  }

  argumentsAsText(args: Args): string {
    const hidden = this.hiddenAmong(args);
    return formatList(args.length, (index) =>
      hidden[index] ? REDACTED : formatValue(args[index], this.isSecret),
    );
  }

  /** Numbers and booleans as they are, and all else as short text. */
  argumentsInBrief(args: Args): unknown[] {
    const hidden = this.hiddenAmong(args);
    return args.slice(0, MOST_IN_BRIEF).map((arg, index) => {
      if (hidden[index]) return REDACTED;
      if (arg == null || typeof arg === 'number' || typeof arg === 'boolean') return arg;
      const text = formatValue(arg, this.isSecret);
      return typeof arg === 'string' ? text.replace(/^'|'$/g, '') : text;
    });
  }

  outcomeAsData(failed: boolean, value: unknown): unknown {
    return this.hidesOutcome(failed, value) ? REDACTED : redacted(value, this.scope);
  }

  outcomeAsText(failed: boolean, value: unknown): string {
    return this.hidesOutcome(failed, value) ? REDACTED : formatValue(value, this.isSecret);
  }

  private hidesOutcome(failed: boolean, value: unknown): boolean {
    if (failed) return this.isSecret('error', value);
    return this.isSecret('result', value) || (value !== undefined && this.hidesProperty(value));
  }

  private hidesProperty(value: unknown): boolean {
    return this.property !== undefined && this.isSecret(this.property, value);
  }

  private hiddenAmong(args: Args): boolean[] {
    const { names, hasRest } = (this.parameters ??= parametersOf(this.fn));
    const hidden: boolean[] = [];
    args.forEach((arg, index) => {
      const isSecret = (key: string): boolean => this.isSecret(key, arg);
      const ofParameter = index < names.length ? names[index] : hasRest ? names.at(-1)! : [];
      const last = index > 0 && !hidden[index - 1] && args[index - 1];
      push(
        hidden,
        isSecret(`${index}`) ||
          ofParameter.some(isSecret) ||
          this.hidesProperty(arg) ||
          (typeof last === 'string' && NAME_AS_ARGUMENT.test(last) && isSecret(last)),
      );
    });
    return hidden;
  }
}
