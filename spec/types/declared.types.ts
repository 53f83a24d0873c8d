import { AfterDo, type Handle } from 'after-do';
import { Callbacks, HALT } from 'after-do/callbacks';
import { Attachable } from 'after-do/events';
import { ModelCallbacks } from 'after-do/model';
import { trace } from 'after-do/trace';
import { expectTypeOf } from 'expect-type';

class Base {
  static table = 'accounts';
  isNew = true;
  constructor(public id: number) {}
  save() {}
  protected inner() {}
}

// Chains.
class Account extends Callbacks.extend(Base) {
  balance = 0;
  close() {
    this.inner();
    return this.runCallbacks('close', () => this.balance);
  }
}
const account = new Account(1);
expectTypeOf(Account.table).toEqualTypeOf<string>();
expectTypeOf(account.close()).toEqualTypeOf<number | false | undefined>();
expectTypeOf(account.runCallbacks('close', async () => 'done')).toEqualTypeOf<
  Promise<string | false | undefined>
>();
expectTypeOf(account.runCallbacks('close')).toEqualTypeOf<boolean | undefined>();

class Auditor {
  before() {}
}
Account.defineCallbacks('close', 'open', { terminator: (_, self) => self.balance < 0 });
expectTypeOf(
  Account.setCallback('close', (self) => self.balance > 0 || HALT),
).toEqualTypeOf<Handle>();
Account.setCallback(
  'close',
  'after',
  'save',
  (self) => expectTypeOf(self).toEqualTypeOf<Account>(),
  { if: (self) => self.isNew },
);
Account.setCallback('close', 'save', { unless: (self) => self.isNew });
Account.setCallback('close', 'around', (self, proceed) => self.balance && proceed());
Account.setCallback('close', 'around', (self, proceed) => self.balance && proceed(), {
  once: true,
});
Account.setCallback('close', 'before', new Auditor(), { before() {} });
Account.skipCallback('close', 'before', 'save', { if: (self) => self.isNew, raise: false });
AfterDo.of(Account).after('close', (self) => self.balance);

const Hooked = Account.defineHooksFor('close', { name: 'closing' }).setCallbackOptions({
  above: (limit: number, self) => self.balance > limit,
});
Hooked.beforeClosing('save', (self) => self.balance, { above: 5 });
Hooked.aroundClosing((_, proceed) => proceed());
Account.defineHooksFor('save').afterSave('close');

// @ts-expect-error the constructor's parameters stay
new Account('one');
// @ts-expect-error no such member
Account.setCallback('close', (self) => self.balanse);
// @ts-expect-error an unknown option
Account.setCallback('close', 'save', { prepnd: true });
// @ts-expect-error a wrong value
Account.setCallback('close', 'save', { once: 'yes' });
// @ts-expect-error only an around gets proceed
Account.setCallback('close', 'before', (_: Account, proceed: () => void) => proceed());
// @ts-expect-error no such method
Account.defineHooksFor('clsoe');
// @ts-expect-error the name was 'closing'
Hooked.beforeClose('save');
// @ts-expect-error a custom option has a type
Hooked.beforeClosing('save', { above: 'five' });

// Models.
class Post extends ModelCallbacks.extend(Base, { isNew: (self) => self.id === 0 }) {
  title = '';
}
Post.beforeSave('inner', (post) => post.title, { on: 'create', if: (post) => post.isNew });
Post.afterValidationOnUpdate((post) => expectTypeOf(post).toEqualTypeOf<Post>());
new Post(1).runCallbacks('initialize');

// @ts-expect-error no such operation
Post.beforeSave('inner', { on: 'destroy' });
// @ts-expect-error no such callback
Post.beforeInitialize('inner');

// Events.
interface DoorEvents {
  open: [by: string];
  close: [];
}
class Door extends Attachable.extend<typeof Base, DoorEvents>(Base) {}
const door = new Door(1);
door.on('open', function (by) {
  expectTypeOf([by, this] as const).toEqualTypeOf<readonly [string, Door]>();
});
Door.onceOn('close', function () {
  expectTypeOf(this).toEqualTypeOf<Door | typeof Door>();
});
door.off(
  'open',
  door.untilTrueOn('open', (by) => by === 'ann', { if: (by) => by.length }),
);
expectTypeOf(door.trigger('open', 'ann') && Door.triggerWith({}, 'close')).toEqualTypeOf<boolean>();
Attachable.extend(Base).on('anything', (first) => expectTypeOf(first).toBeUnknown());

// @ts-expect-error no such event
door.on('opne', () => {});
// @ts-expect-error a missing argument
door.trigger('open');
// @ts-expect-error only the class has triggerWith
door.triggerWith({}, 'close');

// Tracing.
trace(Account, { log: (record) => expectTypeOf(record.durationMs).toEqualTypeOf<number>() });
expectTypeOf(
  trace(Account, ['close', /^sa/], { redact: ['iban'] }).summary()['x'].calls,
).toEqualTypeOf<number>();
// @ts-expect-error a typo
trace(Account, 'clsoe');
