// The order in which a model's chains run.
import { capitalized } from '../callbacks/arguments';
import type { Kind } from '../callbacks/chain';
import { ChainRun, type RunContext } from '../callbacks/chain-run';
import { scheduleOf } from '../callbacks/run-chain';
import { cannotWait, memberOf, type Proceed } from '../core/registration/callback';
import { call, type Callable, isKey, type Key } from '../core/platform/intrinsics';
import { chain, isPlainPromise, isThenable, toPromise } from '../core/platform/promises';
import type { Properties } from '../core/platform/properties';
import type { SourceLocation } from '../core/stack-frame';

type Operation = 'create' | 'update';

export interface Host {
  readonly isNew: Key | Callable;
  readonly validate: Key;
  /** Where the class was extended. */
  readonly location: SourceLocation | undefined;
}

function andThen(value: unknown, next: (value: unknown) => unknown): unknown {
  return isPlainPromise(value) ? chain(value, next) : next(value);
}

export function readIsNew({ isNew }: Host, record: unknown): unknown {
  if (!isKey(isNew)) return call(isNew, record, record);
  const member = memberOf(record, isNew);
  return typeof member === 'function' ? call(member as Callable, record) : member;
}

export function operationFor(isNew: unknown): Operation {
  return isNew ? 'create' : 'update';
}

/** One call of `save`. Each step stays synchronous unless something has to be waited for. */
export class Save {
  constructor(
    private readonly host: Host,
    private readonly record: unknown,
    private readonly proceed: Proceed,
    private context: RunContext,
  ) {}

  start(): unknown {
    return this.answer(readIsNew(this.host, this.record), (isNew) => {
      const purpose = operationFor(isNew);
      this.context = { ...this.context, purpose };
      return this.validateThen(purpose, () => this.write(purpose));
    });
  }

  private validateThen(operation: Operation, next: () => unknown): unknown {
    const half = (kind: Kind): ChainRun => {
      const schedule = scheduleOf(this.record, `validationOn${capitalized(operation)}`).only(kind);
      return new ChainRun(schedule, this.record, undefined, this.context);
    };
    let validated = false;
    const validation: ChainRun = this.run('validation', () => {
      const befores = half('before');
      return andThen(befores.start(), () =>
        this.answer(!befores.halted && this.validate(), (valid) => {
          validated = valid !== false;
          validation.halted = !validated;
        }),
      );
    });
    return andThen(validation.start(), () => validated && andThen(half('after').start(), next));
  }

  private validate(): unknown {
    const validate = (this.record as Properties)[this.host.validate];
    return typeof validate === 'function' ? call(validate as Callable, this.record) : true;
  }

  private write(operation: Operation): unknown {
    const inner = this.run(operation, this.proceed);
    const outer: ChainRun = this.run('save', () => {
      const result = inner.start();
      const noteHalt = (value: unknown): unknown => ((outer.halted = inner.halted), value);
      // Unless it was awaiting befores, the inner run knows by now, and a promise can pass as it is.
      return this.context.awaits ? andThen(result, noteHalt) : noteHalt(result);
    });
    return outer.start();
  }

  /** Passes on what the host said. A promise is never taken as a yes. */
  private answer(value: unknown, next: (value: unknown) => unknown): unknown {
    if (!isThenable(value)) return next(value);
    if (this.context.awaits) return chain(toPromise(value), next);
    throw cannotWait(this.run('save'), { phase: 'before', registration: this.host }, value);
  }

  private run(name: string, body?: Callable): ChainRun {
    return new ChainRun(scheduleOf(this.record, name), this.record, body, this.context);
  }
}
