import { AfterDo, hook, listCallbacks, provision } from 'after-do';
import { Callbacks } from 'after-do/callbacks';
import { ModelCallbacks } from 'after-do/model';
import { trace, type TraceOptions } from 'after-do/trace';
import { expectTypeOf } from 'expect-type';

declare class Shop {
  isOpen: boolean;
  get [Symbol.toStringTag](): string;
  save(): void;
  sell(item: string): void;
}

const tracing = trace(Shop, { if: (call) => call.target.isOpen, maxDepth: 2, key: 'shop' });
expectTypeOf(tracing.pending()[0].parentId).toEqualTypeOf<number | undefined>();
const shared: TraceOptions = { alsoRedact: ['iban'], values: false, unless: 'isOpen' };
trace(Shop, 'sell', shared);
// @ts-expect-error a typo
trace(Shop, 'sel');
// @ts-expect-error no tracer
trace(Shop, { tracer: {} });

hook(Shop, 'get Symbol(Symbol.toStringTag)', {
  before: (call) => call.target.isOpen,
  alias: false,
});
provision(Shop, 'sell', { with: () => true, key: Symbol(), alias: false });
expectTypeOf(listCallbacks(Shop)[0].covered).toEqualTypeOf<true | undefined>();
ModelCallbacks.extend(Shop, { validate: false });

// Any number of selectors, with options or without.
const view = AfterDo.of(Shop);
view.before('sell', 'sell', 'sell', (item) => expectTypeOf(item).toEqualTypeOf<string>(), {});
view.before('sell', 'sell', 'sell', 'sell', (item) => expectTypeOf(item).toEqualTypeOf<string>());
view.before(
  'sell',
  'sell',
  'sell',
  'sell',
  'save',
  (first) => expectTypeOf(first).toEqualTypeOf<string | Shop>(),
  { key: 'k' },
);
// @ts-expect-error a typo among many
view.before('sell', 'sell', 'sell', 'sell', 'sel', () => {});

// A callback object may have a `key`, and a class's own option of that name keeps its type.
const Keyed = Callbacks.extend(Shop).setCallbackOptions({ key: (id: number) => id > 0 });
declare const auditor: { key: string; before(): void };
Keyed.setCallback('save', auditor, { key: 1 });
