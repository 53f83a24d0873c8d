import {
  AfterDo,
  type Call,
  hook,
  type Hooks,
  listCallbacks,
  provision,
  type SourceLocation,
} from 'after-do';
import { expectTypeOf } from 'expect-type';

declare class Query extends Promise<string[]> {
  where(): this;
}

declare class Account {
  balance: number;
  static open(owner: string): Account;
  deposit(amount: number): number;
  rename(name: string, reason?: string): void;
  load(id: number): Promise<string>;
  query(): Query;
  private audit(): void;
}

hook(Account, 'deposit', {
  before(call) {
    expectTypeOf(call.target).toEqualTypeOf<Account>();
    expectTypeOf(call.method).toEqualTypeOf<'deposit'>();
    expectTypeOf(call.args).toEqualTypeOf<readonly [amount: number]>();
    // @ts-expect-error no result yet
    void call.result;
  },
  around: (call, proceed) => proceed() + proceed(call.args[0] * 2),
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<number>(),
  error: (call) => expectTypeOf(call.error).toBeUnknown(),
  finally: (call) => expectTypeOf(call.result).toEqualTypeOf<number | undefined>(),
  if: (call) => call.args[0] > 0,
});

// Checking the method narrows the rest.
hook(Account, ['deposit', 'load', 'rename'], {
  after(call) {
    if (call.method === 'load') expectTypeOf(call.result).toEqualTypeOf<string>();
    if (call.method === 'rename') expectTypeOf(call.args[1]).toEqualTypeOf<string | undefined>();
  },
  around: (_, proceed) => proceed(),
});

hook(Account, 'deposit', {
  caller: true,
  after: (call) => expectTypeOf(call.caller).toEqualTypeOf<SourceLocation | undefined>(),
});

// The result follows `until`.
hook(Account, 'load', {
  until: 'return',
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<Promise<string>>(),
});
hook(Account, 'query', { after: (call) => expectTypeOf(call.result).toEqualTypeOf<Query>() });
hook(Account, 'query', {
  until: 'thenable',
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<string[]>(),
});
hook(Account, 'load', {
  until: 'stream',
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<string>(),
});
hook(Account, 'load', { around: async (_, proceed) => (await proceed()).trim() });

// Patterns, predicates, statics, and names as callbacks, private ones too.
hook(Account, /^de/, { after: (call) => expectTypeOf(call.result).toBeUnknown() });
hook(Account, (name) => name.startsWith('de'), {
  before: (call) => expectTypeOf(call.method).toEqualTypeOf<string>(),
});
hook(AfterDo.singleton(Account), 'open', {
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<Account>(),
});
hook(Account, 'deposit', { before: 'audit', unless: 'audit' });

// A callback written for any method fits each.
const log = (call: Call) => call.method;
const logging: Hooks<Account> = { before: log };
hook(Account, 'deposit', { before: log });
hook(Account, /./, logging);
expectTypeOf(listCallbacks(Account)[0].name).toEqualTypeOf<string>();

// @ts-expect-error a typo
hook(Account, 'depost', { before() {} });
// @ts-expect-error an unknown key
hook(Account, 'deposit', { befor() {} });
// @ts-expect-error a wrong argument
hook(Account, 'deposit', { around: (_, proceed) => proceed('ten') });
// @ts-expect-error a wrong result
hook(Account, 'deposit', { around: () => 'ten' });
// @ts-expect-error a promise from a synchronous method
hook(Account, 'deposit', { around: async (_, proceed) => proceed() });
// @ts-expect-error the call is read-only
hook(Account, 'deposit', { before: (call) => (call.args[0] = 1) });
// @ts-expect-error an unknown moment
hook(Account, 'deposit', { before() {}, until: 'later' });

class Limit {
  provision(account: Account, amount: number) {
    return account.balance + amount < 100;
  }
}
provision(Account, 'deposit', {
  with: (account, amount) => account.balance > amount,
  otherwise: (_, amount) => expectTypeOf(amount).toEqualTypeOf<number>(),
});
provision(Account, ['deposit', 'rename'], {
  with: (account) => account.balance > 0,
  errors: 'rethrow',
});
provision(Account, 'load', { with: async (_, id) => id > 0 });
provision(Account, 'deposit', { with: 'audit' });
provision(Account, 'deposit', { with: Limit });
provision(Account, 'deposit', { with: new Limit() });
provision(Account, 'deposit', { with: () => new Limit() });

// @ts-expect-error truthy is not enough
provision(Account, 'deposit', { with: (account) => account.balance });
// @ts-expect-error a provisioner for other arguments
provision(Account, 'rename', { with: Limit });
// @ts-expect-error no guard
provision(Account, 'deposit', {});
// @ts-expect-error a guard does not wear off
provision(Account, 'deposit', { with: 'audit', once: true });

// Plain properties, also those that hold a function.
const config = { port: 1, onChange: (_key: string) => {} };
hook(config, 'set port', { before: (call) => expectTypeOf(call.args[0]).toEqualTypeOf<number>() });
hook(config, ['get onChange'], {
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<(key: string) => void>(),
});
AfterDo.of(config).after('set onChange', (listener) => listener('port'));
// @ts-expect-error no such property
hook(config, 'set prot', { before() {} });
// @ts-expect-error a class's method is no property
hook(Account, 'get deposit', { before() {} });
// @ts-expect-error groups pass over properties
hook(AfterDo.all(config), 'set onChange', { before() {} });

// A plain promise with more members is waited for, and a subclass with more is not.
declare const jobs: {
  start(): Promise<number> & { cancel(): void };
  find(): (Promise<string | null> & { id: 1 } & { abort(): void }) | undefined;
  query(): Query & { cancel(): void };
};
hook(jobs, 'start', {
  around: (_, proceed) => (proceed().cancel(), proceed()),
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<number>(),
  finally: (call) => expectTypeOf(call.result).toEqualTypeOf<number | undefined>(),
});
hook(jobs, 'find', {
  until: 'stream',
  after: (call) => expectTypeOf(call.result).toEqualTypeOf<string | null | undefined>(),
});
hook(jobs, 'start', { until: 'return', after: (call) => call.result.cancel() });
hook(jobs, 'query', { after: (call) => call.result.where().cancel() });
