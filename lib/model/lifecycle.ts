// The order in which a model's chains run.
import { capitalized } from '../chains/arguments';
import type { FoldedChain } from '../chains/fold';
import { type ChainRun, type RunContext, startWithin } from '../chains/run';
import { chainOf } from '../chains/start';
import type { Kind } from '../chains/settings';
import { call, type Callable, isKey, type Key } from '../core/platform/intrinsics';
import { chain, isPlainPromise, isThenable, toGlobal, toPromise } from '../core/platform/promises';
import type { Properties } from '../core/platform/properties';
import type { SourceLocation } from '../core/stack-frame';
import type { Proceed } from '../pipeline/around';
import { refusePromise } from '../pipeline/failure';
import { memberOf } from '../pipeline/callee';
import { yes } from '../pipeline/step';

type Operation = 'create' | 'update';

export interface Host {
  readonly isNew: Key | Callable;
  readonly validate: Key | false;
  /** Where the class was extended. */
  readonly location: SourceLocation | undefined;
}

/** A run of a chain that has yet to start. */
interface Prepared {
  readonly run: ChainRun;
  start(): unknown;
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
    const half = (kind: Kind): Prepared =>
      this.prepare(chainOf(this.record, `validationOn${capitalized(operation)}`).only(kind));
    let validated = false;
    const validation: Prepared = this.whole('validation', () => {
      const befores = half('before');
      return andThen(befores.start(), () =>
        this.answer(!befores.run.halted && this.validate(), (valid) => {
          validated = valid !== false;
          validation.run.halted = !validated;
        }),
      );
    });
    return andThen(validation.start(), () => validated && andThen(half('after').start(), next));
  }

  private validate(): unknown {
    const name = this.host.validate;
    const validate = name !== false && (this.record as Properties)[name];
    return typeof validate === 'function' ? call(validate as Callable, this.record) : true;
  }

  private write(operation: Operation): unknown {
    const inner = this.whole(operation, this.proceed);
    const outer: Prepared = this.whole('save', () => {
      const result = inner.start();
      const noteHalt = (value: unknown): unknown => ((outer.run.halted = inner.run.halted), value);
      // A halt of the inner chain halts 'save' too. If befores are not awaited, `halted` is final by now, so
      // a promise from the method can be returned unchanged.
      return this.context.awaits ? andThen(result, noteHalt) : noteHalt(result);
    });
    return outer.start();
  }

  /**
   * Calls `next` with the answer of `isNew` or `validate`. A promise is awaited in an async save, and is an
   * error in a synchronous one, where it would pass for `true`.
   */
  private answer(value: unknown, next: (value: unknown) => unknown): unknown {
    if (!isThenable(value)) return next(value);
    if (this.context.awaits) return chain(toGlobal(toPromise(value)), next);
    refusePromise(value, this.whole('save').run, { phase: 'before', settings: this.host });
  }

  private whole(name: string, body?: Callable): Prepared {
    return this.prepare(chainOf(this.record, name).folded, body);
  }

  private prepare(folded: FoldedChain, body: Callable = yes): Prepared {
    const run = startWithin(folded.site, this.record, this.context);
    return { run, start: () => folded.stage(run, body) };
  }
}
