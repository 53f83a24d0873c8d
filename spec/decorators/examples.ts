// Compiled and run in both decorator modes by decorators.spec.ts.
import { after, before, hook, provision } from 'after-do/decorators';
import { expectTypeOf } from 'expect-type';

export function accountClass(log: unknown[]) {
  const note = (entry: string) => () => void log.push(entry);

  class Account {
    balance = 0;

    @before((owner, Class) => log.push(owner.toUpperCase(), Class.name))
    static open(owner: string) {
      return owner;
    }

    @after((value, account) => log.push(value, account?.balance))
    set limit(value: number) {
      this.balance = value;
    }

    @hook({ around: (_, proceed) => Number(proceed()) * 2 })
    get doubled() {
      return this.balance;
    }

    @before((amount, account) => {
      expectTypeOf(amount).toEqualTypeOf<number>();
      log.push(amount, account.balance);
    })
    @hook({ after: (call) => log.push(call.result.toFixed(1)) })
    @provision({ with: (_, amount) => amount > 0, otherwise: () => -1 })
    deposit(amount: number): number {
      return (this.balance += amount);
    }

    @before(note('b1'))
    @after(note('a1'))
    @hook({ around: (_, proceed) => (log.push('r1'), proceed()) })
    @before(note('b2'))
    @hook({ around: (_, proceed) => (log.push('r2'), proceed()), after: 'audit' })
    @after(note('a3'))
    @before(note('b0'), { prepend: true })
    stacked() {
      log.push('body');
    }

    @after(() => Promise.reject(new Error('boom'))) // the failing decorator
    async sync() {}

    private audit() {
      log.push('a2');
    }
  }
  return Account;
}

export function onField() {
  class Wrong {
    @(before(() => {}) as any) field = 1;
  }
  return Wrong;
}

export function onClass() {
  // @ts-expect-error a class is no method
  @before(() => {})
  class Wrong {}
  return Wrong;
}

export function mistyped() {
  class Wrong {
    // @ts-expect-error the argument is a number
    @before((amount: string) => amount)
    deposit(amount: number) {
      return amount;
    }
  }
  return Wrong;
}

export function withAccessor(log: unknown[]) {
  class Door {
    @hook({ before: (call) => log.push(call.method) })
    @before(() => log.push('second'))
    accessor isOpen = false;
  }
  return Door;
}
