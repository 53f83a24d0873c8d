import { expect } from 'chai';
import sinon from 'sinon';
import { AfterDo, hook, listCallbacks, provision } from '../../lib';
import * as decorators from '../../lib/decorators';
import { trace } from '../../lib/trace';
import { dogClass, recorder } from '../support';

const ALIAS = '__after_do_orig_bark';

describe('the alias', () => {
  let log, note, Dog, dog;
  const add = (options = {}) => hook(Dog, 'bark', { before: note('hook'), ...options });
  const hasAlias = () => ALIAS in dog;

  beforeEach(() => {
    ({ log, note } = recorder());
    Dog = dogClass();
    dog = new Dog();
  });

  it('is no method to code that scans a prototype', () => {
    const methods = () =>
      Object.entries(Object.getOwnPropertyDescriptors(Dog.prototype))
        .filter(([, { value }]) => typeof value === 'function')
        .map(([name]) => name);
    const before = methods();
    hook(Dog, /./, { before() {} });
    expect([methods(), hasAlias()]).to.eql([before, true]);
  });

  it('takes assignments as a data property would', () => {
    const handle = add();
    const other = new Dog();
    dog[ALIAS] = () => 'mine';
    expect([dog[ALIAS](), other[ALIAS]()]).to.eql(['mine', 'woof']);
    Dog.prototype[ALIAS] = () => 'ours';
    expect([other[ALIAS](), other.bark()]).to.eql(['ours', 'woof']);
    handle.remove();
    expect(ALIAS in other).to.equal(false);
  });

  it('is left out with alias: false, by every way of hooking', () => {
    const options = { alias: false };
    add(options);
    AfterDo.of(Dog).after('bark', note('after'), options);
    provision(Dog, 'bark', { with: () => true, ...options });
    trace(Dog, 'bark', { log() {}, ...options });
    class Cat {
      @decorators.before(note('decorator'), options) bark() {}
    }
    expect([hasAlias(), ALIAS in new Cat()]).to.eql([false, false]);
  });

  it('exists while some registration wants it', () => {
    add({ alias: false });
    const [first, second] = [add(), add({ alias: true })];
    first.remove();
    expect(hasAlias()).to.equal(true);
    second.remove();
    expect(hasAlias()).to.equal(false);
  });

  /** Each replaces bark with a stub, and returns the way to restore it. */
  const STUBBERS = {
    sinon(holder) {
      const stub = sinon.stub(holder, 'bark').returns('stub');
      return () => stub.restore();
    },
    'an assignment'(holder) {
      const { bark } = holder;
      holder.bark = () => 'stub';
      return () => (holder.bark = bark);
    },
  };

  for (const [name, stub] of Object.entries(STUBBERS)) {
    for (const thenDo of ['nothing', 'hook', 'remove and hook']) {
      it(`forgets a stub that ${name} restores from beneath, followed by ${thenDo}`, () => {
        const real = Dog.prototype.bark;
        const restore = stub(Dog.prototype);
        const covering = add();
        expect(dog[ALIAS]()).to.equal('stub');
        restore();
        if (thenDo === 'remove and hook') covering.remove();
        if (thenDo !== 'nothing') add();
        expect(dog[ALIAS]).to.equal(real);
      });
    }
  }

  it('leads to the inherited method once a stub on an instance is restored', () => {
    const stub = sinon.stub(dog, 'bark');
    hook(dog, 'bark', { before: note('hook') });
    stub.restore();
    expect(dog[ALIAS]).to.equal(Dog.prototype.bark);
    expect(listCallbacks(dog)[0].covered).to.equal(true);
  });

  it('leads to a new method that is assigned over the hooks', () => {
    add();
    Dog.prototype.bark = () => 'new';
    expect(dog[ALIAS]()).to.equal('new');
    add();
    expect([dog[ALIAS](), log]).to.eql(['new', []]);
  });

  it('can be called by a function that is assigned over the hooks', () => {
    add();
    Dog.prototype.bark = function () {
      return `${this.__after_do_orig_bark()}!`;
    };
    add();
    expect([dog.bark(), log]).to.eql(['woof!', ['hook', 'hook']]);
  });

  it('runs no callback or guard through a wrapper that hides ours', () => {
    add();
    provision(Dog, 'bark', { with: () => false });
    const ours = Dog.prototype.bark;
    Dog.prototype.bark = () => ours();
    expect([dog[ALIAS](), log]).to.eql(['woof', []]);
    expect(dog.bark()).to.equal(false);
  });
});

describe('a covered hook', () => {
  it("says so for as long as someone else's function is in the slot", () => {
    const Dog = dogClass();
    const covered = () =>
      listCallbacks(new Dog()).map((row) => Object.hasOwn(row, 'covered') && row.covered);
    hook(Dog, 'bark', { before() {}, after() {} });
    hook(Dog, 'walk', { before() {} });
    expect(covered()).to.eql([false, false, false]);
    const spy = sinon.spy(Dog.prototype, 'bark');
    expect(covered()).to.eql([true, true, false]);
    spy.restore();
    expect(covered()).to.eql([false, false, false]);
  });

  it('says so after a restore from beneath, and runs again once the method is hooked anew', () => {
    const vault = { open: () => 'open' };
    const spy = sinon.spy(vault, 'open');
    provision(vault, 'open', { with: () => false });
    spy.restore();
    expect([vault.open(), listCallbacks(vault)[0].covered]).to.eql(['open', true]);
    hook(vault, 'open', { after() {} });
    expect([vault.open(), listCallbacks(vault)[0].covered]).to.eql([false, undefined]);
  });
});
